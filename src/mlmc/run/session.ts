// One run and its store: what is checked before the first write, and how samples are added.
import { isDeviceBackend } from '../../backends/device/backend.js';
import { TARGETS } from '../../compiler/device/targets.js';
import { STREAM_VERSION, type SamplingPlan } from '../../core/plan/plan.js';
import { createPacer } from '../../support/steps.js';
import { type Copy, refuseSource, usableChunks } from '../copy/survey.js';
import type { AnyDefinition } from '../definition.js';
import type { Sums } from '../estimate/tally.js';
import type { MemoryStore } from '../memory-store.js';
import { checkFormats, plainFormat, sameFormats, totalSize } from '../quantities/format.js';
import { sliceChunk } from '../quantities/view.js';
import type { Outcomes, QuantityFormat, SampleChunk, SampleSource, SampleStore } from '../store.js';
import type { Ladder } from './ladder.js';
import { type Notes, checkSameRun, encode, modelHash, nameInNotes, readNotes, refuseStore } from './notes.js';
import { GOAL_OPTIONS, type MultilevelOptions, pick } from './options.js';
import { Samplers } from './samplers.js';

/** A solver may not repeat to the last bit, nor may another GPU. */
const REPEAT_TOLERANCE = { f64: 1e-6, f32: 1e-3 };
/** These show both sides of the model, and are the cheapest. */
const REPEATED_LEVELS = 2;

export class Session {
  readonly store: SampleStore;
  readonly ladder: Ladder;
  readonly samplers: Samplers;
  readonly #isRemote: boolean;
  readonly #notes: Notes;
  readonly #formats: QuantityFormat[] | undefined;

