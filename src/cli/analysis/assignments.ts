// The text of --scenario and --over, which give values to parameters by name.
import { describe, suggestion } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { type ParameterFlag, parseNumber, toKebabCase } from '../flags.js';

type Flags = Record<string, ParameterFlag>;

const MAX_STEPS = 10_000;
const NAME = String.raw`[\p{L}_$][\p{L}\d_$.[\]-]*`;
const ASSIGNMENT = new RegExp(String.raw`^\s*(${NAME})\s*=(.*)$`, 'su');
const BEFORE_ASSIGNMENT = new RegExp(String.raw`[,;\s](?=\s*${NAME}\s*=)`, 'gu');

/** Splits where `mark` matches outside brackets and quotes. */
function splitOutside(text: string, mark: RegExp): string[] {
  let [depth, isQuoted] = [0, false];
  const isOutside = text.split('').map((character, i) => {
    if (character === '"' && text[i - 1] !== '\\') isQuoted = !isQuoted;
    if (!isQuoted) depth += Number('([{'.includes(character)) - Number(')]}'.includes(character));
    return depth === 0 && !isQuoted;
  });
  const cuts = [...text.matchAll(mark)].map(({ index }) => index).filter((index) => isOutside[index]);
  return [-1, ...cuts].map((cut, i) => text.slice(cut + 1, cuts[i]).trim());
}

/** A parameter's own name, from that or from its flag's. A path may follow it, as in `cash-flow.1.amount`. */
export function nameIn(flags: Flags, given: string): string {
  const names = Object.keys(flags);
  const find = (text: string): string | undefined =>
    names.includes(text) ? text : names.find((name) => [toKebabCase(name), flags[name].alias].includes(text));
  const found = find(given);
  if (found !== undefined) return found;
  const [first, ...path] = given.replace(/\[(\d+)\]/g, '.$1').split('.');
  const parent = find(first);
  if (parent !== undefined)
    return [
      parent,
      ...path.map((key) => key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())),
    ].join('.');
  const known = names.length > 0 ? `It has ${names.join(', ')}.` : 'It has none.';
  throw new Error(
    `The model has no parameter or input ${describe(given)}.${suggestion(given, names)} ${known}`,
  );
}

/** A part of a parameter has no flag, and takes a number. */
function valueFor(flags: Flags, name: string, text: string): unknown {
  return Object.hasOwn(flags, name) ? flags[name].parse(text) : parseNumber(text);
}

/** Says which flag's text was at fault. */
export function reading<T>(flag: string, text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Error(`Cannot use ${flag} ${describe(text)}. ${messageOf(error)}`, { cause: error });
  }
}

function assignment(text: string, flags: Flags, example: string): [name: string, value: string] {
  const [, name, value] = ASSIGNMENT.exec(text) ?? [];
  if (!value?.trim()) throw new Error(`Write it as in ${example}.`);
  return [nameIn(flags, name), value.trim()];
}

export function refuseRepeats(names: string[], flag: string): void {
  const repeat = names.find((name, i) => names.indexOf(name) < i);
  if (repeat !== undefined) throw new Error(`${flag} gives ${describe(repeat)} twice.`);
}

/** `cheap: price=4, cost=3`. Without a name, the changes are the name. A name alone changes nothing. */
export function parseScenario(text: string, flags: Flags): [name: string, params: Record<string, unknown>] {
  const [, name, changes = ''] = /^([^=:]+)(?::(.*))?$/s.exec(text) ?? [text, text, text];
  const params = splitOutside(changes, BEFORE_ASSIGNMENT)
    .filter(Boolean)
    .map((each) => assignment(each, flags, '"cheap: price=4, cost=3"'))
    .map(([key, value]) => [key, valueFor(flags, key, value)] as const);
  if (!name.trim()) throw new Error('Give it a name, or something to change.');
  refuseRepeats(
    params.map(([key]) => key),
    'It',
  );
  return [name.trim(), Object.fromEntries(params)];
}

function parseRange(text: string): number[] {
  const numbers = text.split(':').map(parseNumber);
  const [from, to, step = 1] = numbers;
  if (numbers.length > 3 || !numbers.every(Number.isFinite) || step === 0)
    throw new Error('Write a range as from:to:step, as in 4:6:0.5.');
  // A little more, so that 0:0.3:0.1 reaches its end.
  const steps = Math.floor(Math.abs((to - from) / step) + 1e-9);
  if (steps === 0)
    throw new Error(`A step of ${step} does not fit between ${from} and ${to}. Write from:to:step.`);
  if (steps > MAX_STEPS) throw new Error(`That is ${steps} steps, and the limit is ${MAX_STEPS}.`);
  const stride = Math.sign(to - from) * Math.abs(step);
  // To the 15 digits of the larger end, so that three steps of 0.1 make 0.3.
  const size = Number(Math.max(Math.abs(from), Math.abs(to)).toExponential().split('e')[1]);
  const decimals = Math.min(100, Math.max(0, 14 - size));
  return Array.from({ length: steps + 1 }, (_, i) => Number((from + i * stride).toFixed(decimals)) + 0);
}

/** `price=4,5,6` or `price=4:6:0.5`. */
export function parseAxis(text: string, flags: Flags): [name: string, values: unknown[]] {
  const [name, list] = assignment(text, flags, 'price=4,5,6 or price=4:6:0.5');
  if (/\d,0\d\d(?!\d)/.test(list)) throw new Error('Commas part the values, so write 1000 for 1,000.');
  const values = splitOutside(list, /,/g).flatMap((item) =>
    /^[-+.\d][-+.\de_ ]*:[-+.\de_: ]*$/i.test(item) ? parseRange(item).map(String) : [item],
  );
  return [name, values.map((value) => valueFor(flags, name, value))];
}
