import { spawn } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { defineSimulation } from 'ulam';
import { uniform } from 'ulam/distributions';
import { defineExternalMultilevel, defineExternalSimulation } from 'ulam/hpc';
import { MemoryStore } from 'ulam/mlmc';
import { describe, expect, test, vi } from 'vitest';
import { fillTemplate } from '../../src/hpc/external/template.ts';
import { makeFolder } from '../support/commands.js';
import { project } from '../support/project.js';
import { needProgram } from '../support/tools.js';
import { awkwardFolder, isRunning, until } from './support.js';

const readOutput = (folder) => Number(readFileSync(join(folder, 'out.txt'), 'utf8'));

/** A solver that is this JavaScript. */
const scripted = (text, extract = readOutput) => ({
  command: [process.execPath, 'solver.cjs'],
  templates: { 'solver.cjs': { text: `const fs = require('fs'); ${text}` } },
  extract,
});
const draw = (rng) => ({ x: rng.random() });
const fresh = (keep) => ({ seed: 1, workspace: { folder: awkwardFolder(), keep } });
const entries = ({ workspace }, part) => readdirSync(join(workspace.folder, part));

test('a plain run gives what the solver computes, and leaves no folder', async () => {
  const model = defineExternalSimulation({
    params: { scale: 1 },
    draw,
    solver: scripted("fs.writeFileSync('out.txt', String(<scale> * <x>))"),
  });
  const options = { ...fresh(), params: { scale: 3 }, nWorkers: 2 };
  const { results, metadata } = await model.run(5, options);
  expect(results).toEqual(
    (await defineSimulation({ sample: (rng) => 3 * rng.random() }).run(5, { seed: 1 })).results,
  );
  expect(metadata.reason).toBe('An external solver ran from the calling thread, 2 at a time.');
  expect(entries(options, 'samples')).toEqual([]);
  await expect(model.run(5, { ...options, backend: 'thread' })).rejects.toThrow(
    /module: \{ url: import.meta.url \}/,
  );
});

test('both sides of a level get one input, each in a folder of its own', async () => {
  const solver = scripted("fs.writeFileSync('out.txt', String(<x> + <cells>), { flag: 'wx' })");
  const model = defineExternalMultilevel({ levels: [{ cells: 4 }, { cells: 16 }], draw, solver });
  const options = fresh(true);
  const { levels } = await model.run({ counts: [2, 2], ...options });
  expect(levels[1]).toMatchObject({ mean: expect.closeTo(12, 12), variance: expect.closeTo(0, 12) });
  expect(entries(options, 'samples').map((name) => name.slice(0, 12))).toEqual([
    'L00_S0000000',
    'L00_S0000001',
    'L01_S0000000',
    'L01_S0000001',
  ]);
});

test('text reaches the program as it is, and a template keeps its encoding', async () => {
  const label = `a b"; $(touch x) '<label>' é`;
  const template = join(awkwardFolder(), 'input.xml');
  writeFileSync(template, Buffer.from('<<title>>\xe8\r\n<label>', 'latin1'));
  const solver = {
    command: [process.execPath, '-p', 'process.argv[1]', '<label>'],
    templates: { 'in/put.xml': template },
    extract(folder) {
      expect(readFileSync(join(folder, 'solver.log'), 'utf8')).toBe(`${label}\n`);
      expect(readFileSync(join(folder, 'in/put.xml'))).toEqual(
        Buffer.concat([Buffer.from('<title>\xe8\r\n', 'latin1'), Buffer.from(label)]),
      );
      return 1;
    },
  };
  expect((await defineExternalSimulation({ params: { label }, solver }).run(1, fresh())).mean).toBe(1);
});

test('any text goes into a template unchanged', () => {
  const plain = fc.string().filter((text) => !/[<>]/.test(text));
  fc.assert(
    fc.property(
      plain,
      fc.string(),
      plain,
      (before, a, after) => fillTemplate('t', `${before}<a>${after}`, { a }) === before + a + after,
    ),
  );
});

