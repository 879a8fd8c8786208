// The value of a parameter at which a statistic meets a target.
import type { SampleOutput } from '../backends/runners/outputs.js';
import type { MonteCarloSimulation } from '../core/model/simulation.js';
import type { SimulationResult } from '../core/result/result.js';
import { checkName, checkNumber, checkType, describe, isList } from '../support/check.js';
import { formatNumber, formatTable } from '../support/text.js';
import { Analysis, type AnalysisFacts } from './analysis.js';
import { Crossings, type Trial } from './crossing.js';
import {
  type Estimate,
  type Statistic,
  estimateCells,
  estimateHeadings,
  fromInterval,
  readerOf,
} from './estimate.js';
import { type AnalysisOptions, type RunOf, Study, checkCount } from './study.js';
import { NO_ERROR_BAR } from './sweep.js';

/** The options of {@link solve}. */
export interface SolveOptions<Params = object, Inputs = Record<never, never>> extends AnalysisOptions<
  Params,
  Inputs
> {
  /**
   * The name to solve for: a parameter that is a number, or an input. A name such as `tax.rate` means a
   * field of a parameter.
   */
  for: ((keyof Params | keyof Inputs) & string) | `${string}.${string}`;
  /** The lowest and highest value to search. */
  between: readonly [low: number, high: number];
  /** The value that the statistic should have. For a chance, it is from 0 to 1. */
  target: number;
  /** The statistic that should meet the target. Default `'mean'`. */
  statistic?: Statistic;
  /** Whether to run only whole values, and interpolate the solution between two of them. Default false. */
  integer?: boolean;
}

/**
 * What {@link solve} returns. Its confidence interval holds the values of the parameter at which the
 * statistic's own interval holds the target.
 */
export class Solution<Result = SimulationResult<object, unknown>> extends Analysis implements Estimate {
  readonly kind = 'solve';
  /** The value of the parameter at which the statistic meets the target. */
  declare readonly value: number;
  declare readonly stdError: number;
  /**
   * The lower end of the solution's confidence interval, or -Infinity if that lies beyond the range
   * searched.
   */
  declare readonly low: number;
  /**
   * The upper end of the solution's confidence interval, or Infinity if that lies beyond the range
   * searched.
   */
  declare readonly high: number;
  /** The name that was solved for. */
  declare readonly parameter: string;
  /** The value that the statistic was to have. */
  declare readonly target: number;
  /** The statistic that was solved for, in words, such as "the mean of profit". */
  declare readonly statistic: string;
  /** The statistic at each value that was tried, in order of the value. */
  declare readonly evaluations: Trial[];
  /** The result of an ordinary run at the solution, or with `integer`, at the nearest whole value. */
  declare readonly result: Result;

  get title(): string {
    return `The ${this.parameter} at which ${this.statistic} is ${formatNumber(this.target)}`;
  }

  /** @internal */
  protected lines(): string[] {
    return formatTable([[this.parameter, ...estimateHeadings(this.confidence)], estimateCells(this)]);
  }
}

/** The range is first cut into 4 parts, and then into 16 if that shows no solution. */
const SCANS = [4, 16];
/** Only for progress. */
const USUAL_RUNS = 20;
/** As a share of the statistic's range. A smaller jump at the solution counts as rounding. */
const LEAST_JUMP = 1e-6;

function checkRange(between: unknown, integer: boolean): [number, number] {
  if (!isList(between) || between.length !== 2)
    throw new TypeError(`between must be two numbers, as in [3, 9]; got ${describe(between)}.`);
  const low = checkNumber('between[0]', between[0], { integer });
  return [low, checkNumber('between[1]', between[1], { above: low, integer })];
}

/** Between the estimates at the whole numbers on either side. */
async function interpolate(estimateAt: (at: number) => Promise<Estimate>, at: number): Promise<Estimate> {
  const [below, above] = [await estimateAt(Math.floor(at)), await estimateAt(Math.ceil(at))];
  const share = at - Math.floor(at);
  const mix = (key: keyof Estimate): number =>
    share === 0 ? below[key] : (1 - share) * below[key] + share * above[key];
  return { value: mix('value'), stdError: mix('stdError'), low: mix('low'), high: mix('high') };
}

function refuseRange(crossings: Crossings, name: string, phrase: string, target: number): never {
  const { trials } = crossings;
  const nearest = trials.reduce((a, b) => (Math.abs(crossings.gap(b)) < Math.abs(crossings.gap(a)) ? b : a));
  const [from, to] = [trials[0], trials[trials.length - 1]].map(({ at }) => formatNumber(at));
  const start = `No solution was found for ${name} from ${from} to ${to}: ${phrase}`;
  if (trials.every(({ value }) => value === nearest.value))
    throw new RangeError(
      `${start} is ${formatNumber(nearest.value)} at every value tried, so ${name} does not decide it there.`,
    );
  const side = crossings.gap(nearest) > 0 ? 'above' : 'below';
  const isNear = nearest.low <= target && target <= nearest.high;
  throw new RangeError(
    `${start} is ${side} ${formatNumber(target)} at all ${trials.length} values tried. It comes nearest at ${formatNumber(nearest.at)}, ` +
      `where it is ${formatNumber(nearest.value)}${isNear ? ', which is within its error of the target' : ''}. Try another range.`,
  );
}

