// The packed package on Windows' build of Node, under Wine. Expected values come from Linux.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PortfolioSimulation } from 'ulam';
import { readStore } from 'ulam/hpc';
import { analyseStore, gbmOptionModel } from 'ulam/mlmc';
import { afterAll, describe, expect, test } from 'vitest';
import { OPTIONS, model as victim } from '../hpc/store/victim-model.js';
import { succeed } from '../support/commands.js';
import { FROZEN, fingerprintsOn, printing, projectWithStores } from '../support/installed.js';
import { project } from '../support/project.js';
import { TYPESCRIPT_MODEL } from '../support/typescript-model.js';
import { runWindowsNode, stopWine } from '../support/wine.js';

const CLI = 'node_modules/ulam/dist/cli.js';
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const crlf = (text) => text.replaceAll('\n', '\r\n');

// Users' folders have such names.
const home = join(project, 'Zoë (R&D) #1');
mkdirSync(home);
const cwd = projectWithStores(
  {
    'victim.js': read('../hpc/store/victim.js'),
    'victim-model.js': read('../hpc/store/victim-model.js'),
    'lib/growth.js': crlf('export function growth(z) {\n  return 1 + z / 100; // a day\n}\n'),
    'model.js': crlf(`import { defineSimulation } from 'ulam';
      import { growth } from './lib/growth.js';
      export default defineSimulation({
        sample(rng) {
          // A month.
          let value = 1;
          for (let day = 0; day < 30; day++) value *= growth(rng.normal());
          return value;
        },
      });`),
    'seven.ts': crlf(TYPESCRIPT_MODEL),
    'print-arguments.cjs': 'console.log(JSON.stringify(process.argv.slice(2)));',
    // It tells its id, and never ends.
    'stuck.cjs': `require('node:fs').writeFileSync(process.argv[2] + '.part', String(process.pid));
      require('node:fs').renameSync(process.argv[2] + '.part', process.argv[2]);
      setInterval(() => {}, 1000);`,
    'stuck-model.js': `import { fileURLToPath } from 'node:url';
      import { defineExternalSimulation } from 'ulam/hpc';
      const here = (name) => fileURLToPath(new URL(name, import.meta.url));
      export default defineExternalSimulation({
        module: { url: import.meta.url },
        params: { name: '' },
        solver: { command: [process.execPath, here('stuck.cjs'), here('.') + '<name>.pid'], extract: () => 1 },
      });`,
  },
  home,
);

afterAll(stopWine);

