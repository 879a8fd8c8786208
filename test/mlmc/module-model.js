import { defineMultilevel } from '../../dist/mlmc.js';

const shift = (x, step) => x + step * x * x;

export default defineMultilevel({
  module: { url: import.meta.url },
  async sample(rng, _, { fineStep, coarseStep }) {
    const x = await rng.normal();
    if (x > 2) throw new Error('too high');
    return { fine: [shift(x, fineStep), x], coarse: [shift(x, coarseStep), x] };
  },
});
