import { defineConfig } from 'vitest/config';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';
import { buildOnDemand } from './test/support/build-on-demand.js';

/** These drive outside tools, start many processes, or need millions of samples. `npm run test:slow` runs them. */
const SLOW = [
  'analysis/coverage',
  'app/{explore,model,page,text,views}',
  'backends/{cuda,webgpu}/**/*',
  'backends/native/{bits,cache,runs}',
  'backends/{plain-workers,process}',
  'cli/{analyses,commands,model-files,plan}',
  'compiler/differential',
  'core/{own-wasm,reduction/coverage}',
  'distributions/everywhere',
  'docs/{examples,manual,tutorial}',
  'hpc/queue/{faults,guards,runs}',
  'hpc/{driver,external,flow,slurm,store/copy,store/crash,store/python}',
  'mlmc/{cli,copy}',
  'ordinary/toolchains',
  'platform/{arm,browsers,hosts,windows}',
  'platform/{bundlers,node-versions,package,runtimes,toolchains}',
  'report/browser',
  'simulations/options/{greeks,prices,running}',
  'soak/soak',
  'stats/{calibration,coverage}',
].map((files) => `test/${files}.test.js`);

export default defineConfig({
  // Tests of the public API run against the built package; tests of inner parts import src/.
  plugins: [buildOnDemand(), virtualModules()],
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.js'], exclude: SLOW } },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
    globalSetup: 'test/support/scratch.js',
    setupFiles: 'test/support/setup.js',
    server: { deps: { external: [/\/dist\//] } },
    // Vitest would leave one core idle, which on a small machine is half.
    maxWorkers: '100%',
    // Only to end a hang. No test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
