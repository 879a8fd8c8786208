// node examples/beam.mjs
import { tailProbability } from 'ulam/analysis';
import { normal } from 'ulam/distributions';
import beam from './models/beam.mjs';

const failure = await tailProbability(beam, { below: 0, seed: 1 });

console.log(`${failure}\n`);
console.log(`Chance of failure: ${failure.value.toExponential(2)}`);
console.log(`Reliability index: ${(-normal().quantile(failure.value)).toFixed(2)}`);

const plain = (1 - failure.value) * (failure.value / failure.stdError ** 2);
console.log(
  `It took ${failure.evaluations} evaluations. A plain run as accurate needs ${plain.toExponential(0)}.`,
);
