import { type RunMetadata, forJson } from '../core/result/result.js';
import { describe } from '../support/check.js';
import { UNNAMED } from '../support/layout.js';
import { INSPECT } from '../support/text.js';
import { type CopiedSamples, compareCopied } from './copy/compare.js';
import { type TalliedLevel, estimateOf } from './estimate/estimate.js';
import { formatMultilevel, warningsOf } from './format.js';
import { namesOf } from './quantities/format.js';
import { type Quantity, quantityIn } from './quantities/quantity.js';
import { tallyLevels } from './quantities/view.js';
import { readNotes } from './run/notes.js';
import type { FailedSample, QuantityFormat, SampleSource, StoredLevel } from './store.js';
import type { Estimate, LevelSummary, Rates } from './summary.js';

/** One of a multilevel result's `levels`: its statistics, with its counts of samples and their time. */
export type LevelReport = LevelSummary &
  Pick<StoredLevel, 'scheduled' | 'collected' | 'failed' | 'unfinished' | 'seconds'>;

/**
 * A multilevel result's `metadata`. The Python toolkit's stores have none of these fields, and those on
 * where it ran are absent unless samples were computed.
 */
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
  /** What was run, and where. */
  metadata: MultilevelMetadata<Params>;
  /** How long the run took, in seconds. Absent from the analysis of a store. */
  executionTime?: number;
  /** Whether the goal was met. Absent from the analysis of a store. */
  converged?: boolean;
  /** A sentence that says why the run stopped. Absent from the analysis of a store. */
  stopReason?: string;
}

/** What a multilevel result's `toJSON` returns: its fields, as plain data. */
export interface MultilevelSummary<Params = object> extends Estimate, RunFacts<Params> {
  /** The statistics and sample counts of each level, coarsest first. */
  levels: LevelReport[];
  /** An estimate for each number in a sample. The result's own `mean` and so on are those of the first. */
  components: Estimate[];
  /** The named parts of a sample. */
  quantities: readonly QuantityFormat[];
  /** The total cost of all the samples that were tried. */
  cost: number;
  /** The first 100 failed samples of each level. A store has them all. */
  failures: (FailedSample & {
    /** The level of the sample. */
    level: number;
  })[];
  /** Reasons to doubt the result, as sentences. Empty if there are none. */
  warnings: string[];
  /** Absent unless the run started from samples of the Python toolkit, by `copyFrom`. */
  copied?: CopiedSamples;
}

const LISTED_FAILURES = 100;

function firstFailures(source: SampleSource, level: number): MultilevelSummary['failures'] {
  const failures = [];
  for (const failure of source.failures(level))
    if (failures.push({ level, ...failure }) === LISTED_FAILURES) break;
  return failures;
}

/**
 * What a multilevel run returns: the estimate, with its errors and levels. If a sample has several numbers,
 * its own fields describe the first. Check `converged` and `warnings`.
 */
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
  /** Absent unless the run started from samples of the Python toolkit, by `copyFrom`. */
  declare readonly copied?: CopiedSamples;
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
    const copy = readNotes(source)?.copy;
    if (!copy) return;
    const comparison = compareCopied(source, copy, components);
    this.copied = comparison.copied;
    warnings.unshift(...comparison.warnings);
  }

  /**
   * Returns a view of one named part of the samples, or without a name, of all their numbers. A store must
   * still be open. Throws `RangeError` for an unknown name.
   */
  quantity(name?: string): Quantity {
    return quantityIn(this.#source, name);
  }

  /** Returns the result as plain data. */
  toJSON(): MultilevelSummary<Params> {
    return { ...this, metadata: forJson(this.metadata) as MultilevelMetadata<Params> };
  }

  /** Returns a summary for people to read, with a table of the levels. */
  toString(): string {
    return formatMultilevel(this as MultilevelSummary<unknown>);
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}

/**
 * Returns the multilevel estimate from whatever samples a store holds, even if its run is not finished. It
 * reads them once, in chunks. Throws `RangeError` if the store has no levels.
 */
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