describe('a sample fails, with the end of its log and its folder kept, on', () => {
  const talk = "for (let i = 0; i < 2000; i++) fs.writeSync(1, 'line ' + i + '\\n');";
  test.for([
    ['a status other than 0', 'process.exit(3)', /exited with status 3/],
    ['a signal', "process.kill(process.pid, 'SIGTERM')", /was ended by SIGTERM/],
    ['no output', '', /The solver's output is bad: ENOENT/],
    ['bad output', "fs.writeFileSync('out.txt', 'diverged')", /extract must give finite numbers; got NaN/],
  ])('%s', async ([, ending, message]) => {
    const options = fresh();
    const error = await defineExternalSimulation({ solver: scripted(talk + ending) })
      .run(1, options)
      .catch((thrown) => thrown);
    const [kept] = entries(options, 'failed');
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(new RegExp(`${kept}\\. Its log ends:\n…[^]{1990,2000}$`));
    expect(error.message).toMatch(/line 1999$/);
    expect(existsSync(join(options.workspace.folder, 'failed', kept, 'solver.cjs'))).toBe(true);
  });

  test('a missing program', async () => {
    const solver = { command: ['no-such-solver'], extract: () => 1 };
    await expect(defineExternalSimulation({ solver }).run(1, fresh())).rejects.toThrow(
      /"no-such-solver" was not found/,
    );
  });
});

test('a multilevel run records failures, goes on, and renews them', async () => {
  const options = { ...fresh(), store: new MemoryStore() };
  const licence = join(makeFolder(project), 'licence');
  const solver = scripted(
    `if (<x> > 0.7 && !fs.existsSync(${JSON.stringify(licence)})) throw 'no licence'; fs.writeFileSync('out.txt', '<x>')`,
  );
  const model = defineExternalMultilevel({ draw, solver });
  const { failures } = await model.run({ counts: [10], ...options });
  expect(failures[0].message).toMatch(/no licence/);
  expect(entries(options, 'failed')).toHaveLength(failures.length);
  writeFileSync(licence, '');
  expect((await model.renew(options.store, { workspace: options.workspace })).levels).toMatchObject([
    { collected: 10, failed: 0 },
  ]);
  const changed = defineExternalMultilevel({ draw, solver: scripted('') });
  await expect(changed.resume(options.store)).rejects.toThrow(/the model's code has changed/);
});

test('levels that the solver cannot tell apart are refused', () =>
  expect(
    defineExternalMultilevel({ draw, solver: scripted("fs.writeFileSync('out.txt', '<x>')") }).run({
      counts: [2, 2],
      ...fresh(),
    }),
  ).rejects.toThrow(/the same input at the steps 1 and 0.5. Put <step>/));

describe('a solver and its children are killed', () => {
  const hang = (
    pids,
  ) => `const child = require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1e3)']);
    fs.writeFileSync(${JSON.stringify(pids)}, process.pid + ' ' + child.pid); setInterval(() => {}, 1e3);`;

  async function expectKilled(start) {
    const cwd = makeFolder(project);
    const pids = join(cwd, 'pids');
    const definition = `{ module: { url: import.meta.url }, solver: { ...${JSON.stringify(scripted(hang(pids)))}, extract: () => 1 } }`;
    writeFileSync(
      join(cwd, 'model.js'),
      `import { defineExternalSimulation } from 'ulam/hpc'; export default defineExternalSimulation(${definition});`,
    );
    const finish = await start(cwd, scripted(hang(pids)));
    const started = (await until(() => existsSync(pids) && readFileSync(pids, 'utf8')))
      .split(' ')
      .map(Number);
    await finish();
    await until(() => !started.some(isRunning));
    expect(started).toHaveLength(2);
  }

  test('at the timeout', (context) =>
    expectKilled(async (_, solver) => {
      // The time runs out when the solver has started its child, however long that takes.
      const timers = vi.spyOn(globalThis, 'setTimeout');
      context.onTestFinished(() => timers.mockRestore());
      const run = defineExternalSimulation({ solver, timeout: 400 }).run(1, fresh());
      return () => {
        const [expire] = timers.mock.calls.find(([, ms]) => ms === 400_000);
        expire();
        return expect(run).rejects.toThrow(/was stopped at its timeout of 400 s/);
      };
    }));

  test.for(['sequential', 'thread', 'process'])('on an abort, with the %s backend', (backend) =>
    expectKilled(async (cwd) => {
      const { default: model } = await import(pathToFileURL(join(cwd, 'model.js')).href);
      const stop = new AbortController();
      const run = model.run(1, { ...fresh(), backend, signal: stop.signal });
      return () => (stop.abort(), expect(run).rejects.toThrow(/aborted/));
    }),
  );

  test('if the driver is killed', () =>
    expectKilled(async (cwd) => {
      const driver = spawn(
        process.execPath,
        ['../node_modules/ulam/dist/cli.js', 'run', './model.js', '-n', '1'],
        { cwd },
      );
      return () => driver.kill('SIGKILL');
    }));
});

describe('a mistake in the model stops the run before any solve', () => {
  const run = async (definition, options = fresh()) => {
    const error = await (async () =>
      defineExternalMultilevel({ solver: scripted(''), ...definition }).run({
        counts: [2, 2],
        ...options,
      }))().catch((thrown) => thrown);
    expect(existsSync(join(options.workspace.folder, 'samples'))).toBe(false);
    return error.message;
  };

  test.for([
    [
      { params: { porosity: 1 }, solver: scripted('\n<porosty>') },
      /<porosty> on line 2 of the template "solver.cjs" has no value. Did you mean "porosity"/,
    ],
    [{ params: { k: NaN }, solver: scripted('<k>') }, /<k> .* must be a finite number/],
    [
      { solver: { command: ['solve', '<mesh_file>'], extract: readOutput } },
      /<mesh_file> on line 1 of the command has no value/,
    ],
    [{ solver: { command: 'solve -i input', extract: readOutput } }, /as no shell is used/],
    [
      { solver: { ...scripted(''), templates: { '../x': { text: '' } } } },
      /a new file in the sample's folder/,
    ],
    [{ solver: { ...scripted(''), templates: { x: 'absent.yaml' } } }, /Cannot read the template "x"/],
    [{ solver: scripted(Buffer.from('x = <step>', 'utf16le').toString()) }, /"solver.cjs" .* is in UTF-16/],
    [{ fields: { k: 1 } }, /fields need a geometry/],
    [{ geometry: { text: '' }, gmsh: 'no-such-gmsh' }, /Meshing failed .* "no-such-gmsh" was not found/],
  ])('%#', async ([definition, message]) => expect(await run(definition)).toMatch(message));

  test('as does a geometry that Gmsh refuses', async (context) => {
    needProgram(context, 'gmsh');
    expect(await run({ geometry: { text: 'Point(1) = {0, 0' } })).toMatch(/Meshing failed[^]*syntax error/);
  });
});

test('an uncertain input is a placeholder', async () => {
  const inputs = { load: uniform(1, 2) };
  const model = defineExternalSimulation({
    inputs,
    solver: scripted("fs.writeFileSync('out.txt', String(2 * <load>))"),
  });
  const { results } = await model.run(3, fresh());
  expect(results).toEqual(
    (await defineSimulation({ inputs, sample: (_, { load }) => 2 * load }).run(3, { seed: 1 })).results,
  );
});
