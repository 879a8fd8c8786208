// The plugin must leave a program as it was, but for the marks.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { minify } from 'terser';
import { expect, test } from 'vitest';
import { markOuterNames } from '../../src/plugin/transform.ts';
import { makeFolder, succeed } from '../support/commands.js';
import { DENY_INSPECTOR } from '../support/engine.js';
import { project } from '../support/project.js';

const plugins = await import(pathToFileURL(join(project, 'node_modules/ulam/dist/plugin/index.js')).href);
const printedBy = (cwd, file = 'main.js') => succeed(process.execPath, ['-r', './deny.cjs', file], { cwd });
const folderOf = (files) => makeFolder(project, { 'deny.cjs': DENY_INSPECTOR, ...files });

const PROGRAM = {
  'main.js': `#!/usr/bin/env node
    import unnamed, { early, Shape, live } from './cycle.js'
    import Named from './class.js'
    import Anonymous from './anonymous.js'
    import sloppy from './sloppy.cjs'
    export function hoisted(){return typeof early}
    const K = 2, Symbol = 'mine', $ulam = 5
    const arrow = () => K, { fallback = () => K } = {}, Inline = class { m() { return K } }
    let late; late ??= function () { return K }
    const record = { method() { return K }, get both() { return K }, set both(x) { late = K }, 'a b': () => K, [Symbol]() { return K } }
    const Titled = class { static title = this.name; m() { return K } }
    class Field { #hidden = () => K; shown = () => this.#hidden.name; static name() { return K } }
    [1].forEach(() => K)
    function outer(x) { 'use strict'
      return [inner(), inner.name, () => inner]; function inner() { return x + K }
    }
    function* counter() { yield K } function empty(x = K) {}
    function sent(n) { const add = (x) => x + n; return [1].map(add).concat(Promise.resolve().then(() => n) && 0) }
    console.log(JSON.stringify([
      [arrow, fallback, Inline, late, record.method, record['a b'], unnamed, Named, Anonymous, Shape].map(({ name }) => name),
      Object.keys(record), Object.keys(arrow), record.both, record.mine(), Titled.title, new Field().shown(), Field.name(),
      outer(1), [...[counter][0]()], [empty][0].length, early, unnamed(), Named.self() === Named, live(), $ulam, sloppy(),
      new Function('return ' + sent)()(2), new Error().stack.match(/main.js:(\\d+)/)[1],
    ]))`,
  'cycle.js': `import { hoisted } from './main.js'; import * as all from './class.js';
    export const early = [hoisted][0].name + typeof hoisted;
    export default async function /* ( */ () { return early }
    export class Shape { m() { return all.default } }
    export function live() { live = () => early; return 1 }`,
  'class.js': 'export default class Named { static self() { return Named } }',
  'anonymous.js': 'export default class { m() { return K } }\n(() => 1)(); const K = 1',
  'sloppy.cjs': 'var k = 010; module.exports = f; return; function f() { return [k, this === globalThis] }',
};

test('a marked program prints what it printed before', async () => {
  const marked = Object.entries(PROGRAM).map(([name, text]) => [name, markOuterNames(text).toString()]);
  expect(await printedBy(folderOf(Object.fromEntries(marked)))).toBe(await printedBy(folderOf(PROGRAM)));
});

const BUNDLERS = {
  async Rollup(cwd, entry) {
    const bundle = await rollup({ input: join(cwd, entry), external: ['ulam'], plugins: [plugins.rollup()] });
    const { output } = await bundle.generate({});
    return (await minify(output[0].code, { module: true, compress: { passes: 3 } })).code;
  },
  async esbuild(cwd, entry) {
    const options = { bundle: true, minify: true, format: 'esm', external: ['ulam'], write: false };
    const { outputFiles } = await build({
      ...options,
      entryPoints: [join(cwd, entry)],
      plugins: [plugins.esbuild()],
    });
    return outputFiles[0].text;
  },
};

const HELPERS = `const K = Number('3');
  export function kept(x) { return K * x }
  export const shifted = (by) => (x) => x + by + K;
  export function a() { return b('dropped declaration') }
  function b(x) { return a(x) + K }
  export const c = () => K + 'dropped arrow';
  export class D { m() { return K + 'dropped class' } }
  export const e = { m() { return K + 'dropped record' } };`;

const mainOf = (type = '') => `import { defineSimulation } from 'ulam';
  import * as helpers from './helpers.js';
  class Cell { constructor(x${type}) { this.x = x } copy() { return new Cell(helpers.kept(this.x)) } }
  const shift = helpers.shifted(10);
  const run = (sample, options) => defineSimulation({ sample }).run(1, options).then(({ mean }) => mean);
  console.log(
    await run(() => shift(helpers.shifted(1)(helpers.kept(2))), { compile: true }),
    await run(() => shift(new Cell(2).copy().x), { compile: false, backend: 'thread' }),
  );`;

test.for([
  ['Rollup', 'main.js', ''],
  ['esbuild', 'main.js', ''],
  ['esbuild', 'main.ts', ': number'],
])('%s drops unused code from %s, and the rest has its outer names', async ([bundler, entry, type]) => {
  const bundle = await BUNDLERS[bundler](folderOf({ [entry]: mainOf(type), 'helpers.js': HELPERS }), entry);
  expect(bundle).not.toContain('dropped');
  expect(await printedBy(folderOf({ 'main.js': bundle }))).toBe('23 19\n');
});

test('bad options are refused', () => {
  expect(() => plugins.vite({ includes: /a/ })).toThrow(/Did you mean "include"/);
  expect(() => plugins.vite({ exclude: 'src' })).toThrow(/exclude must be a regular expression/);
});
