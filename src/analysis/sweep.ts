// A model over a grid of parameters, on common random numbers.
import type { SampleOutput } from '../backends/runners/outputs.js';
import type { MonteCarloSimulation } from '../core/model/simulation.js';
import { describe, isList, isRecord } from '../support/check.js';
import { createPacer } from '../support/steps.js';
import { digitsFor, formatNumber, formatTable } from '../support/text.js';
import { Analysis, type AnalysisFacts } from './analysis.js';
import { type Estimate, type Statistic, estimateCells, estimateHeadings, readerOf } from './estimate.js';
import { type AnalysisOptions, type Changes, Study, checkCount, showChanges, showSetting } from './study.js';

type Choices<Overrides> = { [Name in keyof Overrides]?: ArrayLike<Exclude<Overrides[Name], undefined>> };

/** The options of {@link sweep}. */
export interface SweepOptions<Params = object, Inputs = Record<never, never>> extends AnalysisOptions<
  Params,
  Inputs
> {
  /**
   * The values to try, for each parameter or input. Every combination is run, and the last name changes fastest.
   * A name such as `tax.rate` means a field of a parameter.
   */
  over: Choices<Changes<Params, Inputs>>;
  /** The statistic to estimate at each point, as its row's `value`. Default `'mean'`. */
  statistic?: Statistic;
}

/** One point of a sweep's grid: the statistic with its error, and the output's spread. */
export interface SweepRow extends Estimate {
  /** The values of the varied parameters at this point. */
  params: Record<string, unknown>;
  /** The output's mean at this point. */
  mean: number;
  /** The output's standard deviation at this point. */
  std: number;
  /** The output's percentiles at this point, by percent. */
  percentiles: Record<number, number>;
  /** Reasons to doubt this row, as sentences. Absent if there are none. */
  warnings?: string[];
}

const MAX_POINTS = 100_000;
const MAX_NAMED = 10;
export const NO_ERROR_BAR =
  'The statistic gave a bare number, so there is no error bar. Return { value, low, high } for one.';

/** What {@link sweep} returns: a statistic at each point of a grid of parameters. */
export class Sweep extends Analysis {
  readonly kind = 'sweep';
  /** The names that were varied. */
  declare readonly over: string[];
  /** What each row's `value` is, in words. */
  declare readonly statistic: string;
  /** A row for each point. The last name in `over` changes fastest. */
  declare readonly rows: SweepRow[];

  get title(): string {
    return `${this.statistic.replace(/^./, (letter) => letter.toUpperCase())}, by ${this.over.join(' and ')}`;
  }

  /** @internal */
  protected lines(): string[] {
    const percents = [5, 50, 95].filter((percent) => percent in this.rows[0].percentiles);
    const header = [
      ...this.over,
      'Value',
      ...estimateHeadings(this.confidence),
      ...percents.map((percent) => `p${percent}`),
    ];
    const rows = this.rows.map((row) => [
      ...Object.values(row.params).map(showSetting),
      ...estimateCells(row),
      ...percents.map((percent) => formatNumber(row.percentiles[percent], digitsFor(row.mean, row.std))),
    ]);
    return formatTable([header, ...rows], true);
  }
}

function gridOf(over: unknown): Record<string, unknown>[] {
  const axes = isRecord(over) ? Object.entries(over) : [];
  if (axes.length === 0)
    throw new TypeError(
      `over must name a parameter and its values, as in { price: [4, 5, 6] }; got ${describe(over)}.`,
    );
  return axes.reduce<Record<string, unknown>[]>(
    (points, [name, values]) => {
      if (!isList(values) || values.length === 0 || Array.from(values).includes(undefined))
        throw new TypeError(`over.${name} must be an array of one or more values; got ${describe(values)}.`);
      if (points.length * values.length > MAX_POINTS)
        throw new RangeError(`A sweep may have at most ${formatNumber(MAX_POINTS)} points.`);
      return points.flatMap((point) => Array.from(values, (value) => ({ ...point, [name]: value })));
    },
    [{}],
  );
}

/**
 * Runs `n` samples at each point of a grid of parameters, and estimates a statistic there. All points get
 * the same random numbers, so the curve is smooth. Rejects with `RangeError` for over 100,000 points, and
 * otherwise as `run` does.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { sweep } from 'ulam/analysis';
 *
 * const bakery = defineSimulation({
 *   params: { baked: 100 },
 *   sample: (rng, { baked }) => 3 * Math.min(baked, rng.poisson(100)) - baked,
 * });
 * console.log(await sweep(bakery, 10_000, { over: { baked: [95, 100, 105, 110] }, seed: 1 }));
 * ```
 */
export async function sweep<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Inputs extends object,
>(
  simulation: MonteCarloSimulation<Params, Output, Derived, Inputs>,
  n: number,
  options: SweepOptions<NoInfer<Params>, NoInfer<Inputs>>,
): Promise<Sweep> {
  checkCount('sweep', n);
  const [grid, reader] = [gridOf(options?.over), readerOf(options?.statistic)];
  const study = new Study('sweep', simulation, n, options, ['over', 'statistic']);
  // Checks every point first, so that a bad value is refused before any run starts.
  const pace = createPacer(options.signal);
  for (const point of grid) {
    study.planFor(point);
    await pace();
  }
  study.expected = n * grid.length;
  const rows: SweepRow[] = [];
  let metadata;
  for (const params of grid) {
    const result = await study.run(params);
    const output = study.outputOf(result);
    const { mean, std, percentiles } = output;
    const estimate = reader.read(output, study.confidence);
    const warnings = study.doubtsAbout(result, reader);
    if (Number.isFinite(estimate.value) && Number.isNaN(estimate.low)) study.warn(NO_ERROR_BAR);
    rows.push({ params, ...estimate, mean, std, percentiles, ...(warnings.length > 0 && { warnings }) });
    metadata = result.metadata;
  }
  const [first, ...others] = rows.filter(({ warnings }) => warnings);
  if (first) study.warn(...first.warnings!.map((doubt) => `At ${showChanges(first.params)}: ${doubt}`));
  if (others.length > 0) {
    const named = others.slice(0, MAX_NAMED).map(({ params }) => showChanges(params));
    const rest = others.length > MAX_NAMED ? `, and ${others.length - MAX_NAMED} more points` : '';
    study.warn(`There are doubts also at ${named.join('; ')}${rest}. Each row has its own as \`warnings\`.`);
  }
  const over = Object.keys(grid[0]);
  return new Sweep({
    over,
    statistic: reader.phrase(study.subject),
    rows,
    ...study.finish(metadata!, over),
  } as AnalysisFacts);
}