/** What a program prints, as JSON. It must end by itself, and without a warning. */
async function printedBy(context, ...args) {
  const { code, stdout, stderr } = await runWindowsNode(context, args, cwd);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

let scripts = 0;

/** The body can use `fs`, `path`, `sleep`, and what `ulam/hpc` and `ulam/mlmc` export as `hpc` and `mlmc`. */
function resultOf(context, body, ...flags) {
  const name = `script-${scripts++}.js`;
  const imports = `import fs from 'node:fs'; import path from 'node:path';
    import { setTimeout as sleep } from 'node:timers/promises';
    import * as hpc from 'ulam/hpc'; import * as mlmc from 'ulam/mlmc';`;
  writeFileSync(join(cwd, name), imports + printing(body));
  return printedBy(context, ...flags, name);
}

const filesOf = (store) => readdirSync(cwd).filter((name) => name.startsWith(store));

async function estimateIn(store) {
  const source = await readStore(join(cwd, store));
  const { mean, levels } = analyseStore(source);
  source.close();
  return { mean, counts: levels.map(({ n }) => n) };
}

test.for(['sequential', 'thread', 'process'])('gives the frozen output on %s', async (backend, context) => {
  expect(await resultOf(context, fingerprintsOn(backend))).toEqual(FROZEN);
});

describe('a store', () => {
  const meanOf = async (counts) => (await gbmOptionModel().run({ counts, seed: 1 })).mean;

  test('is written, flushed again, opened again and removed', async (context) => {
    const body = `const model = mlmc.gbmOptionModel();
      let store = await hpc.openStore('again.hdf5');
      const rival = await hpc.openStore('AGAIN.HDF5').catch(String);
      await model.run({ counts: [100, 10], seed: 1, store });
      await model.resume(store, { counts: [200, 50] });
      store.close();
      store = await hpc.openStore('again.hdf5');
      await model.resume(store, { counts: [400, 100] });
      store.close();
      fs.copyFileSync('again.hdf5', 'copy.hdf5');
      await hpc.removeStore('again.hdf5');
      return rival;`;
    expect(await resultOf(context, body)).toMatch(/is being written by process \d+ on \S+\.$/);
    expect((await estimateIn('copy.hdf5')).mean).toEqual(await meanOf([400, 100]));
    expect(filesOf('again')).toEqual([]);
  });

  test('is never opened with O_TRUNC alone, which Windows refuses and Wine does not', async (context) => {
    const body = `const { openSync, constants } = fs;
      const flags = [];
      fs.openSync = (...args) => (flags.push(args[1]), openSync(...args));
      (await import('node:module')).syncBuiltinESMExports();
      const store = await hpc.openStore('flags.hdf5');
      const claim = 'flags.hdf5.lock/' + fs.readdirSync('flags.hdf5.lock').sort()[0];
      fs.utimesSync(claim, 1, 1);
      await mlmc.gbmOptionModel().run({ counts: [100, 10], seed: 1, store });
      const isRenewed = fs.statSync(claim).mtimeMs > 1000;
      store.close();
      return [isRenewed, flags.includes('r+'), flags.filter((flag) => flag & constants.O_TRUNC && !(flag & constants.O_CREAT))];`;
    expect(await resultOf(context, body)).toEqual([true, true, []]);
  });

  test('survives kills, and resumes to the same bits', async (context) => {
    const run = (plan) =>
      runWindowsNode(context, ['victim.js', 'killed.hdf5', JSON.stringify({ flushEvery: 3, ...plan })], cwd);
    // In the middle of a record; before a flush's rename; and between that and the journal's removal.
    for (const [call, share] of [
      ['writeSync', 0.5],
      ['renameSync', 0],
      ['renameSync', 1],
    ]) {
      expect(await run({ call, share, after: 4, nth: 1 })).toMatchObject({ code: 1, stderr: '' });
      expect(filesOf('killed')).toEqual(['killed.hdf5', 'killed.hdf5.journal', 'killed.hdf5.lock']);
    }
    expect(await run({ flushEvery: 50 })).toMatchObject({ code: 0, stderr: '' });
    const { mean, levels } = await victim.run(OPTIONS);
    expect(await estimateIn('killed.hdf5')).toEqual({ mean, counts: levels.map(({ n }) => n) });
    expect(filesOf('killed')).toEqual(['killed.hdf5']);
  });

  test('is taken from a writer that has ended, although another process has its id', async (context) => {
    const body = `const first = await hpc.openStore('reused.hdf5');
      const names = fs.readdirSync('reused.hdf5.lock');
      first.close();
      fs.mkdirSync('reused.hdf5.lock');
      for (const name of names) fs.writeFileSync('reused.hdf5.lock/' + name, '');
      (await hpc.openStore('reused.hdf5')).close();
      return names[0].includes('+' + process.pid + '+');`;
    expect(await resultOf(context, body)).toBe(true);
    expect(filesOf('reused')).toEqual([]);
  });

  test('waits for a program that has its file open for a moment', async (context) => {
    const body = `const store = await hpc.openStore('scanned.hdf5');
      store.setNotes('first');
      let scanner = fs.openSync('scanned.hdf5', 'r');
      const [{ renameSync }, refusals] = [fs, []];
      fs.renameSync = (...args) => {
        try { renameSync(...args); } catch (error) {
          if (refusals.push(error.code) === 2) fs.closeSync(scanner);
          throw error;
        }
      };
      (await import('node:module')).syncBuiltinESMExports();
      store.close();
      return refusals;`;
    expect(await resultOf(context, body)).toEqual(['EPERM', 'EPERM']);
    expect(filesOf('scanned')).toEqual(['scanned.hdf5']);
  });

  test('loses nothing to a reader that keeps it open, and says so', async (context) => {
    const body = `const [model, warnings] = [mlmc.gbmOptionModel(), []];
      process.on('warning', ({ message }) => warnings.push(message));
      const store = await hpc.openStore('held.hdf5');
      await model.run({ counts: [100, 10], seed: 1, store });
      const reader = await hpc.readStore('held.hdf5');
      const { mean } = await model.resume(store, { counts: [400, 100] });
      const closing = await (async () => store.close())().catch(String);
      await sleep(0);
      return { mean, read: mlmc.analyseStore(reader).mean, warnings, closing };`;
    const advice = expect.stringMatching(/any reader has it open.*safe in .*held\.hdf5\.journal/);
    const mean = await meanOf([400, 100]);
    expect(await resultOf(context, body, '--no-warnings')).toEqual({
      mean,
      read: await meanOf([100, 10]),
      warnings: [advice],
      closing: advice,
    });
    expect(filesOf('held')).toEqual(['held.hdf5', 'held.hdf5.journal']);
    expect((await estimateIn('held.hdf5')).mean).toEqual(mean);
  });
});

test('names that Windows does not allow are refused', async (context) => {
  const body = `const define = async (name) =>
      hpc.defineExternalSimulation({ solver: { command: ['x'], templates: { [name]: { text: '' } }, extract: () => 1 } });
    return Promise.all([
      ...['12:30.hdf5', 'aux.hdf5', 'dot./a.hdf5'].map((name) => hpc.openStore(name).catch(String)),
      ...['con.txt', 'C:input.txt', 'Solver.LOG'].map((name) => define(name).catch(String)),
    ]);`;
  expect(await resultOf(context, body)).toEqual([
    ...Array(4).fill(expect.stringContaining('Windows does not allow the file name')),
    ...Array(2).fill(expect.stringContaining("must be named as a new file in the sample's folder")),
  ]);
});

describe('the command', () => {
  test('runs a built-in model, and replaces a report', async (context) => {
    writeFileSync(join(cwd, 'report.html'), 'old');
    const args = 'run portfolio -n 1000 --seed 42 --json --report report.html'.split(' ');
    const { code, stdout } = await runWindowsNode(context, [CLI, ...args], cwd);
    const { mean } = await new PortfolioSimulation().run(1000, { seed: 42 });
    expect([code, JSON.parse(stdout).mean]).toEqual([0, mean]);
    expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('<svg');
  });

  test('refuses a report that it could not save, before the run', async (context) => {
    const args = 'run portfolio -n 1e12 --report 12:30.html'.split(' ');
    const { code, stderr } = await runWindowsNode(context, [CLI, ...args], cwd);
    expect([code, stderr]).toEqual([1, expect.stringContaining('Windows does not allow the file name')]);
  });

  test.for([
    ['--backend', 'sequential'],
    ['--backend', 'process', '--workers', '1'],
  ])('compiles a model file with CRLF, and runs it with %s %s', async (flags, context) => {
    const args = ['-n', '1000', '--seed', '1', '--json', ...flags];
    const expected = JSON.parse(
      await succeed(process.execPath, [CLI, 'run', './model.js', ...args], { cwd }),
    );
    expect(await printedBy(context, CLI, 'run', '.\\model.js', ...args)).toMatchObject({
      mean: expected.mean,
      metadata: { backend: flags[1], kernel: 'wasm' },
    });
  });

  test('runs a TypeScript model on a thread', async (context) => {
    const args = 'run .\\seven.ts -n 10 --backend thread --workers 1 --json'.split(' ');
    const { mean, metadata } = await printedBy(context, CLI, ...args);
    expect([mean, metadata.backend]).toEqual([7, 'thread']);
  });

  test('starts a multilevel run, and goes on with it', async (context) => {
    const run = (counts) =>
      printedBy(context, CLI, ...`mlmc run milstein out\\call --seed 1 --json --counts ${counts}`.split(' '));
    await run('100,10');
    const { mean } = await gbmOptionModel().run({ counts: [400, 100], seed: 1 });
    expect((await run('400,100')).mean).toEqual([mean]);
    expect((await printedBy(context, CLI, 'mlmc', 'process', 'out\\call', '--json')).mean).toEqual([mean]);
  });

  test('says what works here', async (context) => {
    const { runtime, backends, native } = await printedBy(context, CLI, 'doctor', '--json');
    expect(runtime).toMatch(/on win32 x64$/);
    const available = backends.filter(({ available }) => available).map(({ name }) => name);
    expect(available).toEqual(['sequential', 'thread', 'process']);
    expect(native.detail).toMatch(/need Linux or macOS/);
  });
});

describe('a solver', () => {
  const HAS_ENDED = `async function hasEnded(file) {
      const pid = Number(fs.readFileSync(file, 'utf8'));
      for (;; await sleep(50)) try { process.kill(pid, 0); } catch ({ code }) { return code; }
    }`;

  test('may be a batch file on the PATH, whose arguments stay text', async (context) => {
    const words = ['-s', 'two words', 'a&echo', '(b)|c^', '!OS!', '', 'C:\\a b\\'];
    const body = `fs.mkdirSync('bin dir');
      fs.writeFileSync('bin dir/solve.bat', '@"%SOLVER_NODE%" "%SOLVER_SCRIPT%" %*\\r\\n');
      Object.assign(process.env, { SOLVER_NODE: process.execPath, SOLVER_SCRIPT: path.resolve('print-arguments.cjs') });
      process.env.PATH += ';' + path.resolve('bin dir');
      let received;
      const extract = (folder) => ((received = JSON.parse(fs.readFileSync(path.join(folder, 'solver.log')))), 1);
      const run = (...command) => hpc.defineExternalSimulation({ solver: { command, extract } })
        .run(1, { backend: 'sequential', workspace: { folder: 'batch' } }).then(() => received, String);
      return [await run('solve', ...${JSON.stringify(words)}), await run('solve', '%OS%'), await run('solve.py')];`;
    expect(await resultOf(context, body)).toEqual([
      words,
      expect.stringContaining('a batch file cannot be given'),
      expect.stringContaining('put its interpreter first'),
    ]);
    expect(readdirSync(join(cwd, 'batch/samples'))).toEqual([]);
  });

  test('is ended at its timeout, and its folder is kept', async (context) => {
    const body = `const solver = { command: [process.execPath, '-e', 'setInterval(() => {}, 1000)'], extract: () => 1 };
      return hpc.defineExternalSimulation({ solver, timeout: 0.5 })
        .run(1, { backend: 'sequential', workspace: { folder: 'late' } }).catch(String);`;
    expect(await resultOf(context, body)).toMatch(
      /stopped at its timeout of 0\.5 s\. Its files are in .*late\\/,
    );
    expect(existsSync(join(cwd, 'late/failed'))).toBe(true);
  });

  test.for(['sequential', 'thread', 'process'])('is ended by an abort on %s', async (backend, context) => {
    const body = `${HAS_ENDED}
      const [{ default: model }, stop] = [await import('./stuck-model.js'), new AbortController()];
      const options = { backend: '${backend}', nWorkers: 1, params: { name: '${backend}' }, signal: stop.signal };
      const run = model.run(1, options).catch(String);
      await Promise.race([run, (async () => { while (!fs.existsSync('${backend}.pid')) await sleep(50); })()]);
      stop.abort('stopped');
      return [await run, await hasEnded('${backend}.pid')];`;
    expect(await resultOf(context, body)).toEqual(['stopped', 'ESRCH']);
  });
});
