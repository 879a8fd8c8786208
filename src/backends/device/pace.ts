const FIRST_SIZE = 4;
const MAX_GROWTH = 8;
const TARGET_MS = 50;
const MAX_TARGET_MS = 400;
/** Enough for about 200,000 draws. */
const FIRST_FUEL = 1 << 22;

/** How much one kernel's batches on one device may do, so that each is short. */
export class Pace {
  fuel = FIRST_FUEL;
  /** Falls when memory runs out. */
  ceiling = Infinity;
  readonly #fixedSize: number | undefined;
  #size = FIRST_SIZE;
  #shortestMs = Infinity;

  constructor(fixedSize: number | undefined) {
    this.#fixedSize = fixedSize;
  }

  get size(): number {
    return Math.max(1, Math.floor(Math.min(this.#fixedSize ?? this.#size, this.ceiling)));
  }

  record(count: number, ms: number): void {
    this.#shortestMs = Math.min(this.#shortestMs, ms);
    // No batch is quicker than one sample, so long samples need a longer target to fill the device at all.
    const target = Math.min(MAX_TARGET_MS, Math.max(TARGET_MS, 4 * this.#shortestMs));
    this.#size = Math.min(Math.max(this.#size, MAX_GROWTH * count), (count * target) / Math.max(ms, 0.01));
  }

  /** Earlier timings were of samples that were cut short. */
  refuel(fuel: number): void {
    this.fuel = Math.max(this.fuel, fuel);
    this.#size = FIRST_SIZE;
    this.#shortestMs = Infinity;
  }
}
