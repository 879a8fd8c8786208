// Each limit on a size: what goes just past it, and the error that must come.
import * as ulam from 'ulam';
import { SlurmBackend } from 'ulam/hpc';
import { MAX_PRICE_FILE_BYTES, parsePriceHistory } from 'ulam/market';
import { randomField, readGmsh, writeGmshFields } from 'ulam/mesh';
import { defineMultilevel, legendre, syntheticModel } from 'ulam/mlmc';

const { BlackScholesPathSimulation, BlackScholesSimulation, PortfolioSimulation, defineSimulation } = ulam;

const uniform = defineSimulation({ sample: (rng) => rng.random() });
const wide = defineSimulation({
  params: { width: 1 },
  sample: (rng, { width }) => new Float64Array(width).fill(rng.random()),
});
const widePair = defineMultilevel({
  params: { width: 1 },
  sample(rng, { width }) {
    const values = new Float64Array(width).fill(rng.random());
    return { fine: values, coarse: values };
  },
});
const STREAMED = { keepResults: false };
const runWide = (n, width, options) => wide.run(n, { params: { width }, ...options });
const compiled = (sample, params) => defineSimulation({ params, sample }).run(1e8, { compile: true });
const fromText = (body) => compiled(new Function('rng', body));
const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const small = () => uniform.run(100);
const quantityOf = async (width) => (await widePair.run({ counts: [4, 4], params: { width } })).quantity();
const ownWasm = (definition) =>
  ulam.defineWasmSimulation({ wasm: new Uint8Array(), draws: {}, ...definition });

function circular() {
  const record = {};
  return Object.assign(record, { left: record, right: record });
}

