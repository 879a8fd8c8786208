// Where a multilevel run keeps its samples. `MemoryStore` and the HDF5 store of `ulam/hpc` implement this.

/**
 * Describes one named part of a multilevel sample. Its numbers run through times, locations, rows and
 * columns, the first slowest.
 */
export interface QuantityFormat {
  /** The name by which `result.quantity` finds it. */
  readonly name: string;
  /** The unit of its numbers, such as `'m'`. Empty if there is none. */
  readonly unit: string;
  /** How many rows and columns it has at each time and location. A single number has `[1, 1]`. */
  readonly shape: readonly [rows: number, columns: number];
  /** The times at which it has values, rising. There is at least one. */
  readonly times: readonly number[];
  /** The places at which it has values, each a name or coordinates. There is at least one. */
  readonly locations: readonly (string | readonly number[])[];
}

/** Some collected samples of one level, with a column for each number of the result. Do not change it. */
export interface SampleChunk {
  /** The index of each sample within its level. */
  readonly indices: Float64Array;
  /** @internal The first index, where reading `indices` would make them. */
  readonly first?: number;
  /** The values at the fine step. */
  readonly fine: readonly Float64Array[];
  /** The values at the coarse step, which are all 0 on level 0. */
  readonly coarse: readonly Float64Array[];
}

/** A sample of a multilevel run that threw, or gave a number that is not finite. */
export interface FailedSample {
  /** The sample's index within its level. */
  readonly index: number;
  /** What went wrong. */
  readonly message: string;
}

/** What a run has asked of one level, as a store's `schedule` takes it. */
export interface LevelPlan {
  /** The level's numeric parameters. The first is its step. */
  readonly parameters: readonly number[];
  /** The declared cost of one sample. The Python toolkit's stores have none. */
  readonly cost: number | undefined;
  /** How many samples have been asked for. Their indices start at 0. */
  readonly scheduled: number;
}

/** The state of one level in a store. */
export interface StoredLevel extends LevelPlan {
  /** How many samples succeeded. */
  readonly collected: number;
  /** How many samples failed. */
  readonly failed: number;
  /** How many samples were scheduled, but have neither succeeded nor failed. */
  readonly unfinished: number;
  /** The time in seconds that `timed` samples took, failed ones included. */
  readonly seconds: number;
  /** How many samples `seconds` covers. */
  readonly timed: number;
}

/**
 * The results of some samples, as a store's `add` takes them: either the next ones in order, without a gap,
 * or ones that had failed. A sample that had failed and is now collected is no longer failed; if it failed
 * again, it has the new message.
 */
export interface Outcomes {
  /** The samples that succeeded. Undefined if all failed. */
  readonly chunk: SampleChunk | undefined;
  /** The samples that failed. */
  readonly failures: readonly FailedSample[];
  /** The time in seconds that they all took. */
  readonly seconds: number;
}

/** A store of a multilevel run's samples that can be read, as by {@link analyseStore}. */
export interface SampleSource {
  /** What messages call the store, such as its path. */
  readonly name: string;
  /** What the run wrote about itself, as JSON. Undefined in a new store, and in the Python toolkit's. */
  readonly notes: string | undefined;
  /** The named parts of a sample. Undefined until the first sample is collected. */
  readonly quantities: readonly QuantityFormat[] | undefined;
  /** The state of each level, coarsest first. */
  readonly levels: readonly StoredLevel[];
  /** Lists a level's failed samples, in the order of their indices. */
  failures(level: number): Iterable<FailedSample>;
  /**
   * Reads a level's collected samples in the order that they were added, a few megabytes at a time. The
   * store may be written between chunks.
   */
  chunks(level: number): Iterable<SampleChunk>;
}

/**
 * A store that a multilevel run can write its samples to, such as a {@link MemoryStore} or what `openStore`
 * of `ulam/hpc` returns. The run calls these methods. Each makes its change whole or not at all, and throws
 * if it cannot keep it.
 */
export interface SampleStore extends SampleSource {
  /** Replaces `notes`, the run's description of itself. */
  setNotes(notes: string): void;
  /** Sets the named parts of a sample. It is called once, before the first chunk is added. */
  setQuantities(quantities: readonly QuantityFormat[]): void;
  /** Records the plan of an existing level, or adds the next level. A level's `scheduled` never falls. */
  schedule(level: number, plan: LevelPlan): void;
  /** Adds finished samples to a level. */
  add(level: number, outcomes: Outcomes): void;
  /** Saves whatever is not yet saved. It is called whenever a run ends, even by an error. */
  flush(): void;
}
