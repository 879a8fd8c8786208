// node examples/portfolio.mjs
import { PortfolioSimulation } from 'ulam';

const result = await new PortfolioSimulation().run(100_000, { seed: 42, params: { years: 30 } });

console.log(String(result));
console.log('\nChance of a loss:', result.probabilityBelow(10_000));
console.log('Mean loss in the worst 5%:', result.expectedShortfall({ baseline: 10_000 }).toFixed(0));
