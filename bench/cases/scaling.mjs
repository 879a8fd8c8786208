// Each job at its usual size and at ten times that. A ratio of 10 is in step with the job, and 12 allows for noise.
import { PEAK_MEGABYTES, formatSeconds, inNewProcess } from '../measure.mjs';

const FACTOR = 10;
const AT_MOST = 12;
const ROUNDS = 5;

const PRELUDE = `
  import { BlackScholesSimulation, PortfolioSimulation, defineSimulation } from 'ulam';
  import { defineMultilevel } from 'ulam/mlmc';
  const ONE_CORE = { seed: 1, backend: 'sequential' };
  const european = new BlackScholesSimulation({ nSteps: 1 });
  const american = new BlackScholesSimulation({ exerciseType: 'american', optionType: 'put' });
  const portfolio = new PortfolioSimulation();
  const path = defineSimulation({
    params: { size: 1 },
    sample(rng, { size }) {
      const values = new Float64Array(size);
      for (let i = 1; i < size; i++) values[i] = values[i - 1] + rng.normal();
      return values;
    },
  });
  const record = defineSimulation({
    params: { names: [''] },
    sample: (rng, { names }) => Object.fromEntries(names.map((name) => [name, rng.normal()])),
  });
  const ladder = defineMultilevel({
    levels: (index) => 1 / (index + 1),
    cost: () => 1,
    sample(rng, _, { fineStep, coarseStep }) {
      const x = rng.normal();
      return { fine: x + fineStep * x * x, coarse: x + coarseStep * x * x };
    },
  });`;

/** The usual size, and the text of a run of that `size`. */
const JOBS = {
  'kept samples': [1e6, 'european.run(size, ONE_CORE)'],
  'streamed samples': [1e7, 'european.run(size, { ...ONE_CORE, keepResults: false })'],
  'steps of a portfolio': [2520, 'portfolio.run(1e4, { ...ONE_CORE, params: { years: size / 252 } })'],
  'dates of an American put': [50, 'american.run(2e4, { ...ONE_CORE, params: { nSteps: size } })'],
  'outputs in an array': [250, 'path.run(4000, { ...ONE_CORE, params: { size } })'],
  'named outputs': [
    250,
    `record.run(200, { ...ONE_CORE, params: { names: Array.from({ length: size }, (_, i) => 'x' + i) } })`,
  ],
  'levels of equal cost': [5, 'ladder.run({ ...ONE_CORE, counts: Array(size).fill(1e5) })'],
  'overlapping runs': [
    500,
    `Promise.all(Array.from({ length: size }, () => european.run(100, { seed: 1, backend: 'thread', nWorkers: 2 })))`,
  ],
};

/** The two sizes take turns in one process, and each has its best time. */
function bestSeconds(run, sizes) {
  return inNewProcess(`${PRELUDE}
    const best = [Infinity, Infinity];
    for (let round = 0; round < ${ROUNDS}; round++) {
      for (const [i, size] of [${sizes}].entries()) {
        const started = performance.now();
        await ${run};
        best[i] = Math.min(best[i], (performance.now() - started) / 1000);
      }
    }
    console.log(JSON.stringify(best));`);
}

/** What the run adds to the peak of a new process. Node and the library would hide any growth. */
function addedMegabytes(run, size) {
  return inNewProcess(`${PRELUDE}
    const [size, before] = [${size}, ${PEAK_MEGABYTES}];
    await ${run};
    console.log(${PEAK_MEGABYTES} - before);`);
}

const ratio = ([usual, large], format) => ({
  figure: large / usual,
  detail: `${format(usual)} and ${format(large)}`,
});

export default Object.entries(JOBS).flatMap(([what, [size, run]]) => {
  const sizes = [size, FACTOR * size];
  const against = `${sizes[1].toLocaleString('en')} ${what}, over that of a tenth`;
  return [
    {
      name: `Time of ${against}`,
      atMost: AT_MOST,
      measure: () => ratio(bestSeconds(run, sizes), formatSeconds),
    },
    {
      name: `Peak memory of ${against}`,
      atMost: AT_MOST,
      measure: () =>
        ratio(
          sizes.map((each) => addedMegabytes(run, each)),
          (megabytes) => `${megabytes.toFixed(0)} MB`,
        ),
    },
  ];
});
