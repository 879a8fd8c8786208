// node examples/dice.mjs
import dice from './models/dice.mjs';

const result = await dice.run(1_000_000, { seed: 1 });

console.log(`Three dice, thrown ${result.nSimulations.toLocaleString('en')} times`);
console.log(`Mean total: ${result.mean.toFixed(3)} (known: 10.500)`);
// Of the 216 throws, 20 total 15 or more.
console.log(
  `Chance of 15 or more: ${result.probabilityAbove(14).toFixed(4)} (known: ${(20 / 216).toFixed(4)})`,
);
