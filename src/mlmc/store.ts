// Where a multilevel run keeps its samples. `MemoryStore` and the HDF5 store of `ulam/hpc` implement this.

/** One named part of a result. Its numbers run through times, locations, rows and columns, the first slowest. */
export interface QuantityFormat {
  readonly name: string;
  readonly unit: string;
  readonly shape: readonly [rows: number, columns: number];
  /** Each of these has at least one entry. A location is a name or coordinates. */
  readonly times: readonly number[];
  readonly locations: readonly (string | readonly number[])[];
}

/** Some collected samples of one level, with a column for each number of the result. Nobody changes a chunk. */
export interface SampleChunk {
  readonly indices: Float64Array;
  /** @internal The first index, where reading `indices` would make them. */
  readonly first?: number;
  readonly fine: readonly Float64Array[];
  /** All zero on level 0. */
  readonly coarse: readonly Float64Array[];
}

export interface FailedSample {
  readonly index: number;
  readonly message: string;
}

export interface LevelPlan {
  /** The level's numeric parameters. The first is its step. */
  readonly parameters: readonly number[];
  /** The declared cost of one sample. The Python toolkit's stores have none. */
  readonly cost: number | undefined;
  /** Samples 0 up to this have been asked for. */
  readonly scheduled: number;
}

export interface StoredLevel extends LevelPlan {
  readonly collected: number;
  readonly failed: number;
  /** Scheduled, but neither collected nor failed. */
  readonly unfinished: number;
  /** The time that `timed` samples took, failed ones included. */
  readonly seconds: number;
  readonly timed: number;
}

/**
 * What came of some samples: either the next ones in order, without a gap, or ones that had failed. A sample that
 * had failed and is now collected is no longer failed; if it failed again, it has the new message.
 */
export interface Outcomes {
  /** Absent if they all failed. */
  readonly chunk: SampleChunk | undefined;
  readonly failures: readonly FailedSample[];
  readonly seconds: number;
}

export interface SampleSource {
  /** For messages, such as its path. */
  readonly name: string;
  /** What the run wrote about itself, as JSON. Undefined in a new store, and in the Python toolkit's. */
  readonly notes: string | undefined;
  /** Undefined until the first sample is collected. */
  readonly quantities: readonly QuantityFormat[] | undefined;
  readonly levels: readonly StoredLevel[];
  /** In the order of their indices. */
  failures(level: number): Iterable<FailedSample>;
  /** In the order in which they were added, a few megabytes at a time. The store may be written between chunks. */
  chunks(level: number): Iterable<SampleChunk>;
}

/** Each change is made whole or not at all, and throws if it cannot be kept. */
export interface SampleStore extends SampleSource {
  setNotes(notes: string): void;
  /** Called once, before the first chunk is added. */
  setQuantities(quantities: readonly QuantityFormat[]): void;
  /** For a level that it has, or the next one. The count never falls. */
  schedule(level: number, plan: LevelPlan): void;
  add(level: number, outcomes: Outcomes): void;
  /** Called as a run ends, in whatever way. */
  flush(): void;
}
