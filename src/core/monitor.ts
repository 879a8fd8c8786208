// Follows a run's samples in order: for its estimates under variance reduction, and to decide when it stops.
import { isStratified } from '../random/stream.js';
import { keepFinite } from '../stats/dataset.js';
import { type Design, Estimator, criticalValue, isPlain } from '../stats/estimator.js';
import type { Reduction } from '../stats/metrics.js';
import { MomentTree } from '../stats/moment-tree.js';
import { checkChoice } from '../support/check.js';
import { type Layout, columnNames } from '../support/layout.js';
import { type Steps, inChunks } from '../support/steps.js';
import { formatNumber } from '../support/text.js';
import type { Settings } from './options.js';
import type { Tolerance } from './reduction.js';

export interface Stop {
  /** Whether the tolerance was met before the cap. */
  converged: boolean;
  stopReason: string;
}

/** An earlier look would often stop on a variance that is too low. */
const FIRST_LOOK = 1024;
/** A variance that rests on fewer samples than this is not trusted. For a rare event, it is the count of events. */
const MIN_EVENTS = 30;
/** There may be only 32 hypercubes, and 64 replicates. */
const MIN_STRATIFIED_EVENTS = 4;
const [MIN_GROWTH, MAX_GROWTH] = [1.1, 4];
const LOOK_UNIT = 128;

export class Monitor {
  stop: Stop | undefined;
  readonly #settings: Settings;
  readonly #cap: number;
  readonly #firstOutput = new MomentTree();
  #estimators: Estimator[] = [];
  #controlColumn = -1;
  #count = 0;

  constructor(settings: Settings, cap: number) {
    this.#settings = settings;
    this.#cap = cap;
  }

  static isNeeded({ sampling, control, tolerance }: Settings): boolean {
    return sampling !== 'random' || control !== undefined || tolerance !== undefined;
  }

  /** Called with the first block, so that a wrong name is refused before much work is done. */
  begin(layout: Layout): void {
    const { control, sampling } = this.#settings;
    const names = columnNames(layout);
    if (control) this.#controlColumn = names.indexOf(checkChoice('control.output', control.output, names));
    if (this.#controlColumn === 0)
      throw new RangeError(
        `control.output must not be the first output, "${names[0]}", which is the one estimated.`,
      );
    const followed = sampling === 'random' && !control ? names.slice(0, 1) : names;
    this.#estimators = followed.map((_, column) => new Estimator(this.#designOf(column)));
  }

  *add(columns: Float64Array[]): Steps<void> {
    const { context, tolerance } = this.#settings;
    for (const [column, estimator] of this.#estimators.entries()) {
      const values = context.nanPolicy === 'omit' ? yield* keepFinite(columns[column]) : columns[column];
      const controls = this.#controlsOf(column, columns);
      yield* inChunks(values.length, (start, end) =>
        estimator.add(values.subarray(start, end), controls?.subarray(start, end)),
      );
    }
    if (tolerance) {
      yield* inChunks(columns[0].length, (start, end) =>
        this.#firstOutput.addValues(this.#count + start, columns[0].subarray(start, end)),
      );
    }
    this.#count += columns[0].length;
  }

  /** The count at which to look next, or the present count to stop. It depends on the samples alone. */
  nextLook(): number {
    const { tolerance, sampling } = this.#settings;
    if (!tolerance) return this.#cap;
    if (this.#count === 0) return Math.min(this.#cap, FIRST_LOOK * (isStratified(sampling) ? 2 : 1));
    const wanted = this.#judge(tolerance);
    // Sobol points are best balanced at powers of two.
    const growth = sampling === 'sobol' ? 2 : Math.min(MAX_GROWTH, Math.max(MIN_GROWTH, wanted));
    return wanted === 0
      ? this.#count
      : Math.min(this.#cap, LOOK_UNIT * Math.ceil((this.#count * growth) / LOOK_UNIT));
  }

  /** Undefined if the column's samples are independent and have no control. */
  reductionOf(column: number, columns?: Float64Array[]): Reduction | undefined {
    const design = this.#designOf(column);
    if (isPlain(design)) return undefined;
    return {
      design,
      estimate: this.#estimators[column].estimate(),
      controls: this.#controlsOf(column, columns),
    };
  }

  /** Records how things stand, and returns the factor by which the count should grow: 0 to stop. */
  #judge({ absolute, relative }: Required<Tolerance>): number {
    const { context, sampling } = this.#settings;
    const { mean, stdError, df, skew, support } = this.#estimators[0].estimate();
    const { count, m2, m4 } = this.#firstOutput.total();
    const halfWidth = df < 1 ? NaN : criticalValue(this.#designOf(0), { df, skew }, context).crit * stdError;
    const target = Math.max(absolute, relative * Math.abs(mean));
    const [width, goal] = [halfWidth, target].map((value) => formatNumber(value, 3));
    const say = (converged: boolean, stopReason: string, growth: number): number => {
      this.stop = { converged, stopReason };
      return growth;
    };
    if (!Number.isFinite(mean) || (count < this.#count && context.nanPolicy !== 'omit'))
      return say(false, 'The tolerance cannot be met, because some samples are not finite.', 0);
    const capped = `The cap of ${formatNumber(this.#cap)} samples came first`;
    // Pairs or a control may cancel all but a rare event, so the units must pass too.
    const unitsNeeded = isStratified(sampling) ? MIN_STRATIFIED_EVENTS : MIN_EVENTS;
    if (!((m2 / m4) * m2 >= MIN_EVENTS) || (!isPlain(this.#designOf(0)) && support < unitsNeeded))
      return say(
        false,
        `${capped}: too few samples differ from the rest for the error bar to be trusted.`,
        2,
      );
    if (halfWidth <= target)
      return say(true, `The half-width, ${width}, is within the tolerance of ${goal}.`, 0);
    const ratio = halfWidth / target || 2;
    return say(false, `${capped}: the half-width is ${width}, and the tolerance ${goal}.`, ratio * ratio);
  }

  #designOf(column: number): Design {
    const { sampling, control } = this.#settings;
    return { sampling, controlMean: column === this.#controlColumn ? undefined : control?.mean };
  }

  #controlsOf(column: number, columns?: Float64Array[]): Float64Array | undefined {
    return column === this.#controlColumn ? undefined : columns?.[this.#controlColumn];
  }
}
