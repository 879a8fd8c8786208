// Scenarios on common random numbers.
import type { Block } from '../backends/job.js';
import type { SampleOutput } from '../backends/runners/outputs.js';
import type { MonteCarloSimulation } from '../core/model/simulation.js';
import type { Plan } from '../core/plan/plan.js';
import type { SimulationResult } from '../core/result/result.js';
import { describeDoubt } from '../stats/describe-doubt.js';
import { doubtAbout } from '../stats/doubts.js';
import { checkChoice, describe, isRecord } from '../support/check.js';
import { finishPaced } from '../support/steps.js';
import { formatTable } from '../support/text.js';
import { Analysis, type AnalysisFacts } from './analysis.js';
import { type Estimate, estimateCells, estimateHeadings, estimateOfMean } from './estimate.js';
import { Evaluator, refuseNull, summariseValues } from './evaluator.js';
import {
  type AnalysisOptions,
  type AnyResult,
  type Changes,
  type RunOf,
  Study,
  checkCount,
  showChanges,
  subjectOf,
} from './study.js';

/** The options of {@link compare}. */
export interface CompareOptions<
  Params = object,
  Inputs = Record<never, never>,
  Name extends string = string,
> extends AnalysisOptions<Params, Inputs> {
  /**
   * Two or more scenarios by name, each with what it changes in `params`, as in
   * `{ now: {}, dearer: { price: 6 } }`.
   */
  scenarios: Record<Name, Changes<Params, Inputs>>;
  /** The scenario that the others are compared with. Default: the first. */
  baseline?: NoInfer<Name>;
}

/** What {@link compare} returns: each scenario's result, and its difference from the baseline. */
export class Comparison<
  Result = SimulationResult<object, unknown>,
  Name extends string = string,
> extends Analysis {
  readonly kind = 'compare';
  /** The scenario that the others are compared with. */
  declare readonly baseline: Name;
  /** What each scenario changes. */
  declare readonly scenarios: Record<Name, object>;
  /** The result of each scenario, as `run` gives it. */
  declare readonly results: Record<Name, Result>;
  /** The output's mean in each scenario. */
  declare readonly means: Record<Name, Estimate>;
  /**
   * Each other scenario's mean minus the baseline's. The error comes from the differences of paired
   * samples.
   */
  declare readonly differences: Record<Name, Estimate>;

  get title(): string {
    return `The mean of ${subjectOf(this.output)} in each scenario`;
  }

  /** @internal */
  protected lines(): string[] {
    const rows = Object.entries<Estimate>(this.means).map(([name, mean]) => [
      name,
      ...estimateCells(mean).slice(0, 2),
      ...(name === this.baseline ? [] : estimateCells(this.differences[name as Name])),
    ]);
    const header = [
      'Scenario',
      'Mean',
      'Std error',
      `Less ${this.baseline}`,
      ...estimateHeadings(this.confidence),
    ];
    const changes = Object.entries<object>(this.scenarios).map(([name, each]) => [
      name,
      showChanges(each) || 'changes nothing',
    ]);
    return [...formatTable([header, ...rows], true), '', ...formatTable(changes)];
  }
}

const ROUNDING = 1e-9;

/** An output's samples, or a function that computes a range of them. */
type Source = Float64Array | ((range: Block) => Promise<Float64Array>);

const valuesOf = async (source: Source, range: Block): Promise<Float64Array> =>
  typeof source === 'function' ? source(range) : source.subarray(range.start, range.end);

/** Of `second` less `first`. `subject` names it in a warning. */
export async function pairedDifference(
  study: Study,
  plan: Plan,
  [first, second]: Source[],
  subject: string,
): Promise<{ estimate: Estimate; count: number; doubts: string[] }> {
  const { input, count, stop } = await summariseValues(plan, async (range) => {
    const [before, after] = [await valuesOf(first, range), await valuesOf(second, range)];
    return after.map((value, i) => value - before[i]);
  });
  const doubt = await finishPaced(doubtAbout(input), study.plan.settings.signal);
  const { mean } = input.data;
  // Two scenarios may well differ by a fixed amount, such as a rent.
  const isFixed = input.data.std(0) < ROUNDING * Math.abs(mean);
  const doubts = doubt && !isFixed ? [describeDoubt(doubt, subject, count)] : [];
  if (input.data.size < count)
    doubts.push(
      `Only the pairs that are both finite count in ${subject}, so it is not the difference of the two means.`,
    );
  if (stop && !stop.converged) doubts.push(`For ${subject}: ${stop.stopReason}`);
  return { estimate: estimateOfMean(input), count, doubts };
}

