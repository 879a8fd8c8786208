// The run that crash.test.js disturbs. It adds levels and samples over several rounds, and some samples fail.
import { defineMultilevel } from 'ulam/mlmc';

export const model = defineMultilevel({
  name: 'Victim',
  async sample(rng, _, { fineStep, coarseStep }) {
    const x = rng.normal();
    if (rng.bernoulli(0.03)) throw new Error(`No luck at ${x}.`);
    const at = (step) => [x + step * Math.abs(x), x * step];
    return { fine: at(fineStep), coarse: at(coarseStep) };
  },
});

export const OPTIONS = { rmse: 0.05, seed: 7, backend: 'sequential', compile: false };
