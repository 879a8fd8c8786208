// Counts how many of 1e9 normals pass each limit, and fails if a count or a moment is 4 standard errors off.
import { defineSimulation } from 'ulam';

const [SAMPLES, DRAWS] = [1000, 1e6];
/** Each limit, and the chance of passing it, from the C library's erfc. */
const TAILS = [
  [2, 2.2750131948e-2],
  [3, 1.3498980316e-3],
  [3.5, 2.3262907904e-4],
  [4, 3.1671241833e-5],
  [4.5, 3.3976731247e-6],
  [5, 2.8665157188e-7],
  [5.5, 1.8989562466e-8],
  [6, 9.8658764504e-10],
];
/** The mean and the variance of z, z², z³ and z⁴. */
const POWERS = [
  [0, 1],
  [1, 2],
  [0, 15],
  [3, 96],
];

const { outputs } = await defineSimulation({
  params: { draws: DRAWS, limits: TAILS.map(([limit]) => limit) },
  sample(rng, { draws, limits }) {
    const [above, below] = [new Float64Array(limits.length), new Float64Array(limits.length)];
    const powers = new Float64Array(4);
    for (let i = 0; i < draws; i++) {
      const z = rng.normal();
      for (let k = 0, power = z; k < 4; k++, power *= z) powers[k] += power;
      for (let k = 0; k < limits.length && Math.abs(z) > limits[k]; k++) {
        if (z > 0) above[k]++;
        else below[k]++;
      }
    }
    return { above, below, powers };
  },
}).run(SAMPLES, { seed: 1 });

const n = SAMPLES * DRAWS;
const rowOf = (name, { mean }, expected, variance) => ({
  name,
  total: Math.round(mean * SAMPLES),
  expected: Math.round(n * expected),
  errors: +((mean * SAMPLES - n * expected) / Math.sqrt(n * variance)).toFixed(2),
});
const rows = [
  ...TAILS.flatMap(([limit, p], k) => [
    rowOf(`z > ${limit}`, outputs.above[k], p, p * (1 - p)),
    rowOf(`z < -${limit}`, outputs.below[k], p, p * (1 - p)),
  ]),
  ...POWERS.map(([mean, variance], k) => rowOf(`z^${k + 1}`, outputs.powers[k], mean, variance)),
];
console.table(rows);
if (!rows.every(({ errors }) => Math.abs(errors) < 4)) process.exitCode = 1;
