// The HDF5 store against the one in memory.
import { lstatSync, statSync, symlinkSync, chmodSync } from 'node:fs';
import fc from 'fast-check';
import { openStore, readStore, removeStore } from 'ulam/hpc';
import { MemoryStore, defineMultilevel } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { plainCrc32 } from '../../../src/hpc/store/checksum.js';
import { expectSameBits } from '../../support/numbers.js';
import { SCALAR, contentsAt, contentsOf, filesBeside, newPath, scalarOutcomes, using } from './support.js';

const few = (item, minLength = 1, maxLength = 3) => fc.array(item, { minLength, maxLength });
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('m³/s', 'µg·Å⁻¹', 'abc', '"float64"', '\0', '\ud800'),
);
const message = fc.oneof(
  { weight: 5, arbitrary: text },
  fc.tuple(text, fc.nat(10_000)).map(([end, length]) => '→é😀'.repeat(length) + end),
);
const format = fc.record({
  name: text,
  unit: text,
  shape: few(fc.integer({ min: 1, max: 2 }), 2, 2),
  times: few(fc.double()),
  locations: few(fc.oneof(text, few(fc.double()))),
});
const step = fc.record({
  kind: fc.constantFrom(...'notes schedule schedule add add add add renew renew flush reopen'.split(' ')),
  level: fc.nat(5),
  count: fc.nat(30),
  message,
  numbers: few(fc.double(), 1, 7),
  cost: fc.option(fc.double(), { nil: undefined }),
  fails: few(fc.boolean(), 1, 12),
});

function outcomesFor(indices, width, { fails, message, numbers, count }) {
  const collected = Float64Array.from(indices.filter((_, i) => !fails[i]));
  const columns = (side) =>
    Array.from({ length: width }, (_, k) =>
      collected.map((index) => [...numbers, index, k, side][(index + k + side) % (numbers.length + 3)]),
    );
  return {
    chunk: collected.length > 0 ? { indices: collected, fine: columns(0), coarse: columns(1) } : undefined,
    failures: indices.filter((_, i) => fails[i]).map((index) => ({ index, message: message + index })),
    seconds: count / 7,
  };
}

/** The method and arguments that a step stands for, given what `memory` holds. */
function callFor(step, memory, width) {
  const { kind, count, numbers, cost, fails } = step;
  if (kind === 'notes') return ['setNotes', step.message];
  const level = step.level % (memory.levels.length + (kind === 'schedule' ? 1 : 0));
  const { scheduled = 0, unfinished } = memory.levels[level] ?? {};
  if (kind === 'schedule')
    return ['schedule', level, { parameters: numbers, cost, scheduled: scheduled + count }];
  if (memory.levels.length === 0) return undefined;
  const open =
    kind === 'add'
      ? Array.from({ length: unfinished }, (_, i) => scheduled - unfinished + i)
      : [...memory.failures(level)].map(({ index }) => index).slice(count % 2);
  const indices = open.slice(0, fails.length);
  return indices.length > 0 ? ['add', level, outcomesFor(indices, width, step)] : undefined;
}

test('it holds what a MemoryStore holds, through any changes, flushes and reopenings', async () => {
  const calls = { add: 0, renew: 0 };
  const steps = fc.array(step, { minLength: 15, maxLength: 40 });
  const property = fc.asyncProperty(few(format), steps, async (quantities, steps) => {
    const width = quantities.reduce(
      (sum, { shape, times, locations }) => sum + shape[0] * shape[1] * times.length * locations.length,
      0,
    );
    const [path, memory] = [newPath(), new MemoryStore()];
    let store = await openStore(path);
    for (const each of [memory, store]) each.setQuantities(quantities);
    for (const step of steps) {
      if (step.kind === 'flush' || step.kind === 'reopen') {
        // Before the flush, another reader must piece it together from the file and the journal.
        expect(contentsOf(store)).toEqual(contentsOf(memory));
        expect(await contentsAt(path)).toEqual(contentsOf(memory));
        if (step.kind === 'flush') store.flush();
        else store = await (store.close(), openStore(path));
        continue;
      }
      const [method, ...args] = callFor(step, memory, width) ?? [];
      if (method) for (const each of [memory, store]) each[method](...args);
      if (method === 'add') calls[step.kind]++;
    }
    store.close();
    expect(await contentsAt(path)).toEqual(contentsOf(memory));
    expect(Object.keys(filesBeside(path))).toEqual(['mlmc.hdf5']);
  });
  await fc.assert(property, { numRuns: 25 });
  expect(Math.min(calls.add, calls.renew)).toBeGreaterThan(20);
});

