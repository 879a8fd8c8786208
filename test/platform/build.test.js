// The parts of the build that could fail quietly.
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as acorn from 'acorn';
import { describe, expect, inject, test } from 'vitest';
import { cutAcorn } from '../../scripts/plugins/lean-acorn.mjs';
import { ROOT, makeFolder, succeed } from '../support/commands.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the lean acorn', () => {
  const original = read('node_modules/acorn/dist/acorn.mjs');
  const lean = new Function(
    cutAcorn(original).replace(/export \{.*\};\s*$/, 'return { parse, tokenizer };'),
  )();
  const options = {
    ecmaVersion: 'latest',
    checkPrivateFields: false,
    allowSuperOutsideMethod: true,
    allowImportExportEverywhere: true,
  };
  const treeOf = ({ parse }, text) =>
    JSON.stringify(parse(text, options), (_, value) => (typeof value === 'bigint' ? `${value}n` : value));
  const tokensOf = ({ tokenizer }, text) =>
    Array.from(tokenizer(text, { ecmaVersion: 'latest' }), ({ type, end }) => type.label + end).join();

  const UNUSUAL = [
    '(σ, Δt, 𝑥, a\u200db, x·y, ℘, \\u0061b, \\u{1d466})\u00a0=>\u2003σ * Δt + 𝑥',
    'x => /[/\\]]\\p{Script=Greek}(?<name>a)\\k<name>/u.test(x) / 2 / /=/v.lastIndex',
    'async function* f({ a = 1, ...rest }, [b, , ...c]) { for await (x of y) yield* await import("z"); }',
    '() => { ({ a = 1, b: [c.d] } = e); l: for (;;) continue l; return import.meta.url ?? 1_0n ** 0x2n; }',
    'function () { "use strict"; using r = f(); return new.target?.[tag`\\u${1}`]; }',
    '() => class A extends B { static #x = 1; static { this.#x ||= 2; } get y() { return #x in super.y; } }',
  ];

  test("gives acorn's tree and tokens for unusual functions, and for whole programs", () => {
    const programs = ['dist/ulam.min.js', 'node_modules/papaparse/papaparse.js'].map(read);
    for (const text of [...UNUSUAL.map((each) => `(${each})`), ...programs]) {
      expect(treeOf(lean, text) === treeOf(acorn, text), text.slice(0, 80)).toBe(true);
      expect(tokensOf(lean, text) === tokensOf(acorn, text), text.slice(0, 80)).toBe(true);
    }
  });

  // That is how the library tells a method from a function, and finds a native one.
  test.for(['f(a) {}', 'get x() {}', 'async f() {}', 'delete(a) {}', '*f() {}', String(Math.sqrt)])(
    'refuses (%s)',
    (text) => expect(() => lean.parse(`(${text})`, options)).toThrow(SyntaxError),
  );

  test('refuses an option that was cut, and an acorn that has changed', () => {
    expect(() => lean.parse('', { locations: true })).toThrow('cut out locations');
    expect(() => cutAcorn(`${original};`)).toThrow('acorn has changed');
  });
});

describe('ensure-built', () => {
  /** A checkout whose build takes a second, and leaves a file named after its process. */
  function checkout() {
    const empty = 'assembly/a gpu/a src/a asconfig.json rollup.config.mjs tsconfig.json builds/.keep';
    return makeFolder(inject('project'), {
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
