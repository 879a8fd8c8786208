// Measures the table of rounding errors in docs/reference/single-precision.md. It needs WebGPU: `npm run tools`, and a driver.
import { create } from '../tools/node_modules/webgpu/index.js';
import { PortfolioSimulation, WebGpuBackend, defineSimulation } from '../dist/index.js';

const backend = new WebGpuBackend({ gpu: create([]) });
const params = { terms: 1 };
const uniforms = defineSimulation({
  params,
  sample(rng, { terms }) {
    let sum = 0;
    for (let i = 0; i < terms; i++) sum += rng.random();
    return sum;
  },
});
const tenths = defineSimulation({
  params,
  sample(rng, { terms }) {
    let sum = rng.random();
    for (let i = 0; i < terms; i++) sum += 0.1;
    return sum;
  },
});
const CASES = [
  ...[1e2, 1e4, 1e6].map((terms) => [`A sum of ${terms} uniforms`, uniforms, { terms }]),
  ...[1e2, 1e3, 1e4].map((terms) => [`A uniform plus 0.1, ${terms} times`, tenths, { terms }]),
  ['The default portfolio', new PortfolioSimulation(), {}],
  ['With simple returns', new PortfolioSimulation(), { useGbm: false }],
  ['With 1,000 a year paid in', new PortfolioSimulation(), { annualContribution: 1000 }],
];

for (const [title, simulation, params] of CASES) {
  const n = params.terms > 1e5 ? 100 : 4000;
  try {
    const [single, double] = [
      await simulation.run(n, { seed: 1, params, backend }),
      await simulation.run(n, { seed: 1, params }),
    ];
    const errors = single.results.map((value, i) => value / double.results[i] - 1);
    const typical = Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / n);
    console.log(title, typical.toExponential(0), (single.mean / double.mean - 1).toExponential(0));
  } catch (error) {
    console.log(title, error.message);
  }
}
