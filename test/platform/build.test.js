// The parts of the build that could fail quietly.
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rollup } from 'rollup';
import { describe, expect, inject, test } from 'vitest';
import { entryChunks } from '../../scripts/plugins/entry-chunks.mjs';
import { functionBodies } from '../../scripts/plugins/function-bodies.mjs';
import { ROOT, makeFolder, succeed } from '../support/commands.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const KERNELS = readFileSync(join(ROOT, 'build/kernels.wasm'));

test('exp and log are cut out of the kernels whole, with each constant as an address', () => {
  const kernels = new WebAssembly.Instance(new WebAssembly.Module(KERNELS)).exports;
  const memory = new DataView(kernels.memory.buffer);
  const { exp, log } = functionBodies(KERNELS, ['exp', 'log']);
  const constantsOf = ({ pieces }) =>
    pieces.filter(Number.isInteger).map((at) => memory.getFloat64(at, true));
  expect(constantsOf(exp)).toEqual(expect.arrayContaining([1 / 2, 1 / 6, 1 / 24, 1 / 120, 128 / Math.LN2]));
  expect(constantsOf(log)).toEqual(expect.arrayContaining([2 / 3, 2 / 5, 2 / 21, Infinity]));
  for (const { pieces } of [exp, log]) expect(pieces.at(-1).at(-1)).toBe(0x0b);
  expect(() => functionBodies(KERNELS, ['pi'])).toThrow('only vector locals');
});

describe('code behind an import()', () => {
  // The later entry imports the lazy module directly, as the command does.
  const folder = makeFolder(inject('scratch'), {
    'first.js': `import { shared } from './shared.js';
      export const load = async () => shared() + (await import('./lazy.js')).lazy();`,
    'shared.js': "export const shared = () => 'SHARED';",
    'lazy.js': `import { deep } from './deep.js'; import { shared } from './shared.js';
      export const lazy = () => deep() + shared();`,
    'deep.js': "export const deep = () => 'DEEP';",
    'second.js': "import { deep } from './deep.js'; export const later = () => deep() + 'LATER';",
  });
  const input = { first: join(folder, 'first.js'), second: join(folder, 'second.js') };

  /** The words in the files that an import of the first entry loads, and in those that `load` may add. */
  async function wordsLoaded(format, options) {
    const bundle = await rollup({ input, preserveEntrySignatures: 'allow-extension' });
    const { output } = await bundle.generate({ format, ...entryChunks(input, options) });
    return [['imports'], ['imports', 'dynamicImports']].map((edges) => {
      const chunks = new Set([output.find(({ fileName }) => fileName === 'first.js')]);
      for (const chunk of chunks)
        for (const name of edges.flatMap((edge) => chunk[edge]))
          chunks.add(output.find(({ fileName }) => fileName === name));
      return [...chunks]
        .map(({ code }) => (code.match(/SHARED|DEEP|LATER/g) ?? []).sort().join())
        .filter(Boolean);
    });
  }

  test.for(['es', 'cjs'])(
    'loads only when used in the %s package, and brings no later entry',
    async (format) => {
      expect(await wordsLoaded(format)).toEqual([['SHARED'], ['SHARED', 'DEEP']]);
    },
  );

  test('stays in the single file', async () => {
    expect(await wordsLoaded('es', { inlineLazy: true })).toEqual([['DEEP,SHARED'], ['DEEP,SHARED']]);
  });
});

describe('ensure-built', () => {
  /** A checkout whose build takes a second, and leaves a file named after its process. */
  function checkout() {
    const empty =
      'assembly/a gpu/a native/a src/a asconfig.json rollup.config.mjs tsconfig.json builds/.keep';
    return makeFolder(inject('scratch'), {
      ...Object.fromEntries(empty.split(' ').map((name) => [name, ''])),
      'package.json': '{ "devDependencies": {} }',
      'scripts/ensure-built.mjs': read('scripts/ensure-built.mjs'),
      'scripts/build-lock.mjs': read('scripts/build-lock.mjs'),
      'scripts/build.mjs': `import { mkdirSync, writeFileSync } from 'node:fs';
        import { takeBuildLock } from './build-lock.mjs';
        await takeBuildLock();
        writeFileSync('builds/' + process.pid, '');
        await new Promise((resolve) => setTimeout(resolve, 1000));
        for (const folder of ['build', 'dist']) mkdirSync(folder);
        writeFileSync('dist/cli.js', '');`,
    });
  }
  const ensureBuilt = (cwd) => succeed(process.execPath, ['scripts/ensure-built.mjs'], { cwd });
  function expectBuiltOnce(folder) {
    expect(readdirSync(join(folder, 'builds')).filter(Number)).toHaveLength(1);
    expect(existsSync(join(folder, '.build.lock'))).toBe(false);
  }

  test('builds once for commands that start together', async () => {
    const folder = checkout();
    await Promise.all([folder, folder, folder].map(ensureBuilt));
    expectBuiltOnce(folder);
  });

  test('takes over the lock of a process that has ended', async () => {
    const folder = checkout();
    writeFileSync(join(folder, '.build.lock'), await succeed(process.execPath, ['-p', 'process.pid']));
    await ensureBuilt(folder);
    expectBuiltOnce(folder);
  });
});
