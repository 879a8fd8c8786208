// node examples/queue.mjs
import queue from './models/queue.mjs';

const result = await queue.run(50_000, { seed: 1 });

// By the last customer the queue has forgotten its empty start, so the steady-state formulas apply.
const { arrivalRate, serviceRate } = queue.defaults;
const load = arrivalRate / serviceRate;
const spareRate = serviceRate - arrivalRate;

console.log(`One server, busy ${100 * load}% of the time`);
console.log(`Mean wait: ${result.mean.toFixed(2)} (known: ${(load / spareRate).toFixed(2)})`);
for (const minutes of [0, 10]) {
  const chance = result.probabilityAbove(minutes);
  const known = load * Math.exp(-spareRate * minutes);
  console.log(`Chance of a wait over ${minutes} minutes: ${chance.toFixed(3)} (known: ${known.toFixed(3)})`);
}
