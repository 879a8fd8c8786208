import { isSameTree } from '../../compiler/parcel/watch.js';
import { type Purity, examine } from '../../compiler/purity/warnings.js';
import { createRng } from '../../random/stream.js';
import { portableSource } from '../../support/portable.js';
import { EXTERNAL, type Call, callModel, subjectOf } from '../model/model.js';

const TRIAL_SAMPLES = 8;
/** A slow model is tried on fewer. */
const TRIAL_MS = 20;

/** Computes a few samples twice. An asynchronous model most likely acts on the world, so it is not tried. */
function failsToRepeat(call: Call): boolean {
  if (Reflect.get(call.model.singleSimulation, Symbol.toStringTag) === 'AsyncFunction') return false;
  const sample = (index: number): unknown => callModel(call, createRng(0, index));
  const end = performance.now() + TRIAL_MS;
  try {
    for (let i = 0; i === 0 || (i < TRIAL_SAMPLES && performance.now() < end); i++) {
      const first = sample(i);
      if (first instanceof Promise) {
        first.catch(() => undefined);
        return false;
      }
      if (!isSameTree([first], [sample(i)])) return true;
    }
  } catch {
    // The run itself reports a sample that fails.
  }
  return false;
}

/** For a model that runs as plain JavaScript. One that compiles has shown that it repeats. */
export function purityOf(call: Call): Purity | undefined {
  const { model, params } = call;
  if (model[EXTERNAL] || portableSource(model.singleSimulation)) return undefined;
  return examine(subjectOf(call), params, () => failsToRepeat(call));
}
