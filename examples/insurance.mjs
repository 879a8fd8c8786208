// node examples/insurance.mjs
import insurance from './models/insurance.mjs';

const thousands = (amount) => (amount / 1000).toFixed(1);

const result = await insurance.run(500_000, { seed: 1 });

const { claimsPerYear, medianClaim, sigma } = insurance.defaults;
const meanLoss = claimsPerYear * medianClaim * Math.exp(sigma ** 2 / 2);
// The outcomes are losses, so the high ones are bad.
const worstYears = { confidence: 0.99, tail: 'upper' };

console.log(`A year of about ${claimsPerYear} claims; losses in thousands`);
console.log(`Mean loss: ${thousands(result.mean)} (known: ${thousands(meanLoss)})`);
// These have no closed form. The known answers come from Panjer's recursion.
console.log(`99% value at risk: ${thousands(result.valueAtRisk(worstYears))} (known: 345.5)`);
console.log(`99% expected shortfall: ${thousands(result.expectedShortfall(worstYears))} (known: 394.7)`);