/**
 * Finds the value of a parameter at which the mean, or another statistic, meets a target. It makes about 20
 * runs of `n` samples, on the same random numbers. Rejects with `RangeError` if it finds no solution in the
 * range.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { solve } from 'ulam/analysis';
 *
 * const shop = defineSimulation({
 *   params: { price: 5 },
 *   sample: (rng, { price }) => rng.normal(1000, 200) * (price - 3) - 1500,
 * });
 *
 * // At what price is a loss 5% likely?
 * const question = { for: 'price', between: [4, 9], statistic: { below: 0 }, target: 0.05 };
 * const { value, low, high } = await solve(shop, 10_000, { ...question, seed: 1 });
 * console.log(value, low, high);
 * ```
 */
export async function solve<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Inputs extends object,
>(
  simulation: MonteCarloSimulation<Params, Output, Derived, Inputs>,
  n: number,
  options: SolveOptions<NoInfer<Params>, NoInfer<Inputs>>,
): Promise<Solution<RunOf<Params, Output, Inputs>>> {
  checkCount('solve', n);
  const name = checkName('for', options?.for);
  const { integer = false } = options;
  checkType('integer', integer, 'boolean');
  const [[from, to], reader] = [checkRange(options.between, integer), readerOf(options.statistic)];
  const target = checkNumber('target', options.target, reader.isChance ? { min: 0, max: 1 } : {});
  const study = new Study('solve', simulation, n, options, [
    'for',
    'between',
    'target',
    'statistic',
    'integer',
  ]);
  for (const at of [from, to]) study.planFor({ [name]: at });

  const known = new Map<number, Estimate>();
  async function estimateAt(at: number): Promise<Estimate> {
    study.expected = n * Math.max(USUAL_RUNS, known.size + 2);
    const estimate =
      known.get(at) ?? reader.read(study.outputOf(await study.run({ [name]: at })), study.confidence);
    known.set(at, estimate);
    if (!Number.isNaN(estimate.value)) return estimate;
    throw new RangeError(
      `At ${name} ${formatNumber(at)}, ${reader.phrase(study.subject)} is NaN. Narrow the range, or mend the model.`,
    );
  }
  const crossings = new Crossings(integer ? (at) => interpolate(estimateAt, at) : estimateAt, target);
  for (const parts of SCANS)
    if (crossings.brackets().length === 0)
      for (let i = 0; i <= parts; i++) await crossings.try(i < parts ? from + (to - from) * (i / parts) : to);
  const phrase = reader.phrase(study.subject);
  const flatEnd = crossings.settleFlatEnd();
  const [first = refuseRange(crossings, name, phrase, target), ...others] = crossings.brackets();
  const { at: value, step } = await crossings.narrow(first, 'value');
  const hasErrors = crossings.trials.some((trial) => !Number.isNaN(trial.low));
  const [low, high] = hasErrors
    ? [await crossings.edge(value, -1), await crossings.edge(value, 1)]
    : [NaN, NaN];
  const result = await study.run({ [name]: integer ? Math.round(value) : value });

  const values = crossings.trials.map((trial) => trial.value);
  const { stdError } = reader.read(study.outputOf(result), study.confidence);
  const warnings = [
    flatEnd !== undefined &&
      flatEnd !== value &&
      `Every ${name} that was tried from ${[value, flatEnd]
        .sort((a, b) => a - b)
        .map((at) => formatNumber(at))
        .join(' to ')} meets the target. This is the edge of those.`,
    others.length > 0 &&
      `This is the lowest solution that was found. There is another from ${others.map((pair) => pair.map(({ at }) => formatNumber(at)).join(' to ')).join(', and from ')}.`,
    step > Math.max(stdError || 0, LEAST_JUMP * (Math.max(...values) - Math.min(...values))) &&
      `No ${name} meets the target exactly: at ${formatNumber(value)}, ${phrase} jumps over it, by ${formatNumber(step, 3)}.`,
    high - low === Infinity &&
      `The interval reaches beyond the range that was searched, because ${phrase} stays within its error of the target up to an end. Widen the range, or run more samples.`,
    !hasErrors && NO_ERROR_BAR,
  ];
  study.warn(...warnings.filter((each) => each !== false), ...study.doubtsAbout(result, reader));
  return new Solution({
    ...fromInterval({ value, low: Math.min(low, value), high: Math.max(high, value) }, study.confidence),
    ...{ parameter: name, target, statistic: phrase, evaluations: crossings.trials, result },
    ...study.finish(result.metadata, [name]),
  } as AnalysisFacts);
}
