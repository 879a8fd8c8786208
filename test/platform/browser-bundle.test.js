// What an import of `ulam` alone brings into a page.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../support/commands.js';
import { project } from '../support/project.js';

const FOR_BROWSER = { bundle: true, platform: 'browser', format: 'esm', write: false, metafile: true };

test('bundled from the packed package, it is the library alone, and imports nothing', async () => {
  const { metafile, outputFiles, warnings } = await build({
    ...FOR_BROWSER,
    stdin: { contents: "export * from 'ulam';", resolveDir: project },
  });
  expect(warnings).toEqual([]);
  const files = Object.keys(metafile.inputs).map((path) => basename(path));
  expect(files.sort()).toEqual(['<stdin>', 'index.js', 'library.js']);
  expect(Object.values(metafile.outputs).flatMap(({ imports }) => imports)).toEqual([]);
  for (const [file, word] of [
    ['hpc-library.js', 'sbatch'],
    ['hpc-library.js', 'h5wasm'],
    ['cli.js', 'CommanderError'],
    ['cli.js', 'node:http'],
  ]) {
    expect(readFileSync(join(project, 'node_modules/ulam/dist', file), 'utf8').includes(word), word).toBe(
      true,
    );
    expect(outputFiles[0].text.includes(word), word).toBe(false);
  }
});

test('its sources reach no module of Node, of a later entry, of the command or of the app', async () => {
  const { metafile } = await build({
    ...FOR_BROWSER,
    absWorkingDir: ROOT,
    entryPoints: ['src/index.ts', 'src/backends/workers/worker.ts'],
    outdir: 'unwritten',
    packages: 'external',
  });
  const paths = Object.values(metafile.inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  expect(paths).toContain('src/core/run.ts');
  expect(paths.filter((path) => /^node:|^src\/(mlmc|mesh|market|report|hpc|cli|app)\//.test(path))).toEqual(
    [],
  );
});