test('a level of many blocks is read in small chunks, even while it is written and flushed', async () => {
  const count = 100_000;
  const fails = (index) => index % 19 === 0;
  const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);
  const add = (store, indices) =>
    store.add(
      0,
      scalarOutcomes(
        indices.filter((index) => !fails(index)),
        indices.filter(fails),
      ),
    );
  await using(openStore(newPath()), (store) => {
    store.setQuantities(SCALAR);
    store.schedule(0, { parameters: [1], cost: 1, scheduled: 2 * count });
    add(store, range(0, 45_000));
    store.flush();
    add(store, range(45_000, count));
    let next = count;
    const disturb = () => {
      add(store, [next++]);
      store.flush();
    };
    const found = [];
    for (const { fine } of store.chunks(0)) {
      expect(fine[0].length).toBeLessThan(count / 2);
      found.push(Array.from(fine[0]));
      disturb();
    }
    expectSameBits(
      found.flat(),
      range(0, count)
        .filter((i) => !fails(i))
        .map((i) => i + 0.5),
    );
    const [failed, expected] = [[], range(0, next).filter(fails)];
    for (const { index } of store.failures(0)) if (failed.push(index) === 3000) disturb();
    expectSameBits(failed, expected);
  });
});

test('a change that breaks the rules is refused, and the store goes on', async () => {
  const path = newPath();
  const store = await openStore(path);
  const plan = { parameters: [1], cost: 1, scheduled: 5 };
  store.schedule(0, plan);
  expect(() => store.add(0, scalarOutcomes([0]))).toThrow(/quantities must be set/);
  store.setQuantities(SCALAR);
  store.add(0, scalarOutcomes([0, 2], [1]));
  const before = filesBeside(path);
  const wide = { ...scalarOutcomes([3]), chunk: { ...scalarOutcomes([3]).chunk, fine: [] } };
  for (const [change, message] of [
    [() => store.add(0, scalarOutcomes([2])), /neither the next nor a failed one/],
    [() => store.add(0, scalarOutcomes([4])), /without a gap/],
    [() => store.add(0, scalarOutcomes([1], [1])), /given twice/],
    [() => store.add(0, scalarOutcomes([3, 4, 5])), /not scheduled/],
    [() => store.add(0, wide), /1 fine and coarse columns/],
    [() => store.add(1, scalarOutcomes([0])), /level must be/],
    [() => store.schedule(0, { ...plan, scheduled: 4 }), /cannot fall/],
    [() => store.schedule(2, plan), /level must be/],
    [() => store.setQuantities([{ ...SCALAR[0], unit: 'm' }]), /other quantities/],
  ])
    expect(change).toThrow(message);
  expect(filesBeside(path)).toEqual(before);
  store.add(0, scalarOutcomes([3]));
  expect([...store.unfinished(0)]).toEqual([4]);
  store.close();
  expect(() => store.setNotes('')).toThrow(/is closed/);
  expect(() => [...store.chunks(0)]).toThrow(/is closed/);
});

test('a reader keeps what it opened, while the writer adds and flushes', async () => {
  const path = newPath();
  await using(openStore(path), async (store) => {
    store.setQuantities(SCALAR);
    store.schedule(0, { parameters: [1], cost: 1, scheduled: 9 });
    store.add(0, scalarOutcomes([0], [1]));
    store.flush();
    store.add(0, scalarOutcomes([2], [3]));
    const before = contentsOf(store);
    await using(readStore(path), (reader) => {
      store.add(0, scalarOutcomes([1, 3]));
      store.flush();
      store.add(0, scalarOutcomes([4]));
      expect(contentsOf(reader)).toEqual(before);
    });
  });
});

test('a run that stops far short of its goal leaves a small file', async () => {
  const [path, stop] = [newPath(), new AbortController()];
  const model = defineMultilevel({ sample: async (rng) => ({ fine: rng.random() }) });
  const options = { backend: 'sequential', signal: stop.signal, onProgress: () => stop.abort() };
  await using(openStore(path), (store) =>
    expect(model.run({ ...options, counts: [1e12], seed: 1, store })).rejects.toThrow(/abort/i),
  );
  expect(await using(readStore(path), ({ levels }) => levels[0].scheduled)).toBe(1e12);
  expect(statSync(path).size).toBeLessThan(20e6);
});

test.skipIf(process.platform === 'win32')('links and permissions outlast flushes and removal', async () => {
  const [link, path] = [newPath(), newPath()];
  symlinkSync(path, link);
  await using(openStore(link), (store) => store.setNotes('first'));
  chmodSync(path, 0o600);
  await using(openStore(link), async (store) => {
    store.setNotes('second');
    expect(statSync(`${path}.journal`).mode & 0o777).toBe(0o600);
    await expect(openStore(path)).rejects.toThrow(/is being written/);
  });
  expect([(await contentsAt(path)).notes, statSync(path).mode & 0o777]).toEqual(['second', 0o600]);
  await removeStore(link);
  expect([filesBeside(path), lstatSync(link).isSymbolicLink()]).toEqual([{}, true]);
  symlinkSync(link, path);
  await expect(openStore(link)).rejects.toThrow(/Cannot find .*symbolic links/);
});

test("the checksum for old versions of Node gives CRC-32's check value", () => {
  expect(plainCrc32(Buffer.from('6789'), plainCrc32(Buffer.from('12345'), 0))).toBe(0xcbf43926);
});
