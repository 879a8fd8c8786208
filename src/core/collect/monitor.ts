// Follows a run's samples in order: for its estimates under variance reduction, and to decide when it stops.
import type { BlockResult } from '../../backends/job.js';
import { isStratified } from '../../random/stream.js';
import { Categories, ShareSpread } from '../../stats/categories.js';
import { type Dataset, keepFinite } from '../../stats/dataset.js';
import {
  type Design,
  Estimator,
  FEW_STRATIFIED_UNITS,
  criticalValue,
  isPlain,
} from '../../stats/estimator.js';
import type { Reduction } from '../../stats/metric-input.js';
import { MomentTree } from '../../stats/moment-tree.js';
import { FEW_EVENTS } from '../../stats/events.js';
import { supportOf } from '../../stats/moments.js';
import { maskNulls } from '../../stats/nulls.js';
import { checkChoice, describe } from '../../support/check.js';
import { type OutputSamples, countLabels, nullSamples, samplesAt, sliceOf } from '../../support/columns.js';
import { type Layout, type OutputPlace, placesOf } from '../../support/layout.js';
import { type Steps, inChunks } from '../../support/steps.js';
import { formatNumber } from '../../support/text.js';
import type { Settings } from '../plan/options.js';
import type { OutputTally } from './output-tally.js';
import type { Tolerance } from '../plan/reduction.js';

export interface Stop {
  /** Whether the tolerance was met before the cap. */
  converged: boolean;
  stopReason: string;
}

/** The samples before the first check of the tolerance. With fewer, a run would often stop on too low a variance. */
const FIRST_LOOK = 1024;
const [MIN_GROWTH, MAX_GROWTH] = [1.1, 4];
const LOOK_UNIT = 128;

export class Monitor {
  stop: Stop | undefined;
  readonly #settings: Settings;
  readonly #cap: number;
  readonly #tally: OutputTally;
  readonly #firstOutput = new MomentTree();
  /** By key. An output gets one with its first sample that is not null. */
  readonly #followers = new Map<string, Estimator | ShareSpread>();
  #layout: Layout = [];
  #count = 0;

  constructor(settings: Settings, cap: number, tally: OutputTally) {
    this.#settings = settings;
    this.#cap = cap;
    this.#tally = tally;
  }

  static isNeeded({ sampling, control, tolerance }: Settings): boolean {
    return sampling !== 'random' || control !== undefined || tolerance !== undefined;
  }

  /** Called with each block, so that a wrong control is refused before much work is done. */
  check({ layout, columns = [] }: BlockResult): void {
    const { control } = this.#settings;
    if (!control) return;
    const places = placesOf(layout);
    const place = this.#controlIn(layout);
    if (place === places[0])
      throw new RangeError(
        `control.output must not be the first output, "${place.name}", which is the one estimated.`,
      );
    const mayBeInside = ({ name, path, unseen }: Layout[number]): unknown =>
      unseen && (path?.length === 0 || control.output.startsWith(name));
    if (!place && !layout.some(mayBeInside))
      checkChoice(
        'control.output',
        control.output,
        places.map(({ name }) => name),
      );
    const [label] = place ? countLabels(samplesAt(place, columns)).keys() : [null];
    if (label !== undefined)
      throw new TypeError(
        `control.output must be a number in every sample; got ${describe(label)} for ${describe(control.output)}.`,
      );
  }

