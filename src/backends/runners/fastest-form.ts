// A compiled kernel may come in two forms that give the same bits: four samples at a time, and one. Which is faster
// depends on how far the samples' paths part, and on the processor, so both are timed as the run goes on.

/** A form is timed over at least this long, which even a browser's coarse clock can measure. */
const TURN_MS = 2;
/** The slower form gets this share of the time: more at first, until the engine has optimised both. */
const [FIRST_SHARE, LATER_SHARE] = [1 / 5, 1 / 40];
const FIRST_TRIALS = 6;

/** What earlier runs of a kernel have found. */
export interface Standing {
  leader: number;
  trials: number;
}

export class FastestForm {
  /** The form to use now, 0 or 1. */
  current: number;
  readonly #standing: Standing;
  /** The leader's time for a sample, in its last two turns. The lesser counts, since noise only adds. */
  #recent = [Infinity, Infinity];
  /** The time that trials may still take. */
  #credit = 0;
  #ms = 0;
  #samples = 0;

  constructor(standing: Standing) {
    this.#standing = standing;
    this.current = standing.leader;
  }

  /** Learns that the current form took `ms` over some samples. */
  record(samples: number, ms: number): void {
    this.#samples += samples;
    if ((this.#ms += ms) < TURN_MS) return;
    const standing = this.#standing;
    const each = this.#ms / this.#samples;
    if (this.current === standing.leader) {
      this.#recent = [this.#recent[1], each];
      this.#credit += this.#ms * (standing.trials < FIRST_TRIALS ? FIRST_SHARE : LATER_SHARE);
      if (this.#credit >= TURN_MS) this.current = 1 - standing.leader;
    } else {
      standing.trials++;
      if (each < Math.min(...this.#recent)) [standing.leader, this.#recent] = [this.current, [each, each]];
      // Every trial is charged to the credit. If it won, the old leader is tried again once credit builds up.
      this.#credit -= this.#ms;
      this.current = standing.leader;
    }
    this.#ms = this.#samples = 0;
  }
}
