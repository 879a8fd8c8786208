import type { TunedKernel } from '../backends/job.js';
import type { Rng } from '../random/rng.js';
import type { SeedRecord } from '../random/seed.js';

/** What `prepare` may use. Its randomness is separate from that of the run's samples. */
export interface PrepareContext {
  /** A generator for calibration. */
  rng: Rng;
  /** The seed of `rng`, to pass to a run of another simulation. */
  seed: SeedRecord;
  signal: AbortSignal | undefined;
}

/** A hand-written kernel with the same bits as a model's plain function. */
export interface Tuning {
  kernel: TunedKernel;
  /** Roughly how many random words one sample takes. */
  draws: number;
}

/** What a run needs of a simulation. */
export interface Model<Params = object> {
  readonly name: string;
  singleSimulation(rng: Rng, params: Params): unknown;
  prepare?(params: Params, context: PrepareContext): unknown;
  tuning?(params: Params): Tuning | undefined;
}
