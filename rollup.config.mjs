// The bundles that scripts/build.mjs makes of what tsc wrote to build/js.
import { resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import { ENTRIES } from './scripts/entries.mjs';
import { asciiOnly } from './scripts/plugins/ascii-only.mjs';
import { differencedTable } from './scripts/plugins/differenced-table.mjs';
import { entryChunks } from './scripts/plugins/entry-chunks.mjs';
import { hostGlobals, lateDecoder } from './scripts/plugins/host-globals.mjs';
import { minify, reprint } from './scripts/plugins/minify.mjs';
import { numberedPrivates } from './scripts/plugins/numbered-privates.mjs';
import { ownCopies } from './scripts/plugins/own-copies.mjs';
import { portableNames } from './scripts/plugins/portable-names.mjs';
import { portableSources } from './scripts/plugins/portable-sources.mjs';
import { portableThreads } from './scripts/plugins/portable-threads.mjs';
import { scatteredWorker } from './scripts/plugins/scattered-worker.mjs';
import { sourceMaps } from './scripts/plugins/source-maps.mjs';
import { tablesFirst } from './scripts/plugins/tables-first.mjs';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';

const banner = '/*! ulam, MIT licence. Bundled packages: see THIRD-PARTY-LICENSES.txt. */';

const bundling = (...plugins) => ({
  plugins: [
    ownCopies(),
    lateDecoder(),
    ...plugins,
    portableThreads(),
    nodeResolve({ browser: true }),
    commonjs(),
  ],
  external: /^node:/,
  treeshake: { moduleSideEffects: false },
  onwarn(warning) {
    const { id = '', ids = [id] } = warning;
    if (!ids.every((path) => path.includes('node_modules'))) throw new Error(warning.message);
  },
});

const inputsOf = (nameOf, extension = 'js') =>
  Object.fromEntries(
    ENTRIES.filter(nameOf).map((entry) => [nameOf(entry), `build/js/${entry.source}.${extension}`]),
  );

const entryFiles = inputsOf(({ name }) => name);
const cdnFiles = inputsOf(({ cdn }) => cdn);

/** The library holds these too, so src/backends/workers/worker-source.ts hands them to each worker, under these names. */
const WORKER_DATA = {
  '\0virtual:kernels': 'export default ulamKernels;',
  [resolve('build/js/backends/native/build.js')]:
    "export function buildKernel() { throw new Error('it is not in the cache'); }",
  [resolve('build/js/math/exp-table.js')]: 'export const { EXP_TABLE } = ulamTables;',
  [resolve('build/js/random/normal-table.js')]: 'export const { NORMAL_TABLE } = ulamTables;',
  [resolve('build/js/random/sobol-table.js')]: 'export const { SOBOL_TABLE } = ulamTables;',
};

/** Workers never compile, so they need no portable sources. They load native kernels, but never build one. */
const workerBundle = (file, withAddons) => ({
  ...bundling(
    { name: 'worker-data', load: (id) => WORKER_DATA[id] },
    numberedPrivates(),
    virtualModules({ withAddons }),
  ),
  input: 'build/js/backends/workers/worker.js',
  external: [],
  output: [
    {
      file,
      // Terser shares only top-level names, so the function around it comes later.
      format: 'es',
      sourcemap: 'hidden',
      inlineDynamicImports: true,
      plugins: [minify()],
    },
  ],
});

/** For the packages, and for the minified files. */
export const workers = [workerBundle('build/worker.js', true), workerBundle('build/cdn-worker.js', false)];

export const cdn = {
  ...bundling(
    portableSources(),
    numberedPrivates(),
    differencedTable(),
    tablesFirst(),
    scatteredWorker(),
    virtualModules({ withAddons: false }),
    sourceMaps(),
  ),
  input: cdnFiles,
  // ulam.min.mjs stays one file, and also exports what the files beside it need.
  preserveEntrySignatures: 'allow-extension',
  output: [
    {
      dir: 'dist',
      format: 'es',
      entryFileNames: '[name].min.mjs',
      ...entryChunks(cdnFiles, { inlineLazy: true }),
      banner,
      sourcemap: true,
      plugins: [minify(), portableNames()],
    },
  ],
};

/** For a script tag. It wraps ulam.min.mjs, so that the library is minified only once. */
export const globalScript = {
  input: 'build/public-names.js',
  external: ['webgpu'],
  treeshake: false,
  plugins: [sourceMaps()],
  output: [{ file: 'dist/ulam.min.js', format: 'iife', name: 'ulam', sourcemap: true, plugins: [reprint()] }],
};

/** An entry's file only picks its public names from a library file, which later entries share. */
const libraries = (format, extension) => ({
  dir: 'dist',
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `[name].${extension}`,
  ...entryChunks(inputsOf(({ name }) => (name === 'index' ? 'library' : `${name}-library`))),
  minifyInternalExports: false,
  sourcemap: true,
  plugins: [asciiOnly('library')],
});

export const packages = [
  { input: entryFiles, output: [libraries('cjs', 'cjs')] },
  // It starts twice for each sample, so it stands alone.
  { input: 'build/js/hpc/darcy/main.js', output: [{ file: 'dist/darcy.js', inlineDynamicImports: true }] },
  {
    // One copy of the library serves the command too, so a model file shares its workers.
    input: {
      ...entryFiles,
      cli: 'build/js/cli/main.js',
      'cluster-task': 'build/js/hpc/cluster/task.js',
      'darcy-model': 'build/js/hpc/flow/darcy-module.js',
    },
    output: [
      { ...libraries('es', 'js'), banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : '') },
    ],
  },
].map((bundle) => ({
  ...bundling(portableSources(), hostGlobals(), virtualModules(), sourceMaps()),
  ...bundle,
}));

/** A class is declared once, in a chunk, so that it has one type in every entry. */
export const types = {
  input: inputsOf(({ name }) => name, 'd.ts'),
  plugins: [dts()],
  output: ['d.ts', 'd.cts'].map((extension) => ({
    dir: 'dist',
    entryFileNames: `[name].${extension}`,
    chunkFileNames: ({ name }) => `types/${name.replace(/\.d$/, '')}.${extension}`,
    minifyInternalExports: false,
  })),
};
