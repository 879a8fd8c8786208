// Decides, as a job's blocks arrive, whether its native kernel would save more time than it takes to build.
import { NATIVE } from '../../compiler/targets.js';
import type { Block, Job, NativeRequest } from '../job.js';
import type { KernelAddon } from './addon.js';
import { entryFor } from './entry.js';

/** A native kernel saves about half of the work. */
const REPAYS_MS = 2 * NATIVE.startMs.cold;
/** Before this, the pace of a run says little. */
const TRIAL_MS = 150;

export interface BuildWatch {
  /** Takes each block of the range. */
  record(block: Block): void;
  addon(): KernelAddon | undefined;
}

/**
 * Earlier ranges count too, so that many short runs come to build a kernel. Our own workers must not call this, since a
 * worker cannot end a build when it is itself ended.
 */
export async function watchForBuild(
  { native }: Job,
  range: Block,
  signal?: AbortSignal,
): Promise<BuildWatch | undefined> {
  if (!native) return undefined;
  const entry = await entryFor(native.kernel.source);
  if (native.isRequired) await entry.require(signal);
  entry.look();
  const started = performance.now();
  let done = 0;
  function record({ start, end }: Block): void {
    if (entry.addon) return;
    const now = performance.now();
    done += end - start;
    entry.countUntil(started, now);
    const leftMs = now - started < TRIAL_MS ? 0 : ((now - started) * (range.end - range.start - done)) / done;
    if (entry.forgoneMs + leftMs >= REPAYS_MS) entry.buildInBackground();
  }
  return { record, addon: () => entry.addon };
}

/** Why there is no native kernel, if the work would have repaid one. */
export async function failedBuildOf({ kernel }: NativeRequest): Promise<string | undefined> {
  const { forgoneMs, problem } = await entryFor(kernel.source);
  return forgoneMs >= REPAYS_MS ? problem : undefined;
}
