// A model's numeric parameters: finding them, the range of a slider, and the user's changes.

export interface Parameter {
  /** With dots, inside a nested record. */
  name: string;
  path: string[];
  /** The model's default. */
  initial: number;
}

/** By name. A change holds only while the default is `initial`, so that a new default in the code takes effect. */
export type Changes = Record<string, [initial: number, value: number]>;

export interface SliderRange {
  min: number;
  max: number;
  step: number;
}

const SWEEP_STEPS = 10;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

export function parametersOf(defaults: object, parents: string[] = []): Parameter[] {
  return Object.entries(defaults).flatMap(([key, initial]) => {
    const path = [...parents, key];
    if (isRecord(initial)) return parametersOf(initial, path);
    return Number.isFinite(initial) ? { name: path.join('.'), path, initial } : [];
  });
}

export function valueOf({ name, initial }: Parameter, changes: Changes): number {
  return Object.hasOwn(changes, name) && changes[name][0] === initial ? changes[name][1] : initial;
}

export function withValue(
  record: Record<string, unknown>,
  [key, ...rest]: string[],
  value: number,
): Record<string, unknown> {
  const inner = record[key];
  return { ...record, [key]: rest.length > 0 ? withValue(isRecord(inner) ? inner : {}, rest, value) : value };
}

/** The `params` of a run. */
export function overridesOf(parameters: Parameter[], changes: Changes): object {
  return parameters
    .filter((parameter) => valueOf(parameter, changes) !== parameter.initial)
    .reduce((params, parameter) => withValue(params, parameter.path, valueOf(parameter, changes)), {});
}

/** The text comes from the address. */
export function parseChanges(text: string): Changes {
  const isChange = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite);
  try {
    const changes: unknown = JSON.parse(text || '{}');
    if (isRecord(changes) && Object.values(changes).every(isChange)) return changes as Changes;
  } catch {
    // The message below serves for text that is not JSON too.
  }
  throw new RangeError('The address has values that cannot be read. Press Reset.');
}

/** Without the noise that arithmetic leaves in a decimal's last digits. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/** From about 0 to twice the default, in steps that land on it. */
export function sliderRange(initial: number): SliderRange {
  if (initial < 0) {
    const { min, max, step } = sliderRange(-initial);
    return { min: -max, max: 0 - min, step };
  }
  if (initial === 0) return { min: 0, max: 10, step: 1 };
  const [digits, exponent] = initial.toExponential().split('e');
  // 20 to 200 steps up to the default, or up to 1,000 if it has a third digit to land on.
  const places = Number(digits) < 2 || digits.length > 3 ? 2 : 1;
  const fine = Number(`1e${Number(exponent) - places}`) || Number.MIN_VALUE;
  const step = Number.isInteger(initial) ? Math.max(1, fine) : fine;
  const twice = Math.min(Number.MAX_VALUE, tidy(step * Math.ceil(tidy((initial / step) * 2))));
  // A fraction may be a probability, and a whole number a count, which is seldom meant to be 0.
  if (initial < 1) return { min: 0, max: Math.min(1, twice), step };
  if (!Number.isInteger(initial)) return { min: 0, max: twice, step };
  return { min: step === 1 && initial > 1 ? 1 : 0, max: Math.max(10, twice), step };
}

/** Half the default to either side, which keeps clear of 0. A small whole number gets its slider's range. */
export function sweepRange(initial: number): [from: number, to: number] {
  const { min, max } = sliderRange(initial);
  const isWhole = Number.isInteger(initial);
  if (isWhole && Math.abs(initial) < 5) return [min, max];
  const reach = isWhole ? Math.floor(Math.abs(initial) / 2) : Math.abs(initial) / 2;
  return [Math.max(min, tidy(initial - reach)), Math.min(max, tidy(initial + reach))];
}

/** Evenly spaced. They are whole if the default and both ends are. */
export function sweepValues(initial: number, from: number, to: number): number[] {
  const round = [initial, from, to].every(Number.isInteger) ? Math.round : tidy;
  const values = Array.from(
    { length: SWEEP_STEPS + 1 },
    (_, i) =>
      // Adding 0 turns −0 into 0.
      round((from / SWEEP_STEPS) * (SWEEP_STEPS - i) + (to / SWEEP_STEPS) * i) + 0,
  );
  return [...new Set(values)].sort((a, b) => a - b);
}
