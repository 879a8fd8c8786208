// What one thread knows of one native kernel: whether it is loaded, being built, or not to be had.
import type { NativeKernel } from '../../compiler/native/emit.js';
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { LruCache } from '../../support/lru-cache.js';
import type { KernelAddon } from './addon.js';
import { KernelCache } from './cache.js';
import type { InstructionSet } from './toolchain.js';

/** The time between checks of the cache, for a kernel that another thread or process may be building. */
const LOOK_MS = 100;
const KNOWN_KERNELS = 300;

export class NoNativeKernel extends BackendUnavailableError {
  constructor(cause: string) {
    super(`native is true, but there is no native kernel, because ${cause}.`);
  }
}

export class NativeEntry {
  addon: KernelAddon | undefined;
  /** Why the kernel cannot be built or loaded. */
  problem: string | undefined;
  /** The time that runs of the kernel have taken without it. */
  forgoneMs = 0;
  readonly #source: NativeKernel['source'];
  readonly #cache: KernelCache | undefined;
  readonly #path: string = '';
  #lookedAt = -Infinity;
  #countedUntil = 0;
  #isBuilding = false;
  #required: Promise<unknown> = Promise.resolve();

  constructor(source: NativeKernel['source'], cache: KernelCache | string) {
    this.#source = source;
    if (typeof cache === 'string') this.problem = cache;
    else [this.#cache, this.#path] = [cache, cache.pathOf(source)];
  }

  get instructionSet(): InstructionSet | undefined {
    return this.#cache?.toolchain.instructionSet;
  }

  /** Loads the kernel, if it has appeared in the cache. */
  look(isUrgent = false): KernelAddon | undefined {
    if (this.addon || this.problem || (!isUrgent && performance.now() - this.#lookedAt < LOOK_MS))
      return this.addon;
    this.#lookedAt = performance.now();
    try {
      this.addon = this.#cache?.load(this.#path);
    } catch (error) {
      this.problem = messageOf(error);
    }
    return this.addon;
  }

  /** Adds to `forgoneMs`. Runs may overlap, and no time counts twice. */
  countUntil(started: number, now: number): void {
    this.forgoneMs += now - Math.max(started, this.#countedUntil);
    this.#countedUntil = now;
  }

  distrust(problem: string): void {
    [this.addon, this.problem] = [undefined, problem];
  }

  buildInBackground(): void {
    if (this.#isBuilding || this.look(true) || this.problem) return;
    this.#isBuilding = true;
    this.#build({ isBackground: true }).catch((error: unknown) => (this.problem = messageOf(error)));
  }

  /** Builds the kernel if need be, or rejects with the reason why it cannot be had. */
  async require(signal?: AbortSignal): Promise<void> {
    // The levels of a multilevel run ask at once. If the first one's build fails or is aborted, the next tries its own.
    const attempt = this.#required.then(async () => {
      if (!this.look(true) && !this.problem) await this.#build({ signal });
    });
    this.#required = attempt.catch(() => undefined);
    await attempt.catch((error: unknown) => {
      signal?.throwIfAborted();
      throw new NoNativeKernel(messageOf(error));
    });
    if (!this.addon) throw new NoNativeKernel(this.problem ?? 'it has gone from the cache');
  }

  async #build(options: { isBackground?: boolean; signal?: AbortSignal }): Promise<void> {
    const { buildKernel } = await import('./build.js');
    await buildKernel(this.#cache as KernelCache, this.#source, options);
    this.look(true);
  }
}

let known:
  { settings: string; cache: Promise<KernelCache | string>; entries: LruCache<NativeEntry> } | undefined;

export async function entryFor(source: NativeKernel['source']): Promise<NativeEntry> {
  const { ULAM_CC, ULAM_INSTRUCTION_SET, ULAM_NATIVE_CACHE } = globalThis.process?.env ?? {};
  const settings = [ULAM_CC, ULAM_INSTRUCTION_SET, ULAM_NATIVE_CACHE].join('\n');
  if (known?.settings !== settings)
    known = { settings, cache: KernelCache.open().catch(messageOf), entries: new LruCache(KNOWN_KERNELS) };
  const { entries } = known;
  const cache = await known.cache;
  return entries.get(source.settings + source.kernel, () => new NativeEntry(source, cache));
}
