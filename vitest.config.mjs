import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { ENTRIES } from './scripts/entries.mjs';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';

export default defineConfig({
  plugins: [virtualModules()],
  // Tests of the public API run against the built package; tests of inner parts import src/.
  resolve: {
    alias: ENTRIES.map(({ name, specifier }) => ({
      find: new RegExp(`^${specifier}$`),
      replacement: fileURLToPath(new URL(`dist/${name}.js`, import.meta.url)),
    })),
  },
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/pack.js',
    setupFiles: 'test/support/setup.js',
    server: { deps: { external: [/\/dist\//] } },
    // Vitest would leave one core idle, which on a small machine is half.
    maxWorkers: '100%',
    // Only to end a hang. No test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
