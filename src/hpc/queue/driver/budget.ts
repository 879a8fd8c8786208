// Shares out the bytes that one backend may hold in Redis: half for tasks under way, and half for finished work.

/** Samples leave some room for summaries, which stand for far more work. */
const SAMPLES_SHARE = 0.75;

export class Budget {
  /** How many ranges are being computed. */
  requests = 0;
  /** What finished work takes now. */
  archivedBytes = 0;
  readonly #half: number;

  constructor(bytes: number) {
    this.#half = bytes / 2;
  }

  /** For the tasks of one range. */
  get windowBytes(): number {
    return this.#half / this.requests;
  }

  canArchive(bytes: number, isSummary: boolean): boolean {
    return this.archivedBytes + bytes <= this.#half * (isSummary ? 1 : SAMPLES_SHARE);
  }
}
