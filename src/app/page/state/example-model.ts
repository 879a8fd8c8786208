export const EXAMPLE_MODEL = `import { defineSimulation } from 'ulam';

// Take all randomness from rng. Return a number, or a record of them.
export default defineSimulation({
  name: 'Asian call',
  params: { spot: 100, strike: 100, rate: 0.05, vol: 0.2, days: 252 },
  sample(rng, { spot, strike, rate, vol, days }) {
    const drift = (rate - (vol * vol) / 2) / days;
    const shock = vol / Math.sqrt(days);
    let price = spot;
    let sum = 0;
    for (let day = 0; day < days; day++) {
      price *= Math.exp(drift + shock * rng.normal());
      sum += price;
    }
    const payoff = Math.exp(-rate) * Math.max(sum / days - strike, 0);
    return { payoff, inTheMoney: payoff > 0 };
  },
});
`;
