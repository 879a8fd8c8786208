import { defineConfig } from 'vitest/config';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';
import { buildOnDemand } from './test/support/build-on-demand.js';

export default defineConfig({
  // Tests of the public API run against the built package; tests of inner parts import src/.
  plugins: [buildOnDemand(), virtualModules()],
  test: {
    include: ['test/**/*.test.js'],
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
