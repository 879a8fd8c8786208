// Builds src/loader into dist/loader. The transpiler is a file of its own, which loads only when a model needs it.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { ENTRIES } from './entries.mjs';
import { withNotices } from './notices.mjs';

const entries = {
  name: 'entries',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^virtual:entries$/ }, ({ path }) => ({ path, namespace: 'entries' }));
    onLoad({ filter: /./, namespace: 'entries' }, () => ({
      contents: JSON.stringify(ENTRIES.map(({ specifier }) => specifier)),
      loader: 'json',
    }));
  },
};

/** Takes the third-party notices so far, and resolves to them with the loader's added. */
export async function buildLoader(notices) {
  const { metafile } = await build({
    entryPoints: ['build/js/loader/index.js'],
    outdir: 'dist/loader',
    chunkNames: '[name]',
    bundle: true,
    splitting: true,
    minifyWhitespace: true,
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    alias: { 'jiti/dist': './node_modules/jiti/dist' },
    plugins: [entries],
    // jiti is CommonJS.
    banner: {
      js: "import { createRequire as ownRequire } from 'node:module'; const require = ownRequire(import.meta.url);",
    },
  });
  return withNotices(
    notices,
    Object.keys(metafile.inputs),
    readFileSync('src/loader/babel-licence.txt', 'utf8'),
  );
}
