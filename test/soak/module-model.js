import { defineSimulation } from 'ulam';

const bend = (x) => x / (1 + x * x);

export default defineSimulation({
  module: { url: import.meta.url },
  params: { scale: 1 },
  sample: (rng, { scale }) => scale * bend(rng.normal()),
});