  /** `plan` has the prepared parameters, and `params` the given ones. */
  constructor(
    definition: AnyDefinition,
    options: MultilevelOptions,
    plan: SamplingPlan,
    params: object,
    ladder: Ladder,
    store: SampleStore,
    copy: Copy | undefined,
  ) {
    const { backend } = plan.settings;
    this.store = store;
    this.ladder = ladder;
    this.samplers = new Samplers(definition, plan, ladder);
    this.#isRemote = backend !== 'auto' && backend.isRemote === true;
    this.#formats = checkFormats(definition.quantities);
    this.#notes = {
      simulationName: nameInNotes(plan.model.name, copy),
      model: options.store ? modelHash(definition) : '',
      params: options.store ? params : {},
      seed: plan.seed,
      streamVersion: STREAM_VERSION,
      precision: isDeviceBackend(backend) ? TARGETS[backend.language].precision : 'f64',
      resolutions: store.levels.slice(0, ladder.height).map((_, level) => ladder.resolution(level)),
      goal: pick(options, GOAL_OPTIONS),
      hasTarget: options.target !== undefined,
      ...(copy && { copy }),
    };
  }

  /** How many of a level's first samples are copies. */
  copied(level: number): number {
    return this.#notes.copy?.counts[level] ?? 0;
  }

  /** Throws, with the store untouched, unless this run would have given its samples. */
  async checkStore(acceptModel: boolean): Promise<void> {
    const { store } = this;
    const stored = readNotes(store);
    if (!stored) return;
    checkSameRun(
      store,
      { ...stored, resolutions: stored.resolutions.slice(0, store.levels.length) },
      this.#notes,
      acceptModel,
    );
    if (store.quantities && this.#formats && !sameFormats(store.quantities, this.#formats))
      refuseStore(store, 'its quantities are not those of the model');
    // On a cluster, every look at the store would mean a wait in the queue.
    if (this.#isRemote) return;
    for (const level of store.levels.slice(0, REPEATED_LEVELS).keys()) {
      const first = this.#firstOwn(level);
      if (first) await this.#checkRepeats(level, first);
    }
  }

  /** A model without `quantities` takes the source's, so one sample must show that its results are of their size. */
  async checkSource(source: SampleSource): Promise<void> {
    if (this.#formats || this.#isRemote || this.store.quantities) return;
    const size = totalSize(source.quantities ?? []);
    const sampler = await this.samplers.create(0);
    await sampler.compute({ start: 0, end: 1 }, ({ chunk }) => {
      if (chunk && chunk.fine.length !== size)
        refuseSource(source, `its results are of size ${size}, and the model's of size ${chunk.fine.length}`);
    });
  }

  /** Adds those of the source's samples that the store lacks, so it also finishes a copy that was interrupted. */
  async copy(source: SampleSource, signal: AbortSignal): Promise<void> {
    const { store } = this;
    const counts = this.#notes.copy?.counts ?? [];
    const pace = createPacer(signal);
    counts.forEach((count, level) => this.schedule(level, Math.max(1, count)));
    if (!store.quantities) store.setQuantities(source.quantities ?? []);
    for (const [level, count] of counts.entries()) {
      if (store.levels[level].collected >= count) continue;
      for (const chunk of usableChunks(source, level)) {
        const [had, { length }] = [store.levels[level].collected - chunk.indices[0], chunk.indices];
        if (had < length)
          store.add(level, { chunk: sliceChunk(chunk, had, length), failures: [], seconds: 0 });
        await pace();
      }
    }
  }

  schedule(level: number, scheduled: number): void {
    const { store, ladder } = this;
    this.#notes.resolutions[level] = ladder.resolution(level);
    const notes = encode(this.#notes);
    if (notes !== store.notes) store.setNotes(notes);
    if (scheduled > (store.levels[level]?.scheduled ?? 0))
      store.schedule(level, { parameters: ladder.numbers(level), cost: ladder.cost(level), scheduled });
  }

  add(level: number, outcomes: Outcomes): void {
    if (outcomes.chunk) this.#checkSize(level, outcomes.chunk.fine.length);
    this.store.add(level, outcomes);
  }

  /** For a store in memory that keeps no samples. */
  addCount(level: number, { width, count }: Sums, seconds: number): void {
    this.#checkSize(level, width);
    (this.store as MemoryStore).addCount(level, count, seconds);
  }

  #checkSize(level: number, size: number): void {
    const formats = this.store.quantities ?? this.#formats ?? [plainFormat(size)];
    if (totalSize(formats) !== size) {
      const source = this.#formats ? 'as its quantities have' : 'as on other levels';
      throw new RangeError(
        `sample must return ${totalSize(formats)} numbers on each side, ${source}; got ${size} on level ${level}.`,
      );
    }
    if (!this.store.quantities) this.store.setQuantities(formats);
  }

  #firstOwn(level: number): SampleChunk | undefined {
    for (const chunk of this.store.chunks(level)) {
      const row = chunk.indices.findIndex((index) => index >= this.copied(level));
      if (row >= 0) return sliceChunk(chunk, row, row + 1);
    }
    return undefined;
  }

  /** The model's text cannot show a change in a file that it imports, or in a solver that it calls. */
  async #checkRepeats(level: number, { indices: [index], fine, coarse }: SampleChunk): Promise<void> {
    const stored = [...fine, ...coarse].map(([value]) => value);
    const slack =
      REPEAT_TOLERANCE[this.#notes.precision] * stored.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    const sampler = await this.samplers.create(level);
    await sampler.compute({ start: index, end: index + 1 }, ({ chunk, failures }) => {
      const sample = `sample ${index} of level ${level}`;
      if (!chunk) refuseStore(this.store, `${sample} was collected, and now fails (${failures[0].message})`);
      const found = [...chunk.fine, ...chunk.coarse].map(([value]) => value);
      if (found.length !== stored.length)
        refuseStore(this.store, `${sample} had ${fine.length} numbers, and now has ${chunk.fine.length}`);
      const at = stored.findIndex((value, i) => Math.abs(value - found[i]) > slack);
      if (at >= 0)
        refuseStore(
          this.store,
          `the model has changed, for ${sample} was ${stored[at]}, and is now ${found[at]}`,
        );
    });
  }
}
