import { describe } from './check.js';

/** What fixes the samples of a run. */
export interface RunIdentity {
  readonly simulationName: string;
  readonly params: object;
  readonly sampling?: string;
  readonly seed: { readonly entropy: string; readonly spawnKey: readonly number[] };
}

/** A model threw, or returned something other than numbers. */
export class SimulationError extends Error {
  override readonly name = 'SimulationError';
  /** The first sample that failed. It is the same on every backend. */
  readonly sampleIndex: number;
  /** With this, `simulation.replay(error)` runs that sample again. */
  readonly metadata: RunIdentity | undefined;

  constructor(message: string, options: { sampleIndex: number; cause?: unknown; metadata?: RunIdentity }) {
    super(message, { cause: options.cause });
    this.sampleIndex = options.sampleIndex;
    this.metadata = options.metadata;
  }
}

/** A model had to be compiled, or sent to workers, and could not be. */
export class CompileError extends Error {
  override readonly name = 'CompileError';
}

/** A backend cannot start here, or its workers keep dying. */
export class BackendUnavailableError extends Error {
  override readonly name = 'BackendUnavailableError';
}

/** The samples are still being computed elsewhere. Make the same call later, to collect them. */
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
