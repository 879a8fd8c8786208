// Bundles what tsc wrote to build/js. The worker comes first, because the package's bundles inline it.
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import { dts } from 'rollup-plugin-dts';
import { ENTRIES } from './scripts/entries.mjs';
import { entryChunks } from './scripts/plugins/entry-chunks.mjs';
import { globalScript } from './scripts/plugins/global-script.mjs';
import { leanAcorn } from './scripts/plugins/lean-acorn.mjs';
import { collectLicences } from './scripts/plugins/licences.mjs';
import { portableSources } from './scripts/plugins/portable-sources.mjs';
import { portableThreads } from './scripts/plugins/portable-threads.mjs';
import { sharedWorker } from './scripts/plugins/shared-worker.mjs';
import { standIns } from './scripts/plugins/stand-ins.mjs';
import { virtualModules } from './scripts/plugins/virtual-modules.mjs';

const licences = collectLicences();
export const licenceNotices = licences.notices;

const WORKER = 'build/js/backends/worker.js';

const banner = '/*! ulam, MIT licence. Bundled packages: see THIRD-PARTY-LICENSES.txt. */';
const minify = () =>
  terser({ ecma: 2022, compress: { passes: 2, sequences: false }, format: { ascii_only: true } });

const shared = {
  plugins: [
    virtualModules(),
    portableThreads(),
    leanAcorn(),
    nodeResolve({ browser: true }),
    commonjs(),
    licences.plugin,
  ],
  external: (id) => id.startsWith('node:'),
  treeshake: { moduleSideEffects: false },
  onwarn(warning) {
    const { id = '', ids = [id] } = warning;
    if (!ids.every((path) => path.includes('node_modules'))) throw new Error(warning.message);
  },
};

// Workers never compile, so only the other bundles need the library's sources.
const withSources = { ...shared, plugins: [portableSources({ withText: true }), ...shared.plugins] };

const inputsOf = (entries, nameOf, extension = 'js') =>
  Object.fromEntries(entries.map((entry) => [nameOf(entry), `build/js/${entry.source}.${extension}`]));

const entryFiles = inputsOf(ENTRIES, ({ name }) => name);
const cdnFiles = inputsOf(
  ENTRIES.filter(({ cdn }) => cdn),
  ({ cdn }) => cdn,
);

/** An entry's file only picks its public names from a library file, which later entries share. */
const libraries = (format, extension) => ({
  dir: 'dist',
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `[name].${extension}`,
  manualChunks: entryChunks(
    inputsOf(ENTRIES, ({ name }) => (name === 'index' ? 'library' : `${name}-library`)),
  ),
  minifyInternalExports: false,
});

export const worker = {
  ...shared,
  input: WORKER,
  output: [{ file: 'build/worker.js', format: 'iife', plugins: [minify()] }],
};

export const cdn = {
  ...shared,
  input: cdnFiles,
  plugins: [sharedWorker(WORKER), standIns(), portableSources({ withText: false }), ...shared.plugins],
  // ulam.min.mjs stays one file, and also exports what the files beside it need.
  preserveEntrySignatures: 'allow-extension',
  output: [
    {
      dir: 'dist',
      format: 'es',
      entryFileNames: '[name].min.mjs',
      manualChunks: entryChunks(cdnFiles),
      banner,
      plugins: [minify(), globalScript({ entry: entryFiles.index, fileName: 'ulam.min.js', name: 'ulam' })],
    },
  ],
};

/** They have the same plugins, so the others can reuse the modules that the first has read. */
export const bundles = [
  { input: entryFiles, output: [libraries('cjs', 'cjs')] },
  // It starts twice for each sample, so it stands alone.
  { input: 'build/js/hpc/darcy/main.js', output: [{ file: 'dist/darcy.js', format: 'es' }] },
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
].map((bundle) => ({ ...withSources, ...bundle }));

/** A class is declared once, in a chunk, so that it has one type in every entry. */
export const types = {
  input: inputsOf(ENTRIES, ({ name }) => name, 'd.ts'),
  plugins: [dts()],
  output: ['d.ts', 'd.cts'].map((extension) => ({
    dir: 'dist',
    entryFileNames: `[name].${extension}`,
    chunkFileNames: ({ name }) => `types/${name.replace(/\.d$/, '')}.${extension}`,
    minifyInternalExports: false,
  })),
};
