// Builds `ulam/plugin` into dist/plugin. It shares no code with the library.
import { copyFileSync } from 'node:fs';
import { build } from 'esbuild';
import { withNotices } from './notices.mjs';

const OUT = 'dist/plugin';
const SHARED = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  minify: true,
  metafile: true,
  legalComments: 'none',
  mainFields: ['module', 'main'],
};

/** Early releases of Node 20 have no `import.meta.dirname`, and CommonJS has no `import.meta`. */
const FORMATS = [
  {
    format: 'esm',
    outfile: `${OUT}/index.js`,
    head: `import { createRequire as ownRequire } from 'node:module';
const ownUrl = import.meta.url, require = ownRequire(ownUrl);`,
  },
  {
    format: 'cjs',
    outfile: `${OUT}/index.cjs`,
    head: `'use strict';\nconst ownUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
];
const FOLDER = `const ownFolder = require('node:path').dirname(require('node:url').fileURLToPath(ownUrl));`;

/** unplugin loads one package through `createRequire`, where no bundler sees it. */
const bundledRequire = {
  name: 'bundled-require',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:module$/ }, ({ path, importer }) =>
      importer.includes('unplugin') ? { path, namespace: 'require' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'require' }, () => ({
      contents: `import virtualModules from 'webpack-virtual-modules';
        export const createRequire = () => (name) => (name === 'webpack-virtual-modules' ? virtualModules : require(name));`,
      resolveDir: 'node_modules/unplugin',
    }));
  },
};

/** Takes the third-party notices so far, and resolves to them with the plugin's added. */
export async function buildPlugin(notices) {
  const [{ metafile }] = await Promise.all([
    ...FORMATS.map(({ head, ...output }) =>
      build({
        ...SHARED,
        ...output,
        entryPoints: ['build/js/plugin/index.js'],
        banner: { js: `${head}\n${FOLDER}` },
        plugins: [bundledRequire],
        define: { 'import.meta.url': 'ownUrl', 'import.meta.dirname': 'ownFolder' },
      }),
    ),
    // webpack loads this by its path, which unplugin expects beside itself.
    build({
      ...SHARED,
      format: 'esm',
      entryPoints: ['node_modules/unplugin/dist/webpack/loaders/transform.mjs'],
      outfile: `${OUT}/webpack/loaders/transform.mjs`,
      banner: { js: FORMATS[0].head },
    }),
  ]);
  for (const extension of ['d.ts', 'd.cts'])
    copyFileSync('build/js/plugin/index.d.ts', `${OUT}/index.${extension}`);
  return withNotices(notices, Object.keys(metafile.inputs));
}
