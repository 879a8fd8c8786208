import { type SourceContents, callCopy } from '../../backends/runners/sent-runner.js';
import type { Parcel } from '../../compiler/parcel/parcel.js';
import { unpack } from '../../compiler/parcel/unpack.js';
import { isSameTree } from '../../compiler/parcel/watch.js';
import { Refusal } from '../../compiler/source/refusal.js';
import { createRng } from '../../random/stream.js';
import { type Call, callModel } from '../model/model.js';

const TRIAL_SAMPLES = 8;
const FAILED = Symbol('failed');

async function outcomeOf(sample: () => unknown): Promise<unknown> {
  try {
    return await sample();
  } catch {
    return FAILED;
  }
}

/** A helper that was given a value from the model's `uses` may have meant another variable of the same name. */
export async function tryCopy(parcel: Parcel, call: Call): Promise<void> {
  // Where no copy can be made, workers say why.
  const copy = await unpack<SourceContents>(structuredClone(parcel)).catch(() => undefined);
  for (let i = 0; copy && i < TRIAL_SAMPLES; i++) {
    const found = await outcomeOf(() => callCopy(copy.root, createRng(0, i)));
    try {
      copy.audit();
    } catch {
      // The copy changed its state, so workers will refuse the model. A call would change the original too.
      return;
    }
    const expected = await outcomeOf(() => callModel(call, createRng(0, i)));
    if (Object.is(found, expected) || isSameTree(found, expected)) continue;
    throw new Refusal(
      'a copy of it gave another value, so a helper may mean something else by a name in `uses`',
      'give that helper its own list, as in `payoff.uses = () => [STRIKE]`',
    );
  }
}
