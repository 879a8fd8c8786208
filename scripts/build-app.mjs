// Builds the workbench into dist/app, as a user's bundler would: from the package that is already in dist/.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ENTRIES } from './entries.mjs';
import { withNotices } from './notices.mjs';

const PAGE = 'src/app/page';
const OUT = 'dist/app';

/** uPlot formats in the browser's language, which WebKit gives as "C" under that locale, and `Intl` refuses. */
const ownLanguage = {
  name: 'own-language',
  setup({ onLoad }) {
    onLoad({ filter: /uPlot\.esm\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('nav.language', "'en-US'"),
    }));
  },
};

/** Takes the library's third-party notices, and resolves to them with those of the page added. */
export async function buildApp(libraryNotices) {
  rmSync(OUT, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: {
      page: `${PAGE}/main.tsx`,
      style: `${PAGE}/styles/index.css`,
      worker: `${PAGE}/engine/worker.ts`,
      // What a model in the editor imports.
      ulam: 'dist/index.js',
      'ulam-distributions': 'dist/distributions.js',
      'ulam-analysis': 'dist/analysis.js',
    },
    outdir: OUT,
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    format: 'esm',
    target: 'es2022',
    external: ['node:*'],
    plugins: [ownLanguage],
    loader: { '.woff2': 'file' },
    alias: Object.fromEntries(ENTRIES.map(({ name, specifier }) => [specifier, `./dist/${name}.js`])),
    // The page's tsconfig.json points at the sources, which only the type checker should read.
    tsconfigRaw: {
      compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'preact', verbatimModuleSyntax: true },
    },
    // A library file imports those before it only to fix their order, which the bundle keeps anyway.
    logOverride: { 'ignored-bare-import': 'silent' },
    legalComments: 'none',
    banner: { js: '/*! ulam, MIT licence. Bundled packages: see THIRD-PARTY-LICENSES.txt. */' },
  });
  for (const file of ['index.html', 'icon.svg']) copyFileSync(join(PAGE, file), join(OUT, file));

  const notices = withNotices(libraryNotices, Object.keys(metafile.inputs));
  // The folder may be hosted alone.
  writeFileSync(join(OUT, 'THIRD-PARTY-LICENSES.txt'), notices);
  return notices;
}
