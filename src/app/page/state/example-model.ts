export const EXAMPLE_MODEL = `import { defineSimulation } from 'ulam';

// Draw only from rng. Return a number, or a record.
export default defineSimulation({
  name: 'Asian call',
  params: { strike: 100, rate: 0.05, vol: 0.2, days: 252 },
  sample(rng, { strike, rate, vol, days }) {
    const drift = (rate - (vol * vol) / 2) / days;
    const shock = vol / Math.sqrt(days);
    let price = 100;
    let sum = 0;
    for (let day = 0; day < days; day++) {
      price *= Math.exp(drift + shock * rng.normal());
      sum += price;
    }
    const gain = Math.max(sum / days - strike, 0);
    return { payoff: Math.exp(-rate) * gain, paid: gain > 0 };
  },
});
`;

export const EXAMPLE_WITH_INPUTS = `import { defineSimulation } from 'ulam';
import { lognormal, normal, pert } from 'ulam/distributions';

// Each param gets a slider, and each input a tornado's bar.
export default defineSimulation({
  name: 'Coffee cart',
  params: { price: 3.5, days: 250 },
  inputs: {
    crowd: lognormal({ p5: 1500, p95: 3000 }),
    fairPrice: normal(2.5, 0.2),
    cost: pert(0.6, 0.9, 1.6),
    rent: pert(20_000, 24_000, 36_000),
  },
  sample(rng, { price, days, crowd, fairPrice, cost, rent }) {
    const buying = 0.3 * Math.exp(-((price / fairPrice) ** 2));
    const profit = days * crowd * buying * (price - cost) - rent;
    return { profit, loss: profit < 0 };
  },
});
`;