export const LIMITS = [
  ['kept samples', () => uniform.run(1e8 + 1), /at most 1e8 to keep the samples.*keepResults: false/],
  ['streamed samples', () => uniform.run(1e15 + 1, STREAMED), /n must be at most 1e15/],
  ...['sobol', 'latin-hypercube'].map((sampling) => [
    `${sampling} samples`,
    () => uniform.run(2 ** 38 + 1, { ...STREAMED, sampling }),
    /n must be at most 274877906944 with/,
  ]),
  ...['sequential', 'thread'].flatMap((backend) =>
    ['auto', false].flatMap((compile) => {
      const [how, where] = [{ backend, compile, nWorkers: 1 }, `on ${backend}, with compile: ${compile}`];
      return [
        [
          `numbers in a sample ${where}`,
          () => runWide(1e8, 100_001, how),
          /at most 100000 numbers; got 100001/,
        ],
        [`numbers kept ${where}`, () => runWide(1e8, 6, how), /at most 5e8 numbers.*100000000 × 6/],
        [
          `numbers held by a streamed run ${where}`,
          () => runWide(1e15, 954, { ...how, ...STREAMED }),
          /at most 5e8 numbers.*524288 × 954\. Return fewer/,
        ],
      ];
    }),
  ),
  ['the most outputs of the most samples', () => runWide(1e8, 100_000), /at most 5e8 numbers/],
  [
    'a vast sample',
    () => defineSimulation({ sample: () => new Array(4e9) }).run(1),
    /at most 100000 numbers/,
  ],
  ['workers', () => uniform.run(1e8, { backend: 'process', nWorkers: 513 }), /nWorkers .* to 512/],
  ["a backend's workers", () => new ulam.ThreadBackend({ nWorkers: 513 }), /nWorkers .* to 512/],
  ['blocks', () => ulam.makeBlocks(1e15), /blockSize .* at least 100000000/],
  [
    'the depth of parameters',
    () => defineSimulation({ params: circular(), sample: () => 0 }),
    /circular, or over 50/,
  ],

  ...Object.entries({
    PiEstimationSimulation: 'nPoints',
    BlackScholesSimulation: 'nSteps',
    BlackScholesPathSimulation: 'nSteps',
    AsianOptionSimulation: 'fixings',
    BarrierOptionSimulation: 'nSteps',
    LookbackOptionSimulation: 'nSteps',
    HestonSimulation: 'nSteps',
  }).map(([model, steps]) => [
    `${steps} of ${model}`,
    () => new ulam[model]().run(1e8, { params: { [steps]: 1e9 + 1 } }),
    new RegExp(`${steps} .* to 1000000000`),
  ]),
  ...['PortfolioSimulation', 'PortfolioRiskSimulation', 'MultiAssetPortfolioSimulation'].map((model) => [
    `steps of ${model}`,
    () => new ulam[model]().run(1e7, { params: { years: 1, stepsPerYear: 1e9 + 1 } }),
    /stepsPerYear .* to 1000000000/,
  ]),
  [
    "an American's dates",
    () => new BlackScholesSimulation().run(1, { params: { exerciseType: 'american', nSteps: 100_001 } }),
    /nSteps .* to 100000;/,
  ],
  [
    "an American's calibration paths",
    () =>
      new BlackScholesSimulation().run(1, {
        params: { exerciseType: 'american', calibrationPaths: 1e7 + 1 },
      }),
    /calibrationPaths .* to 10000000;/,
  ],
  [
    'assets',
    () => {
      const assets = Array(501).fill({ weight: 1 / 501, annualReturn: 0, volatility: 0.1 });
      return new ulam.MultiAssetPortfolioSimulation().run(1e7, { params: { assets } });
    },
    /assets.length .* to 500;/,
  ],
  ['bands', () => new PortfolioSimulation().percentileBands(1e9, { intervals: 501 }), /intervals .* to 500;/],
  ['paths', () => new BlackScholesPathSimulation({ nSteps: 1 }).simulatePaths(1e7 + 1), /n .* to 10000000;/],
  [
    "a path's steps",
    () => new BlackScholesPathSimulation({ nSteps: 1e5 }).simulatePaths(1),
    /nSteps .* to 99999;/,
  ],
  [
    'numbers in paths',
    () => new BlackScholesPathSimulation({ nSteps: 50 }).simulatePaths(1e7),
    /5e8 .* fewer paths/,
  ],

  ['resamples', () => uniform.run(1e8, { bootstrap: { resamples: 1e7 + 1 } }), /resamples .* to 10000000;/],
  ['bins', async () => (await small()).histogram({ bins: 1e6 + 1 }), /bins .* to 1000000;/],
  ['points of a trace', async () => (await small()).convergenceTrace(10_001), /points .* to 10000;/],
  [
    "a profile's steps",
    () => uniform.run(1e8, { profile: { schedule: { active: 10_001 } } }),
    /steps in profile.schedule .* at most 10000;/,
  ],
  ["Sobol's dimensions", () => ulam.sobolPoint(0, 1025), /dimensions .* to 1024;/],
  ['spawned seeds', () => new ulam.SeedSequence(1).spawn(1e6 + 1), /n .* to 1000000;/],
  ['words of a seed', () => new ulam.SeedSequence(1).generateState(1e8 + 1), /n .* to 100000000;/],
  ['the ends of integers', () => ulam.createRng(1).integer(0, 2 ** 53), /needs safe integers/],
  ["Poisson's rate", () => ulam.createRng(1).poisson(1e15 + 1), /rate.*to 1e15/],
  ['binomial trials', () => ulam.createRng(1).binomial(1e15 + 1, 0.5), /n .*to 1e15/],

  [
    'a local array',
    () => compiled((rng) => new Float64Array(1e6 + 1)[0] + rng.random()),
    /an array of over 1000000 elements/,
  ],
  [
    'all arrays',
    () =>
      fromText(`const at = rng.integer(0, 1e6); let sum = 0;
        ${repeat(9, (i) => `const a${i} = new Float64Array(1e6); a${i}[at] = at; sum += a${i}[${i}];`)} return sum;`),
    /over 256 MB/,
  ],
  [
    'loops inside one another',
    () => fromText(`let sum = 0; ${repeat(11, () => 'while (rng.random() < 0.5)')} sum++; return sum;`),
    /inside 10 other loops/,
  ],
  [
    'recursion',
    () => fromText('const down = (depth) => (depth ? rng.random() + down(depth - 1) : 0); return down(33);'),
    /calls itself too deeply/,
  ],
  [
    'code, once calls are written out',
    () =>
      fromText(`const f0 = () => rng.random();
        ${repeat(25, (i) => `const f${i + 1} = () => f${i}() + f${i}();`)} return f25();`),
    /too large once its calls/,
  ],
  ['draws of your own WebAssembly', () => ownWasm({ draws: { normals: 1e6 + 1 } }), /normals .* to 1000000;/],
  [
    'outputs of your own WebAssembly',
    () => ownWasm({ outputs: Array.from({ length: 100_001 }, (_, i) => `x${i}`) }),
    /outputs.length .* to 100000;/,
  ],
  ["a GPU's batch", () => new ulam.WebGpuBackend({ batchSize: 4_194_241 }), /batchSize .* to 4194240;/],
  ["a cluster's tasks", () => new SlurmBackend({ maxTasks: 100_001 }), /maxTasks .* to 100000;/],

  ['levels', () => syntheticModel().run({ variance: 1e-9, levels: 101 }), /levels .* to 100;/],
  ['the most levels', () => syntheticModel().run({ rmse: 1e-9, maxLevels: 101 }), /maxLevels .* to 100;/],
  [
    'counted levels',
    () => syntheticModel().run({ counts: Array(101).fill(1e9) }),
    /counts.length .* to 100;/,
  ],
  [
    "a level's samples",
    () => syntheticModel().run({ counts: [1e15 + 1] }),
    /counts\[0\] .* to 1000000000000000;/,
  ],
  [
    'numbers in a multilevel sample',
    () => widePair.run({ counts: [1e9, 1e9], params: { width: 50_001 } }),
    /at most 100000 numbers/,
  ],
  [
    'numbers in quantities',
    () => defineMultilevel({ quantities: [{ name: 'x', shape: [1e9, 1e9] }], sample: () => ({}) }),
    /size of all quantities .* at most 50000;/,
  ],
  ['rows of a covariance', async () => (await quantityOf(1001)).covariance(), /at most 1000 rows/],
  ['multilevel resamples', async () => (await quantityOf(1)).bootstrap({ resamples: 100_001 }), /to 100000;/],
  ['functions in a basis', () => legendre(101, [0, 1]), /size .* to 100;/],

  [
    'factored points',
    () => randomField(new Float64Array(3 * 2001), { length: 1, method: 'factor' }),
    /at most 2000 points; got 2001/,
  ],
  ["a field's modes", () => randomField([0], { length: 1, modes: 1e6 + 1 }), /modes .* to 1000000;/],
  [
    "a count beyond a mesh file's length",
    () => readGmsh('$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2000000000\n1 0 0 0\n$EndNodes\n'),
    /2000000000 nodes cannot fit/,
  ],
  ['ids in a mesh', () => writeGmshFields([{ name: 'x', elementIds: [2 ** 31], values: [0] }]), /2147483647/],
  [
    'names in a mesh',
    () => writeGmshFields([{ name: 'x'.repeat(251), elementIds: [1], values: [0] }]),
    /250 bytes/,
  ],
  [
    "a price file's bytes",
    () => parsePriceHistory(new Uint8Array(MAX_PRICE_FILE_BYTES + 1)),
    /limit of 20 MB/,
  ],
  ["a price file's lines", () => parsePriceHistory('1\n'.repeat(1_100_001)), /more than 1,100,000 lines/],
];
