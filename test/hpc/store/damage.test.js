// Files that are cut short or changed give an earlier state, or an error, but never other numbers.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRng } from 'ulam';
import { StoreError, openStore } from 'ulam/hpc';
import { expect, test } from 'vitest';
import { ROOT, succeed } from '../../support/commands.js';
import {
  SCALAR,
  TOOLKIT_STORE,
  contentsAt,
  contentsOf,
  filesBeside,
  newPath,
  scalarOutcomes,
  using,
} from './support.js';

const plan = (scheduled) => ({ parameters: [0.5], cost: 2, scheduled });
const CHANGES = [
  (store) => store.setNotes('later'),
  (store) => store.add(0, scalarOutcomes([3, 5], [4])),
  (store) => store.schedule(1, plan(4)),
  (store) => store.add(0, scalarOutcomes([1], [4])),
  (store) => store.add(1, scalarOutcomes([], [0])),
  (store) => store.add(1, scalarOutcomes([1, 2])),
];

/** A file and its journal, the state after each record, and the file that a flush then made of them. */
const { file, journal, states, flushed } = await using(openStore(newPath()), (store) => {
  store.setQuantities(SCALAR);
  store.schedule(0, plan(9));
  store.add(0, scalarOutcomes([0, 2], [1]));
  store.flush();
  const states = [{ end: 0, contents: contentsOf(store) }];
  for (const change of CHANGES) {
    change(store);
    states.push({ end: statSync(`${store.name}.journal`).size, contents: contentsOf(store) });
  }
  const [file, journal] = [readFileSync(store.name), readFileSync(`${store.name}.journal`)];
  store.flush();
  return { file, journal, states, flushed: readFileSync(store.name) };
});
const latest = states.at(-1).contents;

function place(fileBytes, journalBytes, path = newPath()) {
  rmSync(path, { force: true });
  if (fileBytes) writeFileSync(path, fileBytes);
  if (journalBytes) writeFileSync(`${path}.journal`, journalBytes);
  return path;
}

function flipped(bytes, at, bit = at % 8) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1 << bit;
  return copy;
}

/** What a store holds, or the message with which it is refused. */
const outcomeAt = (path) =>
  contentsAt(path).catch((error) => {
    expect(error).toBeInstanceOf(StoreError);
    expect(error.message).toContain(path);
    return error.message;
  });

async function expectRefused(path, message) {
  const before = filesBeside(path);
  expect(await outcomeAt(path)).toMatch(message);
  await expect(openStore(path)).rejects.toThrow(message);
  expect(filesBeside(path)).toEqual(before);
}

test('a journal that is cut at any byte gives its whole records', async () => {
  const path = newPath();
  for (let size = 0; size <= journal.length; size++) {
    const { contents } = states.findLast(({ end }) => end <= size);
    expect(await contentsAt(place(file, journal.subarray(0, size), path)), `${size}`).toEqual(contents);
  }
});

test('a writer goes on from a cut, with or without the zeros that a loss of power leaves', async () => {
  // In the first line, the opening record, and then each record's header, text and last byte.
  const cuts = [0, 7, 15, 40, ...states.slice(1, -1).flatMap(({ end }) => [end - 1, end, end + 9, end + 30])];
  for (const size of cuts) {
    for (const zeros of size === 7 ? [0] : [0, 300]) {
      const path = place(file, Buffer.concat([journal.subarray(0, size), Buffer.alloc(zeros)]));
      await using(openStore(path), async (store) => {
        const done = states.findLastIndex(({ end }) => end <= size);
        expect(contentsOf(store)).toEqual(states[done].contents);
        for (const change of CHANGES.slice(done)) change(store);
        expect(await contentsAt(path)).toEqual(latest);
      });
      expect(await contentsAt(path)).toEqual(latest);
    }
  }
});

test('a changed bit in a journal is refused, unless it is in the last record, which is then dropped', async () => {
  const [path, { end, contents }] = [newPath(), states.at(-2)];
  for (let at = 0; at < journal.length; at += 3) {
    const outcome = await outcomeAt(place(file, flipped(journal, at), path));
    if (at < end + 20) expect(outcome, `${at}`).toMatch(/journal is damaged/);
    else expect(outcome, `${at}`).toEqual(contents);
  }
  const advice = new RegExp(`Cut the file to ${states[2].end} bytes`);
  await expectRefused(place(file, flipped(journal, states[2].end + 25)), advice);
});

test('a journal counts only once, and only with its own file', async () => {
  expect(await contentsAt(place(flushed, journal))).toEqual(latest);
  const repeated = Buffer.concat([journal, journal.subarray(states.at(-2).end)]);
  await expectRefused(place(file, repeated), /journal is damaged/);
  const other = newPath();
  await using(openStore(other), (store) => store.setNotes('other'));
  await expectRefused(place(readFileSync(other), journal), /journal belongs to another file/);
  await expect(openStore(place(undefined, journal))).rejects.toThrow(/which is missing/);
});

test('a file that is cut short is refused', async () => {
  for (const bytes of [flushed, readFileSync(TOOLKIT_STORE)]) {
    for (const size of [0, 5]) await expectRefused(place(bytes.subarray(0, size)), /is not an HDF5 file/);
    for (const size of [8, 40, 600, 4096, bytes.length >> 1, bytes.length - 1])
      await expectRefused(place(bytes.subarray(0, size)), /is damaged/);
  }
});

test('a changed bit in a file is refused, or is in a part that ulam does not read', async () => {
  const [path, rng] = [newPath(), createRng(3)];
  const used = [...flushed.keys()].filter((at) => flushed[at] !== 0);
  let refusals = 0;
  for (let trial = 0; trial < 300; trial++) {
    const at = used[Math.floor(used.length * rng.random())];
    const outcome = await outcomeAt(place(flipped(flushed, at), undefined, path));
    if (typeof outcome === 'string') refusals++;
    else expect(outcome, `${at}`).toEqual(latest);
  }
  expect(refusals).toBeGreaterThan(100);
});

test.for([
  ['a value', Buffer.from(Float64Array.of(5.5, 5 / 3).buffer), /rows 0 to 4 of level 0 do not match/],
  ['a message', '"Sample 4 failed."', /ulam_failures does not match/],
  ['the notes', 'later', /ulam_manifest does not match/],
])('a writer finds a change in %s before it writes', async ([, bytes, message]) => {
  await expectRefused(place(flipped(flushed, flushed.indexOf(bytes) + 1)), message);
});

test('a process that meets one damaged file after another stops before HDF5 overruns its memory', async () => {
  const script = `import { readStore } from 'ulam/hpc';
    const messages = new Set();
    for (let i = 0; i < 2500; i++) await readStore(process.argv[1]).catch(({ message }) => messages.add(message));
    console.log(JSON.stringify([...messages]));`;
  const args = ['--input-type=module', '-e', script, place(flushed.subarray(0, 600))];
  expect(JSON.parse(await succeed(process.execPath, args, { cwd: ROOT }))).toEqual([
    expect.stringMatching(/truncated file/),
    expect.stringMatching(/500 errors .* Start a new process/),
  ]);
});
