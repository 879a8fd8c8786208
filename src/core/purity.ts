import { type Purity, examine } from '../compiler/purity/warnings.js';
import { createRng } from '../random/stream.js';
import { portableSource } from '../support/portable.js';
import { EXTERNAL, LEVEL, type Model, subjectOf } from './model.js';

const TRIAL_SAMPLES = 4;

/** Only a trial shows whether a default such as `random = Math.random` is ever used. */
function callsRandom(model: Model, params: object): boolean {
  const original = Reflect.get(Math, 'random') as () => number;
  let isCalled = false;
  Reflect.set(Math, 'random', () => ((isCalled = true), original()));
  try {
    for (let i = 0; i < TRIAL_SAMPLES && !isCalled; i++)
      Promise.resolve(model.singleSimulation(createRng(0, i), params, model[LEVEL])).catch(() => undefined);
  } catch {
    // The run itself reports a sample that fails.
  } finally {
    Reflect.set(Math, 'random', original);
  }
  return isCalled;
}

/** For a model that runs as plain JavaScript. One that compiles has shown that it repeats. */
export function purityOf(model: Model, params: object): Purity | undefined {
  if (model[EXTERNAL] || portableSource(model.singleSimulation)) return undefined;
  return examine(subjectOf(model), params, () => callsRandom(model, params));
}
