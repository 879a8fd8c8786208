import { describe } from './check.js';

/** What fixes the samples of a run. */
export interface RunIdentity {
  /** The model's name. */
  readonly simulationName: string;
  /** The parameters of the run. */
  readonly params: object;
  /** The sampling mode of the run. */
  readonly sampling?: string;
  /** The seed of the run. */
  readonly seed: { readonly entropy: string; readonly spawnKey: readonly number[] };
}

/**
 * A run rejects with this if a sample threw, or returned something that is not a valid output. `cause` is
 * what the model threw.
 *
 * @example
 * ```js
 * import { SimulationError, defineSimulation } from 'ulam';
 *
 * const model = defineSimulation({ sample: (rng) => rng.poisson(rng.normal(3, 1)) });
 * try {
 *   await model.run(100_000, { seed: 1 });
 * } catch (error) {
 *   if (!(error instanceof SimulationError)) throw error;
 *   console.log(error.sampleIndex, error.message); // model.replay(error) runs that sample again
 * }
 * ```
 */
export class SimulationError extends Error {
  override readonly name = 'SimulationError';
  /** The index of the first sample that failed. It is the same on every backend. */
  readonly sampleIndex: number;
  /**
   * The run's model name, parameters and seed, with which `simulation.replay(error)` runs the sample again.
   */
  readonly metadata: RunIdentity | undefined;

  constructor(
    message: string,
    options: {
      /** The index of the sample that failed. */
      sampleIndex: number;
      cause?: unknown;
      metadata?: RunIdentity;
    },
  ) {
    super(message, { cause: options.cause });
    this.sampleIndex = options.sampleIndex;
    this.metadata = options.metadata;
  }
}

/** A run rejects with this if its model had to be compiled, or sent to workers, and could not be. */
export class CompileError extends Error {
  override readonly name = 'CompileError';
}

/**
 * A run rejects with this if the backend that it named cannot start here, or has failed, as when its
 * workers keep dying.
 */
export class BackendUnavailableError extends Error {
  override readonly name = 'BackendUnavailableError';
}

/**
 * A cluster run that does not wait rejects with this while samples are still being computed. Make the same
 * call later to collect them.
 */
export class PendingError extends Error {
  override readonly name = 'PendingError';
  /** @internal */
  readonly leavesWork = true;
}

/** True of an error after which work goes on elsewhere, for a later run to collect. */
export function leavesWork(error: unknown): boolean {
  return (error as { leavesWork?: boolean } | undefined)?.leavesWork === true;
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  if (typeof message === 'string') return message;
  return typeof error === 'object' && error !== null ? `It threw ${describe(error)}.` : String(error);
}
