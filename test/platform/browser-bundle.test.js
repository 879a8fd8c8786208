// What an import of `ulam` alone brings into a page.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../support/commands.js';
import { project } from '../support/project.js';

const FOR_BROWSER = { bundle: true, platform: 'browser', format: 'esm', write: false, metafile: true };

test('bundled from the packed package, it is the library alone, and loads GPU code only when that is used', async () => {
  const { metafile, outputFiles, warnings } = await build({
    ...FOR_BROWSER,
    stdin: { contents: "export * from 'ulam';", resolveDir: project },
  });
  expect(warnings).toEqual([]);
  const eager = new Set(['<stdin>']);
  for (const file of eager)
    for (const { path, kind } of metafile.inputs[file].imports)
      if (kind !== 'dynamic-import') eager.add(path);
  expect([...eager].map((path) => basename(path)).sort()).toEqual(['<stdin>', 'index.js', 'library.js']);
  const textOf = (paths) => paths.map((path) => readFileSync(path, 'utf8')).join('');
  const [, ...atOnce] = eager;
  const later = Object.keys(metafile.inputs).filter((path) => !eager.has(path));
  for (const word of ['@workgroup_size', '__global__', 'createComputePipeline']) {
    expect(textOf(atOnce).includes(word), word).toBe(false);
    expect(textOf(later).includes(word), word).toBe(true);
  }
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
