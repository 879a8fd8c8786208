// How long the last of many customers waits for one server, in an M/M/1 queue that starts empty.
import { defineSimulation } from 'ulam';

export default defineSimulation({
  name: 'Queue',
  params: { arrivalRate: 0.75, serviceRate: 1, customers: 500 },
  sample(rng, { arrivalRate, serviceRate, customers }) {
    let wait = 0;
    for (let i = 1; i < customers; i++) {
      const service = rng.exponential(1 / serviceRate);
      const gap = rng.exponential(1 / arrivalRate);
      // Lindley's recursion: a customer waits for whatever work is left on arrival.
      wait = Math.max(0, wait + service - gap);
    }
    return wait;
  },
});