  /** Takes the next samples, which the tally has counted. */
  *add(layout: Layout, columns: Float64Array[]): Steps<void> {
    const { sampling, control, tolerance } = this.#settings;
    this.#layout = layout;
    const places = placesOf(layout);
    const controls = columns[this.#controlIn(layout)?.column ?? -1];
    for (const place of sampling === 'random' && !control ? places.slice(0, 1) : places) {
      const { numberCount, texts } = this.#tally.of(place);
      if (numberCount === 0 && (!texts || sampling === 'random')) continue;
      let follower = this.#followers.get(place.key);
      if (!follower) {
        follower = texts ? new ShareSpread(sampling) : new Estimator(this.#designOf(place));
        this.#followers.set(place.key, follower);
        for (const nulls of nullSamples(this.#count)) yield* this.#feed(follower, nulls);
      }
      yield* this.#feed(
        follower,
        samplesAt(place, columns),
        place.name === control?.output ? undefined : controls,
      );
    }
    const { length } = columns[0];
    if (tolerance) {
      const first = samplesAt(places[0], columns);
      yield* inChunks(length, (start, end) =>
        this.#firstOutput.addValues(this.#count + start, maskNulls(sliceOf(first, start, end))),
      );
    }
    this.#count += length;
  }

  *#feed(follower: Estimator | ShareSpread, samples: OutputSamples, controls?: Float64Array): Steps<void> {
    if (follower instanceof ShareSpread)
      return yield* inChunks(samples.values.length, (start, end) =>
        follower.add(sliceOf(samples, start, end)),
      );
    const omits = this.#settings.context.nanPolicy === 'omit';
    const { values, tags } = omits
      ? { values: yield* keepFinite(maskNulls(samples)), tags: undefined }
      : samples;
    yield* inChunks(values.length, (start, end) =>
      follower.add(values.subarray(start, end), controls?.subarray(start, end), tags?.subarray(start, end)),
    );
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

  /** For an output with numbers. Undefined if its samples are independent and have no control. */
  reductionOf(place: OutputPlace, data: Dataset, columns?: Float64Array[]): Reduction | undefined {
    const design = this.#designOf(place);
    if (isPlain(design)) return undefined;
    const estimator = this.#followers.get(place.key) as Estimator;
    const estimate = estimator.estimate();
    // All its numbers may lie after the last whole unit.
    if (estimator.hasNulls && estimate.df < 0) estimate.mean = data.mean;
    const control = design.controlMean === undefined ? undefined : this.#controlIn(this.#layout);
    return { design, estimate, controls: control && columns?.[control.column] };
  }

  /** For text under a sampling mode. */
  spreadOf({ key }: OutputPlace): ShareSpread | undefined {
    const follower = this.#followers.get(key);
    return follower instanceof ShareSpread ? follower : undefined;
  }

  warnings(): string[] {
    const [first] = placesOf(this.#layout);
    if (!this.#settings.control || this.#tally.of(first).numberCount === this.#count) return [];
    return [
      `The control was not used for ${first.name}, because a control corrects only outputs that are a number in every sample.`,
    ];
  }

  /** Records how things stand, and returns the factor by which the count should grow: 0 to stop. */
  #judge({ absolute, relative }: Required<Tolerance>): number {
    const { context, sampling } = this.#settings;
    const [first] = placesOf(this.#layout);
    const { numberCount, texts } = this.#tally.of(first);
    const targetFor = (size: number): number => Math.max(absolute, relative * Math.abs(size));
    if (texts) {
      const [furthest] = new Categories(texts, context.confidence, this.spreadOf(first))
        .all()
        .map(({ label, share, low, high }) => ({
          label,
          halfWidth: (high - low) / 2,
          target: targetFor(share),
        }))
        .sort((a, b) => b.halfWidth / b.target - a.halfWidth / a.target);
      return this.#compare(furthest.halfWidth, furthest.target, ` for ${describe(furthest.label)}`);
    }
    if (numberCount === 0) return this.#goOn(`every sample of ${first.name} is null`, 2);
    const design = this.#designOf(first);
    const { mean, stdError, df, skew, support } = (this.#followers.get(first.key) as Estimator).estimate();
    const moments = this.#firstOutput.total();
    if (
      (df >= 0 && !Number.isFinite(mean)) ||
      (moments.count < numberCount && context.nanPolicy !== 'omit')
    ) {
      this.stop = {
        converged: false,
        stopReason: 'The tolerance cannot be met, because some samples are not finite.',
      };
      return 0;
    }
    // Pairs or a control may cancel all but a rare event, so the units must pass too.
    const unitsNeeded = isStratified(sampling) ? FEW_STRATIFIED_UNITS : FEW_EVENTS;
    if (supportOf(moments) < FEW_EVENTS || (!isPlain(design) && support < unitsNeeded))
      return this.#goOn('too few samples differ from the rest for the error bar to be trusted', 2);
    const halfWidth = df < 1 ? NaN : criticalValue(design, { df, skew }, context).crit * stdError;
    return this.#compare(halfWidth, targetFor(mean));
  }

  #compare(halfWidth: number, target: number, subject = ''): number {
    const [width, goal] = [halfWidth, target].map((value) => formatNumber(value, 3));
    const ratio = halfWidth / target || 2;
    if (!(halfWidth <= target))
      return this.#goOn(`the half-width${subject} is ${width}, and the tolerance ${goal}`, ratio * ratio);
    this.stop = {
      converged: true,
      stopReason: `The half-width${subject}, ${width}, is within the tolerance of ${goal}.`,
    };
    return 0;
  }

  /** Asks for more samples, and records the reason to report if the cap allows none. */
  #goOn(reason: string, growth: number): number {
    this.stop = {
      converged: false,
      stopReason: `The cap of ${formatNumber(this.#cap)} samples came first: ${reason}.`,
    };
    return growth;
  }

  #designOf({ name, key }: OutputPlace): Design {
    const { sampling, control } = this.#settings;
    const follower = this.#followers.get(key);
    const isCorrected = name !== control?.output && !(follower instanceof Estimator && follower.hasNulls);
    return { sampling, controlMean: isCorrected ? control?.mean : undefined };
  }

  #controlIn(layout: Layout): OutputPlace | undefined {
    const { control } = this.#settings;
    return control && placesOf(layout).find(({ name }) => name === control.output);
  }
}
