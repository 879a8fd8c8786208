// What must not be written is refused with its cause, and every byte stays as it was.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as h5wasm from 'h5wasm/node';
import { StoreError, openStore, readStore, removeStore } from 'ulam/hpc';
import { defineMultilevel } from 'ulam/mlmc';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ROOT, makeFolder, runCommand } from '../../support/commands.js';
import { TOOLKIT_STORE, contentsAt, filesBeside, newPath, ulam, using } from './support.js';

await h5wasm.ready;

const DEFINITION = {
  params: { scale: 1 },
  sample: (rng, { scale }, { fineStep, coarseStep }) => {
    const x = scale * rng.random();
    return { fine: x + fineStep, coarse: x + coarseStep };
  },
};
const OPTIONS = { counts: [8, 4], seed: 1, compile: false, backend: 'sequential' };

/** A store as a kill leaves it, with a journal that a flush would take in. */
async function killedStore() {
  const copy = newPath();
  await using(openStore(newPath()), async (store) => {
    await defineMultilevel(DEFINITION).run({ ...OPTIONS, store });
    store.schedule(0, { ...store.levels[0], scheduled: 10 });
    for (const end of ['', '.journal']) copyFileSync(store.name + end, copy + end);
  });
  return copy;
}

async function expectUntouched(path, attempt, message) {
  const before = filesBeside(path);
  await expect(attempt(path)).rejects.toThrow(message);
  expect(filesBeside(path)).toEqual(before);
}

function editHdf5(path, mode, edit) {
  const file = new h5wasm.File(path, mode);
  edit(file);
  file.close();
}

describe('a second writer', () => {
  test('is refused, from this process or another, until the first has closed', async () => {
    const path = await killedStore();
    const message = new RegExp(`is being written by process ${process.pid} on `);
    await using(openStore(path), async () => {
      await expectUntouched(path, openStore, message);
      await expectUntouched(path, removeStore, message);
      const before = filesBeside(path);
      for (const flags of [[], ['--clean']]) {
        const outcome = await ulam('mlmc', 'run', 'synthetic', dirname(path), ...flags);
        expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
      }
      expect((await ulam('mlmc', 'process', path)).stdout).toMatch(/2 scheduled samples are unfinished/);
      expect(filesBeside(path)).toEqual(before);
    });
    await using(openStore(path), (store) => store.setNotes('mine'));
    expect((await contentsAt(path)).notes).toBe('mine');
  });

  test('on another host keeps its lock until it has been silent for two minutes', async () => {
    const path = await killedStore();
    const claim = join(`${path}.lock`, 'node7+4321+0123456789ab+0123456789ab+0123456789ab');
    mkdirSync(dirname(claim));
    for (const name of [claim, `${claim}.draft`]) writeFileSync(name, '');
    await expectUntouched(path, openStore, /process 4321 on node7\. If it has ended, wait \d+ s, or delete/);
    utimesSync(claim, new Date(), new Date(Date.now() - 125_000));
    (await openStore(path)).close();
    expect(existsSync(dirname(claim))).toBe(false);
  });

  test('that takes over a lock stops the first at once', async () => {
    const path = await killedStore();
    const first = await openStore(path);
    first.setNotes('first');
    rmSync(`${path}.lock`, { recursive: true });
    await using(openStore(path), async (second) => {
      second.setNotes('second');
      const before = filesBeside(path);
      expect(() => first.setNotes('stale')).toThrow(/taken over by another writer/);
      expect(() => first.close()).toThrow(/taken over by another writer/);
      expect(filesBeside(path)).toEqual(before);
    });
    expect((await contentsAt(path)).notes).toBe('second');
  });
});

const changedSample = (rng) => ({ fine: rng.random(), coarse: 0 });

