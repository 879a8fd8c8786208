// Computes one output of a model for any range of samples, for analyses that combine samples of several runs.
import type { Block, BlockResult, SampleFailure } from '../backends/job.js';
import { collectSamples } from '../core/collect/collect.js';
import type { Sampler } from '../core/execute/request.js';
import { sample } from '../core/execute/sample.js';
import { type Loaded, load } from '../core/place/variants.js';
import type { Plan } from '../core/plan/plan.js';
import { describeOutputs } from '../core/result/describe-outputs.js';
import { type Whereabouts, whereaboutsOf } from '../core/result/reason.js';
import { Rng } from '../random/rng.js';
import type { MetricInput } from '../stats/metric-input.js';
import { countLabels, samplesAt } from '../support/columns.js';
import { placesOf } from '../support/layout.js';
import { finishPaced } from '../support/steps.js';
import type { Stop } from '../core/collect/monitor.js';
import { type Study, refuseText } from './study.js';

/** 8 MB for each column. */
const CHUNK = 1 << 20;
/** This many failures in each block are repeated as plain JavaScript, in case only the compiled code fails. */
const DIAGNOSED = 8;

export function chunksOf({ start, end }: Block): Block[] {
  return Array.from({ length: Math.ceil((end - start) / CHUNK) }, (_, i) => ({
    start: start + i * CHUNK,
    end: Math.min(end, start + (i + 1) * CHUNK),
  }));
}

export function refuseNull(subject: string): never {
  throw new TypeError(
    `This analysis needs a number in every sample, but ${subject} is null in some. Choose another output, or return a number there.`,
  );
}

/** With this, a sample that fails gives NaN, and does not end the run. */
export interface Leniency {
  /** What a null counts as. */
  nullValue: number;
  onFailure(failure: SampleFailure): void;
}

export class Evaluator {
  /** Where its latest range was computed. */
  whereabouts: Whereabouts | undefined;
  readonly #study: Study;
  readonly #plan: Plan;
  readonly #leniency: Leniency | undefined;
  #loaded: Loaded | undefined;

  constructor(study: Study, plan: Plan, leniency?: Leniency) {
    this.#study = study;
    this.#plan = plan;
    this.#leniency = leniency;
  }

  async valuesAt(range: Block): Promise<Float64Array> {
    const loaded = (this.#loaded ??= await load(this.#plan));
    const values = new Float64Array(range.end - range.start);
    const additions = this.#leniency ? { recordsFailures: true } : {};
    const accept = (block: BlockResult): void =>
      this.#read(block, values.subarray(block.start - range.start, block.end - range.start));
    const sampled = await this.#study.counting((onProgress) => {
      const plan = { ...this.#plan, n: values.length, settings: { ...this.#plan.settings, onProgress } };
      return sample(plan, loaded, (sampler) => sampler(range, additions, accept));
    });
    this.#study.warn(...sampled.warnings);
    this.whereabouts = whereaboutsOf(sampled, loaded.variants[0]);
    return values;
  }

  /** Whether the first sample, as plain JavaScript, takes more than this many words. Call it after `valuesAt`. */
  async drawsBeyond(words: number): Promise<boolean> {
    const { plain, stream } = this.#loaded!.variants[0].request;
    const [used, fresh] = [new Rng(stream), new Rng(stream)];
    for (const rng of [used, fresh]) rng.seek(0);
    try {
      await plain(used);
    } catch {
      // A sample that throws may still have taken words.
    }
    for (let i = 0; i < words; i++) fresh.uint32();
    return used.uint32() !== fresh.uint32();
  }

  #read({ start, layout, columns = [], failures = [] }: BlockResult, values: Float64Array): void {
    const leniency = this.#leniency;
    if (failures.length < values.length) {
      const places = placesOf(layout);
      const isUnseen =
        leniency &&
        layout.some(({ unseen }) => unseen) &&
        !places.some(({ name }) => name === this.#study.output);
      if (isUnseen) values.fill(leniency.nullValue);
      else {
        const place = places[this.#study.placeOf(places.map(({ name }) => name))];
        const samples = samplesAt(place, columns);
        values.set(samples.values);
        for (const label of countLabels(samples).keys()) {
          if (label !== null) refuseText(place.name);
          if (!leniency) refuseNull(this.#study.subject);
          samples.tags?.forEach((tag, i) => tag > 0 && (values[i] = leniency.nullValue));
        }
      }
    }
    failures.forEach((failure, i) => {
      values[failure.sampleIndex - start] = NaN;
      if (i < DIAGNOSED) leniency?.onFailure(this.#loaded!.variants[0].withCause(failure));
    });
  }
}

/** Passes values that come from a model's samples through the stats engine, under the plan's sampling mode and tolerance. */
export async function summariseValues(
  plan: Plan,
  valuesAt: (range: Block) => Float64Array | Promise<Float64Array>,
): Promise<{ input: MetricInput; count: number; stop: Stop | undefined }> {
  const layout = [{ name: 'the estimate' }];
  const context = { ...plan.settings.context, percentiles: [], bootstrap: undefined };
  const settings = { ...plan.settings, context, keepResults: false, control: undefined, engine: undefined };
  const sampler: Sampler = async (range, _, accept) => {
    for (const chunk of chunksOf(range)) accept({ ...chunk, layout, columns: [await valuesAt(chunk)] });
  };
  const collected = await collectSamples(sampler, plan.n, settings);
  const [{ input }] = await finishPaced(
    describeOutputs(collected, { ...plan, settings }, new Map()),
    settings.signal,
  );
  return { input, count: collected.count, stop: collected.monitor?.stop };
}
