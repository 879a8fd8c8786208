// A kind of run: what the settings ask for now, and the latest result.
import { type ReadonlySignal, batch, computed, signal } from '@preact/signals';
import type { Engine } from '../engine/engine.js';
import type { JobName } from '../engine/kept.js';
import { type RequestOf, type ResultOf, messageOf } from '../engine/protocol.js';
import { capitalised, duration, whole } from '../format.js';
import { activity, perform, status, stop } from './activity.js';
import { log } from './log.js';
import { type Attempt, derived } from './settings.js';

interface JobDefinition<Name extends JobName> {
  name: Name;
  engine: Engine;
  request(): RequestOf<Name>;
  /** The status after a failure, where a bare "Failed" would be taken for that of the run before it. */
  failedStatus?: string;
  /** Whether it is quick and safe enough to start without being asked. */
  isQuick(request: RequestOf<Name>): boolean;
}

export interface Finished<Name extends JobName> {
  request: RequestOf<Name>;
  result: ResultOf<Name>;
}

export class Job<Name extends JobName = JobName> {
  readonly name: Name;
  readonly engine: Engine;
  readonly request: ReadonlySignal<Attempt<RequestOf<Name>>>;
  readonly finished = signal<Finished<Name> | undefined>(undefined);
  readonly #failure = signal<{ key: string; message: string } | undefined>(undefined);
  readonly #definition: JobDefinition<Name>;
  readonly #key = computed(() => JSON.stringify(this.request.value));
  readonly #finishedKey = signal('');
  /** Of a run that has not finished, so that one that was stopped or failed does not start itself again. */
  readonly #triedKey = signal('');

  constructor(definition: JobDefinition<Name>) {
    this.#definition = definition;
    this.name = definition.name;
    this.engine = definition.engine;
    this.request = derived(definition.request);
  }

  get title(): string {
    return capitalised(this.name);
  }

  get isRunning(): boolean {
    return activity.value?.name === this.title;
  }

  /** Whether a run of the present settings is under way. */
  get isUpdating(): boolean {
    return this.isRunning && this.#triedKey.value === this.#key.value;
  }

  /** Whether the result is that of the present settings. */
  get isCurrent(): boolean {
    return this.#finishedKey.value === this.#key.value;
  }

  /** Why the present settings gave no result. */
  get failure(): string | undefined {
    const { key, message } = this.#failure.value ?? {};
    return key === this.#key.value ? message : undefined;
  }

  get isQuick(): boolean {
    const { value: request } = this.request.value;
    return request !== undefined && this.#definition.isQuick(request);
  }

  get wantsToStart(): boolean {
    return this.isQuick && !this.isCurrent && this.#triedKey.value !== this.#key.value;
  }

  /** Resolves to whether it finished. */
  async run(extra?: Partial<RequestOf<Name>>): Promise<boolean> {
    const { value: request } = this.request.value;
    if (request === undefined) return false;
    const key = (this.#triedKey.value = this.#key.value);
    this.#failure.value = undefined;
    try {
      const result = await perform(this.title, (options) =>
        this.engine.call(this.name, { ...request, ...extra }, options),
      );
      if (result) this.#finish({ request, result }, key);
      return result !== undefined;
    } catch (error) {
      this.#failure.value = { key, message: messageOf(error) };
      status.value = this.#definition.failedStatus ?? status.value;
      log(`${this.title}: ${messageOf(error)}`, { isProblem: true });
      return false;
    }
  }

  clear(): void {
    if (this.isRunning) stop();
    batch(() => {
      this.finished.value = this.#failure.value = undefined;
      this.#finishedKey.value = this.#triedKey.value = '';
    });
  }

  #finish(finished: Finished<Name>, key: string): void {
    const { request, result } = finished as Finished<JobName>;
    const { samples, seconds, reason, warnings = [] } = result.facts;
    batch(() => {
      this.finished.value = finished;
      this.#finishedKey.value = key;
      this.#triedKey.value = '';
      log(
        `${this.title}: ${whole(samples)} samples with seed ${request.seed} in ${duration(seconds)}. ${reason}`,
      );
      for (const warning of warnings) log(warning, { isProblem: true });
    });
  }
}
