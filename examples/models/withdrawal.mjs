// Savings that pay a fixed sum at the start of each year. Each year's return is drawn from a history of returns.
import { readFileSync } from 'node:fs';
import { defineSimulation } from 'ulam';
import { parseColumn } from 'ulam/market';

// These returns are invented. The column Mixed is 60% stocks and 40% bonds.
const history = parseColumn(readFileSync(new URL('../returns.csv', import.meta.url)), 'Mixed');
for (const warning of history.warnings) console.warn(warning);

export default defineSimulation({
  name: 'Retirement',
  params: { savings: 1_000_000, withdrawal: 40_000, years: 30, returns: history.values },
  sample(rng, { savings, withdrawal, years, returns }) {
    let balance = savings;
    for (let year = 0; year < years; year++) {
      if (balance < withdrawal) return { runsOut: true, left: 0 };
      balance = (balance - withdrawal) * (1 + rng.pick(returns));
    }
    return { runsOut: false, left: balance };
  },
});
