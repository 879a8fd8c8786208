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
