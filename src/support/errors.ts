/** A model threw, or returned something other than numbers. */
export class SimulationError extends Error {
  override readonly name = 'SimulationError';
  /** The first sample that failed. It is the same on every backend. */
  readonly sampleIndex: number;

  constructor(message: string, options: { sampleIndex: number; cause?: unknown }) {
    super(message, { cause: options.cause });
    this.sampleIndex = options.sampleIndex;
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

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}
