// Times one model in one way. Each needs a process of its own, or V8 would see two kinds of `rng` at each draw.
import { closeWorkers } from 'ulam';
import { timed } from '../measure.mjs';
import { rng } from './math-random-rng.mjs';

const ROUNDS = 3;

/** Adds up every output, so that none can be optimised away, and gives the mean of the first. */
function bareLoop(model, n) {
  const params = model.defaults;
  const totals = new Float64Array(64);
  for (let i = 0; i < n; i++) {
    const value = model.singleSimulation(rng, params);
    if (typeof value !== 'object') totals[0] += +value;
    else {
      let column = 0;
      for (const name in value) {
        const output = value[name];
        if (typeof output !== 'object') totals[column++] += +output;
        else for (let k = 0; k < output.length; k++) totals[column++] += output[k];
      }
    }
  }
  return { mean: totals[0] / n };
}

/**
 * The best time of `n` samples, or of as many as take about `seconds`. Without `options` for `run`, it times the
 * bare loop.
 */
export async function time(url, { n, seconds, options }) {
  const { default: model } = await import(url);
  const run = (count) =>
    timed(() => (options ? model.run(count, { seed: 1, ...options }) : bareLoop(model, count)))();
  if (n === undefined) {
    // The first run of a size may also start workers or compile.
    const secondsOf = async (count) => Math.min((await run(count)).seconds, (await run(count)).seconds);
    let taken;
    for (n = 100; (taken = await secondsOf(n)) < seconds / 3;) n *= 4;
    n = Math.ceil((n * seconds) / taken);
  }
  let best = await run(n);
  for (let round = 0; round < ROUNDS; round++) {
    const next = await run(n);
    if (next.seconds < best.seconds) best = next;
  }
  await closeWorkers();
  const { mean, stdError, metadata } = best.value.columns
    ? { ...best.value.columns[0], metadata: best.value.metadata }
    : best.value;
  return { n, seconds: best.seconds, mean, stdError, kernel: metadata?.kernel };
}
