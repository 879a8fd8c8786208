// node examples/withdrawal.mjs
import { solve } from 'ulam/analysis';
import retirement from './models/withdrawal.mjs';

// The mean of runsOut is the chance of running out.
const safe = await solve(retirement, 100_000, {
  for: 'withdrawal',
  between: [10_000, 80_000],
  output: 'runsOut',
  target: 0.05,
  seed: 1,
});

const { savings, years } = retirement.defaults;
console.log(`${safe}\n`);
console.log(`Withdrawal that lasts ${years} years, 19 times in 20: ${safe.value.toFixed(0)}`);
console.log(
  `That is ${((100 * safe.value) / savings).toFixed(1)}% of the savings, if the future is like these invented years.`,
);
