import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openStore } from 'ulam/hpc';
import { MemoryStore, defineMultilevel, exactMoments, fitDensity, legendre, syntheticModel } from 'ulam/mlmc';
import { PEAK_MEGABYTES, compare, inNewProcess, timed } from '../measure.mjs';
import { MLMC, python } from '../peers/python.mjs';

const STEPS = [0.5, 0.1, 0.02];
/** What the toolkit runs, in a few seconds. ulam runs a multiple. */
const COUNTS = [7000, 2500, 500];
const FEW_ROUNDS = { rounds: 5 };

/** The toolkit's SynthSimulation: two perturbed normals, spread over 2 quantities, 3 times and 2 locations. */
const synthetic = defineMultilevel({
  levels: STEPS,
  quantities: [
    { name: 'length', unit: 'm', shape: [2, 1], times: [1, 2, 3], locations: ['10', '20'] },
    { name: 'width', unit: 'mm', shape: [2, 1], times: [1, 2, 3], locations: ['30', '40'] },
  ],
  sample(rng, _, { index, fineStep, coarseStep }) {
    const [fine, coarse] = [new Float64Array(24), new Float64Array(24)];
    for (let row = 0; row < 2; row++) {
      const x = rng.normal();
      const error = Math.sqrt(1e-4 + Math.abs(x));
      for (let place = 0; place < 12; place++) {
        const shift = index > 0 ? place % 2 : 0;
        fine[2 * place + row] = x + fineStep * error + shift;
        coarse[2 * place + row] = x + coarseStep * error + shift;
      }
    }
    return { fine, coarse };
  },
});

/** Both sides keep every sample, estimate every mean, and use one core. */
async function sample(store, multiple, model = synthetic) {
  const counts = COUNTS.map((count) => multiple * count);
  const result = await model.run({
    counts,
    levels: STEPS,
    store,
    seed: 1,
    backend: 'sequential',
    compile: true,
  });
  return result.levels[1].mean;
}

async function withPath(use) {
  const folder = mkdtempSync(join(tmpdir(), 'ulam-bench-'));
  try {
    return await use(join(folder, 'mlmc.hdf5'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function sampleInto(path, multiple) {
  const store = await openStore(path);
  return sample(store, multiple).finally(() => store.close());
}

const inMemory = (multiple) => timed(() => sample(new MemoryStore(), multiple));
const oneNumber = (multiple) =>
  timed(() => sample(new MemoryStore(), multiple, syntheticModel({ failureRate: 0 })));
const inHdf5 = (multiple) => timed(() => withPath((path) => sampleInto(path, multiple)));

async function againstToolkit(ours, task, multiple) {
  const toolkit = () => python(task, { steps: STEPS, counts: COUNTS }, MLMC);
  const { figure, detail } = await compare(ours(multiple), toolkit, FEW_ROUNDS);
  return { figure: figure * multiple, detail: `${detail}, for ${multiple} times the samples` };
}

function peakMegabytesOfReading(path) {
  return inNewProcess(`import { readStore } from 'ulam/hpc';
    import { analyseStore } from 'ulam/mlmc';
    analyseStore(await readStore(${JSON.stringify(path)}));
    console.log(${PEAK_MEGABYTES});`);
}

const normal = (x, mean, std) => Math.exp(-0.5 * ((x - mean) / std) ** 2) / (std * Math.sqrt(2 * Math.PI));

export default [
  {
    name: 'Multilevel samples a second in memory, of one number, against mlmc',
    atLeast: 1000,
    measure: () => againstToolkit(oneNumber, 'one_number', 100),
  },
  {
    name: 'Multilevel samples a second in memory, of 24 numbers, against mlmc',
    atLeast: 1000,
    measure: () => againstToolkit(inMemory, 'in_memory', 100),
  },
  {
    name: 'Multilevel samples a second in HDF5, of 24 numbers, against mlmc',
    atLeast: 50,
    measure: () => againstToolkit(inHdf5, 'in_hdf5', 20),
  },
  {
    name: 'Density from 15 exact moments, against mlmc',
    atLeast: 10,
    measure(domain = [-4, 6], at = 2) {
      const basis = legendre(15, domain);
      const means = exactMoments(basis, (x) => 0.7 * normal(x, 0, 1) + 0.3 * normal(x, 3, 0.8));
      const moments = Array.from(means, (mean) => mean / means[0]);
      return compare(
        timed(() => fitDensity({ basis, moments }).pdf(at)),
        () => python('density', { moments, domain, at }, MLMC),
        { agreement: 1e-5 },
      );
    },
  },
  ...Object.entries({ memory: inMemory, HDF5: inHdf5 }).map(([place, run]) => ({
    name: `Time of 1e6 multilevel samples in ${place}, over that of 1e5`,
    atMost: 12,
    measure: () => compare(run(10), run(100), FEW_ROUNDS),
  })),
  {
    name: 'Peak memory of reading a store of 3e6 samples, over that of 3e5',
    atMost: 1.2,
    async measure() {
      const peaks = [];
      for (const multiple of [30, 300])
        peaks.push(
          await withPath((path) => sampleInto(path, multiple).then(() => peakMegabytesOfReading(path))),
        );
      return {
        figure: peaks[1] / peaks[0],
        detail: peaks.map((peak) => `${peak.toFixed(0)} MB`).join(' and '),
      };
    },
  },
];