test.for([
  ['seed', {}, { seed: 2 }, /the seed was/],
  ['parameter', {}, { params: { scale: 2 } }, /the parameter scale was 1, and is now 2/],
  ['step', {}, { levels: [1, 0.1] }, /level 1 was/],
  ['name', { name: 'Other' }, {}, /the model's name was/],
  ['format', { quantities: [{ name: 'depth', unit: 'm' }] }, {}, /its quantities are not/],
  ['model', { sample: changedSample }, {}, /the model's code has changed/],
  ['model, if accepted', { sample: changedSample }, { acceptModel: true }, /sample 0 of level 0 was/],
])('a run with another %s is refused', async ([, definition, options, message]) => {
  const model = defineMultilevel({ ...DEFINITION, ...definition });
  const run = (path) => using(openStore(path), (store) => model.run({ ...OPTIONS, ...options, store }));
  await expectUntouched(await killedStore(), run, message);
});

test('a newer format is refused', async () => {
  const path = await killedStore();
  editHdf5(path, 'a', (file) => {
    file.delete_attribute('ulam_format');
    file.create_attribute('ulam_format', 2, [], '<i');
  });
  for (const open of [openStore, readStore])
    await expectUntouched(path, open, /has format 2, which is newer .* Update ulam/);
});

test.for([
  ['text', (path) => writeFileSync(path, 'ulam_format\0'), /is not an HDF5 file/],
  ['empty', (path) => writeFileSync(path, ''), /is not an HDF5 file/],
  ['HDF5', (path) => editHdf5(path, 'w', (file) => file.create_group('Levels')), /not a store of samples/],
])('a foreign file (%s) is neither opened nor removed', async ([, make, message]) => {
  const path = newPath();
  make(path);
  for (const open of [openStore, readStore]) await expectUntouched(path, open, message);
  await expectUntouched(path, removeStore, /nothing was removed/);
});

test("the toolkit's store is neither continued nor removed", async () => {
  const path = newPath();
  copyFileSync(TOOLKIT_STORE, path);
  await expectUntouched(path, openStore, /can be read, but not continued/);
  await expectUntouched(path, removeStore, /nothing was removed/);
});

test('a path that is no file gives its cause', async () => {
  const path = newPath();
  await expectUntouched(path, readStore, /There is no store at/);
  await expect(openStore(join(path, 'deeper.hdf5'))).rejects.toThrow(/The folder .* does not exist/);
  await expect(openStore(dirname(path))).rejects.toThrow(StoreError);
  await expect(openStore(7)).rejects.toThrow(/path must be/);
  (await openStore(path)).close();
  expect(filesBeside(path)).toEqual({});
});

describe('removeStore', () => {
  test.for([undefined, 1000])('removes a store cut to %s bytes, and nothing near it', async (size) => {
    const path = await killedStore();
    if (size) truncateSync(path, size);
    mkdirSync(`${path}.lock`);
    const others = ['mlmc.hdf5.bak', 'mlmc.hdf5.lock', join('mlmc.hdf5.lock', 'notes.txt')];
    for (const name of [others[0], others[2]]) writeFileSync(join(dirname(path), name), 'mine');
    for (let twice = 0; twice < 2; twice++) await removeStore(path);
    expect(Object.keys(filesBeside(path))).toEqual(others);
  });

  test("spares another program's file with the journal's name", async () => {
    const path = await killedStore();
    writeFileSync(`${path}.journal`, 'Monday: started the run.');
    await expectUntouched(path, removeStore, /journal is not known to be a file that ulam wrote/);
    rmSync(path);
    await expectUntouched(path, removeStore, /nothing was removed/);
    await expectUntouched(path, openStore, /does not start as a journal/);
  });
});

test('without h5wasm, the library and the command say how to install it', async () => {
  const cwd = makeFolder(tmpdir(), {
    'node_modules/ulam/package.json': readFileSync(join(ROOT, 'package.json')),
    'main.mjs': "import { openStore } from 'ulam/hpc'; await openStore('mlmc.hdf5');",
    'main.cjs': "require('ulam/hpc').openStore('mlmc.hdf5');",
  });
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(join(ROOT, 'dist'), join(cwd, 'node_modules/ulam/dist'), { recursive: true });
  const command = ['node_modules/ulam/dist/cli.js', 'mlmc', 'run', 'synthetic', '.'];
  for (const args of [['main.mjs'], ['main.cjs'], command]) {
    const { code, stderr } = await runCommand(process.execPath, args, { cwd });
    expect([code, stderr]).toEqual([1, expect.stringContaining('Install it with `npm install h5wasm`')]);
  }
});
