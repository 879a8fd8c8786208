import { defineConfig } from 'vitest/config';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';
import { buildOnDemand } from './test/support/build-on-demand.js';

/** These spend their time in browsers, bundlers, compilers, GPU drivers and Slurm. `npm run test:tools` runs them. */
const DRIVES_TOOLS = [
  'app/{model,page,text,views}',
  'backends/{cuda,webgpu}/**/*',
  'backends/native/{bits,cache}',
  'core/own-wasm',
  'hpc/slurm',
  'ordinary/toolchains',
  'platform/{bundlers,node-versions,toolchains}',
  'report/browser',
].map((files) => `test/${files}.test.js`);

export default defineConfig({
  // Tests of the public API run against the built package; tests of inner parts import src/.
  plugins: [buildOnDemand(), virtualModules()],
  test: {
    projects: [
      { extends: true, test: { name: 'library', include: ['test/**/*.test.js'], exclude: DRIVES_TOOLS } },
      { extends: true, test: { name: 'tools', include: DRIVES_TOOLS } },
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
