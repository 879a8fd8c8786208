// Bundles what tsc wrote to build/js. The worker comes first, because the other bundles inline it.
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import { dts } from 'rollup-plugin-dts';
import { collectLicences } from './scripts/plugins/licences.mjs';
import { portableSources } from './scripts/plugins/portable-sources.mjs';
import { portableThreads } from './scripts/plugins/portable-threads.mjs';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';

const licences = collectLicences();
export const licenceNotices = licences.notices;

const banner = '/*! ulam, MIT licence. Bundled packages: see THIRD-PARTY-LICENSES.txt. */';
const minify = () => terser({ ecma: 2022, format: { ascii_only: true } });

const shared = {
  plugins: [virtualModules(), portableThreads(), nodeResolve({ browser: true }), commonjs(), licences.plugin],
  external: (id) => id.startsWith('node:'),
  treeshake: { moduleSideEffects: false },
  onwarn(warning) {
    const { id = '', ids = [id] } = warning;
    if (!ids.every((path) => path.includes('node_modules'))) throw new Error(warning.message);
  },
};

// Workers never compile, so only the other bundles need the library's sources.
const withSources = { ...shared, plugins: [portableSources(), ...shared.plugins] };

export default [
  {
    ...shared,
    input: 'build/js/backends/worker.js',
    output: [{ file: 'build/worker.js', format: 'iife', plugins: [minify()] }],
  },
  {
    ...withSources,
    input: 'build/js/index.js',
    output: [
      { file: 'dist/index.cjs', format: 'cjs' },
      { file: 'dist/ulam.min.js', format: 'iife', name: 'ulam', banner, plugins: [minify()] },
      { file: 'dist/ulam.min.mjs', format: 'es', banner, plugins: [minify()] },
    ],
  },
  {
    ...withSources,
    // One copy of the library serves both, so a model file shares the command's workers.
    input: { index: 'build/js/index.js', cli: 'build/js/cli/main.js' },
    output: [
      {
        dir: 'dist',
        format: 'es',
        chunkFileNames: 'library.js',
        minifyInternalExports: false,
        banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
      },
    ],
  },
  {
    input: 'build/js/index.d.ts',
    plugins: [dts()],
    output: [{ file: 'dist/index.d.ts' }, { file: 'dist/index.d.cts' }],
  },
];
