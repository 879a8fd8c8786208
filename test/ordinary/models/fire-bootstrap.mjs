// Retirement (FIRE) with a historical bootstrap and guardrails.
import { defineSimulation } from 'ulam';

// Invented history: 96 years.
const HISTORY = Array.from({ length: 96 }, (_, i) => ({
  year: 1928 + i,
  stocks: 0.1 + 0.26 * Math.sin(i * 2.399),
  bonds: 0.045 + 0.09 * Math.sin(i * 1.113 + 1),
  inflation: 0.03 + 0.035 * Math.sin(i * 0.41),
}));
const GUARDRAIL = 0.06;

function randomYear(rng) {
  return HISTORY[Math.floor(rng.random() * HISTORY.length)];
}

export default defineSimulation({
  name: 'FIRE',
  params: { nestEgg: 1_000_000, spending: 45_000, years: 40, stockShare: 0.7 },
  sample(rng, { nestEgg, spending, years, stockShare }) {
    let balance = nestEgg;
    let withdrawal = spending;
    const balances = [];
    for (let year = 0; year < years; year++) {
      const { stocks, bonds, inflation } = randomYear(rng);
      balance = (balance - withdrawal) * (1 + stockShare * stocks + (1 - stockShare) * bonds);
      if (balance <= 0) {
        balances.push(0);
        break;
      }
      balances.push(balance);
      withdrawal *= 1 + inflation;
      if (withdrawal / balance > GUARDRAIL) withdrawal *= 0.97;
    }
    return {
      success: balance > 0,
      final: balances[balances.length - 1],
      lowest: Math.min(...balances),
      lasted: balances.length,
    };
  },
});
