import { type RunMetadata, forJson } from '../core/result/result.js';
import { describe } from '../support/check.js';
import { UNNAMED } from '../support/layout.js';
import { type TalliedLevel, estimateOf } from './estimate/estimate.js';
import { formatMultilevel, warningsOf } from './format.js';
import { namesOf } from './quantities/format.js';
import { type Quantity, quantityIn } from './quantities/quantity.js';
import { tallyLevels } from './quantities/view.js';
import { readNotes } from './run/notes.js';
import type { FailedSample, QuantityFormat, SampleSource, StoredLevel } from './store.js';
import type { Estimate, LevelSummary, Rates } from './summary.js';

export type LevelReport = LevelSummary &
  Pick<StoredLevel, 'scheduled' | 'collected' | 'failed' | 'unfinished' | 'seconds'>;

/** The Python toolkit's stores have none of these. The last five are absent unless samples were computed. */
export type MultilevelMetadata<Params = object> = Partial<
  Pick<
    RunMetadata<Params>,
    | 'simulationName'
    | 'timestamp'
    | 'params'
    | 'seed'
    | 'backend'
    | 'nWorkers'
    | 'kernel'
    | 'reason'
    | 'warnings'
  >
>;

interface RunFacts<Params> {
  metadata: MultilevelMetadata<Params>;
  /** These three are absent from the analysis of a store. The time is in seconds. */
  executionTime?: number;
  /** Whether the goal was met, and one sentence on that. */
  converged?: boolean;
  stopReason?: string;
}

/** A result as plain data. */
export interface MultilevelSummary<Params = object> extends Estimate, RunFacts<Params> {
  levels: LevelReport[];
  /** One for each number of the result. The fields above are those of the first. */
  components: Estimate[];
  quantities: readonly QuantityFormat[];
  /** Of all the samples that were tried. */
  cost: number;
  /** The first 100 of each level. A store has them all. */
  failures: (FailedSample & { level: number })[];
  warnings: string[];
}

const LISTED_FAILURES = 100;

function firstFailures(source: SampleSource, level: number): MultilevelSummary['failures'] {
  const failures = [];
  for (const failure of source.failures(level))
    if (failures.push({ level, ...failure }) === LISTED_FAILURES) break;
  return failures;
}

/** A multilevel estimate. Its own numbers are those of the result's first component. */
export class MultilevelResult<Params = object> implements MultilevelSummary<Params> {
  declare readonly name: string;
  declare readonly mean: number;
  declare readonly variance: number;
  declare readonly stdError: number;
  declare readonly bias: number;
  declare readonly rmse: number;
  declare readonly rates: Rates;
  declare readonly saving: number;
  declare readonly levels: LevelReport[];
  declare readonly components: Estimate[];
  declare readonly quantities: readonly QuantityFormat[];
  declare readonly cost: number;
  declare readonly failures: MultilevelSummary['failures'];
  declare readonly warnings: string[];
  declare readonly metadata: MultilevelMetadata<Params>;
  declare readonly executionTime?: number;
  declare readonly converged?: boolean;
  declare readonly stopReason?: string;
  readonly #source: SampleSource;

  /** @internal */
  constructor(source: SampleSource, tallied: TalliedLevel[], facts: RunFacts<Params>, alpha?: number) {
    const { quantities = [] } = source;
    const components = quantities
      .flatMap(namesOf)
      .map((name, column) => estimateOf(name, tallied, column, alpha));
    const first = components[0] ?? estimateOf(UNNAMED, tallied, 0);
    const levels = first.levels.map((summary): LevelReport => {
      const { scheduled, collected, failed, unfinished, seconds } = source.levels[summary.index];
      return { ...summary, scheduled, collected, failed, unfinished, seconds };
    });
    const cost = tallied.reduce((total, { cost, tried }) => total + (tried > 0 ? cost * tried : 0), 0);
    const failures = levels.flatMap(({ index }) => firstFailures(source, index));
    const warnings = [...(facts.metadata.warnings ?? []), ...warningsOf(levels, components, failures)];
    Object.assign(this, { ...first, levels, components, quantities, cost, failures, warnings, ...facts });
    this.#source = source;
  }

  /** A named part of the samples; or without a name, all their numbers. A store must still be open. */
  quantity(name?: string): Quantity {
    return quantityIn(this.#source, name);
  }

  toJSON(): MultilevelSummary<Params> {
    return { ...this, metadata: forJson(this.metadata) as MultilevelMetadata<Params> };
  }

  toString(): string {
    return formatMultilevel(this as MultilevelSummary<unknown>);
  }
}

/** The estimate from whatever a store holds, even if its run is not finished. It reads the samples once, in chunks. */
export function analyseStore(source: SampleSource): MultilevelResult {
  if (typeof source?.chunks !== 'function')
    throw new TypeError(
      `analyseStore needs a store, such as what readStore of ulam/hpc resolves to; got ${describe(source)}.`,
    );
  if (source.levels.length === 0) throw new RangeError(`${source.name} has no levels yet.`);
  const { simulationName, params, seed, goal } = readNotes(source) ?? {};
  const view = source.quantities ? quantityIn(source).view : { source, transform: () => [], size: 1 };
  return new MultilevelResult(
    source,
    tallyLevels(view),
    { metadata: { simulationName, params, seed } },
    goal?.alpha,
  );
}