/** The baseline comes first. */
function checkScenarios(scenarios: unknown, baseline: unknown): [string, object][] {
  const entries = isRecord(scenarios) ? Object.entries(scenarios) : [];
  if (entries.length < 2)
    throw new TypeError(
      `scenarios must be a record of two or more, as in { now: {}, dearer: { price: 6 } }; got ${isRecord(scenarios) ? entries.length : describe(scenarios)}.`,
    );
  for (const [name, changes] of entries)
    if (!isRecord(changes))
      throw new TypeError(
        `The scenario ${describe(name)} must be a record of parameters; got ${describe(changes)}.`,
      );
  const names = entries.map(([name]) => name);
  if (baseline === undefined && /^(0|[1-9]\d*)$/.test(names[0]))
    throw new TypeError(
      `JavaScript sorts names that are whole numbers, such as ${names[0]}, so the first scenario is not known. Name it as \`baseline\`.`,
    );
  const first = checkChoice(
    'baseline',
    typeof baseline === 'number' ? String(baseline) : (baseline ?? names[0]),
    names,
  );
  return (entries as [string, object][]).sort(([a], [b]) => Number(b === first) - Number(a === first));
}

/**
 * Runs `n` samples of each scenario on the same random numbers, so that the difference between two has a
 * far smaller error than either mean. A `tolerance` applies to the differences, and `n` is then the most
 * samples to take. Rejects with `TypeError` for fewer than two scenarios, and otherwise as `run` does.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { compare } from 'ulam/analysis';
 *
 * const bakery = defineSimulation({
 *   params: { baked: 100 },
 *   sample: (rng, { baked }) => 3 * Math.min(baked, rng.poisson(100)) - baked,
 * });
 * const scenarios = { now: {}, more: { baked: 105 } };
 * const { differences } = await compare(bakery, 10_000, { scenarios, seed: 1 });
 * console.log(differences.more);
 * ```
 */
export async function compare<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Inputs extends object,
  Name extends string,
>(
  simulation: MonteCarloSimulation<Params, Output, Derived, Inputs>,
  n: number,
  options: CompareOptions<NoInfer<Params>, NoInfer<Inputs>, Name>,
): Promise<Comparison<RunOf<Params, Output, Inputs>, Name>> {
  checkCount('compare', n);
  const scenarios = checkScenarios(options?.scenarios, options?.baseline);
  const study = new Study('compare', simulation, n, options, ['scenarios', 'baseline']);
  const plans = scenarios.map(([, changes]) => study.planFor(changes));
  const { keepResults, tolerance } = study.plan.settings;
  const [[baseline], ...others] = scenarios;
  const isKept = keepResults && !tolerance;
  study.expected = n * (scenarios.length + (isKept ? 0 : 2 * others.length));

  const differences: [string, Estimate][] = [];
  async function subtract(sources: Source[]): Promise<number> {
    let most = 0;
    for (const [i, [name]] of others.entries()) {
      const subject = `the difference of ${name} from ${baseline}`;
      const { estimate, count, doubts } = await pairedDifference(
        study,
        study.plan,
        [sources[0], sources[i + 1]],
        subject,
      );
      differences.push([name, estimate]);
      study.warn(...doubts);
      most = Math.max(most, count);
    }
    return most;
  }

  const count = isKept
    ? n
    : await subtract(
        plans.map((plan) => new Evaluator(study, plan)).map((each) => (range) => each.valuesAt(range)),
      );
  const results: AnyResult[] = [];
  for (const [name, changes] of scenarios) {
    const result = await study.run(changes, count, { tolerance: undefined });
    if (study.outputOf(result).nullCount > 0) refuseNull(study.subject);
    study.warn(...study.doubtsAbout(result, { restsOnMean: true }).map((doubt) => `In ${name}: ${doubt}`));
    results.push(result);
  }
  if (isKept) await subtract(results.map((result) => study.outputOf(result).results));
  const byName = <T>(items: T[]): Record<string, T> =>
    Object.fromEntries(scenarios.map(([name], i) => [name, items[i]]));
  const varied = Object.keys(scenarios[0][1]).filter((key) =>
    scenarios.every(([, changes]) => key in changes),
  );
  return new Comparison({
    ...{ baseline, scenarios: Object.fromEntries(scenarios), results: byName(results) },
    means: byName(results.map((result) => estimateOfMean(study.outputOf(result).origin()))),
    differences: Object.fromEntries(differences),
    ...study.finish(results[0].metadata, varied),
  } as AnalysisFacts);
}
