// The parts of the queue that need no Redis.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAddress, reasonOf } from '../../../src/hpc/queue/address.ts';
import { Archive } from '../../../src/hpc/queue/driver/archive.ts';
import { Backlog } from '../../../src/hpc/queue/driver/backlog.ts';
import { Budget } from '../../../src/hpc/queue/driver/budget.ts';
import { MAX_RESULT_BYTES, nameOfRange } from '../../../src/hpc/queue/messages.ts';
import { resolveQueue } from '../../../src/hpc/queue/options.ts';
import { Signer } from '../../../src/hpc/queue/signer.ts';
import { Computation } from '../../../src/hpc/queue/worker/computation.ts';

const secret = 'a secret for tests only';

test('an envelope opens only unchanged, as what it was sealed as', () => {
  const [signer, message] = [new Signer(secret), { blocks: [{ start: 0, end: 1 }] }];
  const envelope = signer.seal('result', 'job-0-1', message);
  expect(new Signer(`${secret}\n`).open('result', 'job-0-1', envelope)).toEqual(message);
  const refused = [
    new Signer(`${secret}!`).open('result', 'job-0-1', envelope),
    signer.open('task', 'job-0-1', envelope),
    signer.open('result', 'job-0-2', envelope),
    signer.open('result', 'other-0-1', envelope),
    ...[...envelope.keys()].flatMap((at) => [
      signer.open('result', 'job-0-1', envelope.subarray(0, at)),
      signer.open(
        'result',
        'job-0-1',
        envelope.map((byte, i) => byte ^ (i === at)),
      ),
    ]),
  ];
  expect(new Set(refused)).toEqual(new Set([undefined]));
});

test('a URL gives its parts', () => {
  expect(parseAddress('rediss://ada:a%2Fb@[::1]:7/3')).toEqual({
    host: '::1',
    port: 7,
    db: 3,
    hasTls: true,
    username: 'ada',
    password: 'a/b',
  });
  expect(parseAddress('redis://name/')).toMatchObject({ host: 'name', port: 6379, db: 0, hasTls: false });
  expect(reasonOf(new Error("ERR unknown command 'AUTH' 'hunter2'"), { password: 'hunter2' })).not.toMatch(
    /hunter2/,
  );
});

test.for([
  ['redis://:hunter2@name', /takes an object/],
  [{ url: 'http://:hunter2@name', secret }, /of the form/],
  [{ url: ':hunter2@name:6379', secret }, /of the form/],
  [{ url: 'redis://name?password=hunter2', secret }, /of the form/],
  [{ url: 'redis://:hunter2%@name', secret }, /of the form/],
  [{ url: 'redis://hunter2@name', secret }, /a user but no password/],
  [{ url: 'redis://name', secret: 'hunter2' }, /at least 16 characters/],
  [{ url: 'redis://name', secret, password: 'hunter2' }, /password/],
  [{ url: 'redis://name', secret, megabytes: 1 }, /megabytes must be/],
])('%j is refused, and not quoted', ([options, message]) => {
  expect(() => resolveQueue(options)).toThrow(message);
  expect(() => resolveQueue(options)).not.toThrow(/hunter2/);
});

const ranges = fc
  .tuple(fc.nat(1e6), fc.integer({ min: 1, max: 3e6 }))
  .map(([start, size]) => ({ start, end: start + size }));

function expectToTile(pieces, { start, end }) {
  expect(pieces.every((piece) => piece.start < piece.end)).toBe(true);
  expect([start, ...pieces.map((piece) => piece.end)]).toEqual([...pieces.map((piece) => piece.start), end]);
}

test('a backlog gives each sample once, whatever earlier drivers have left', () => {
  fc.assert(
    fc.property(ranges, fc.array(ranges), fc.integer({ min: 900, max: 1e6 }), (range, earlier, size) => {
      const [backlog, pieces] = [new Backlog(range, earlier), []];
      while (backlog.size > 0) pieces.push(backlog.takeEarlier()?.wanted ?? backlog.take(size));
      expectToTile(pieces, range);
    }),
  );
});

test("a worker's blocks cover its task, and those of a streamed one can be summarised", () => {
  const job = { kernel: { layout: [{ name: 'x' }] }, edges: [[0, 1]] };
  fc.assert(
    fc.property(
      ranges,
      fc.integer({ min: 1, max: 8 }),
      fc.constantFrom(1e-6, 1e-3, 0.05),
      (range, cores, sampleMs) => {
        const [computation, blocks] = [new Computation(job, { range, sampleMs, limitMs: 1e6 }, cores), []];
        while (computation.hasMore) blocks.push(computation.take());
        expectToTile(blocks, range);
        if (range.end - range.start < cores * 70_000) return;
        const ragged = blocks.filter(({ start, end }) => start % 1024 || end % 1024 || end - start < 65_536);
        expect(ragged.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThan(2048);
      },
    ),
  );
});

test('an archive joins summaries that come in any order, and keeps samples only while they fit', async () => {
  const signer = new Signer(secret);
  const stored = new Map();
  const record = {
    jobKey: 'job',
    discard: async (ranges) => ranges.forEach((range) => stored.delete(nameOfRange(range))),
    replace: async (parts, whole, envelope) => {
      record.discard(parts);
      stored.set(nameOfRange(whole), envelope);
    },
  };
  const [budget, bytes, count] = [new Budget(16e6), MAX_RESULT_BYTES / 4, 101];
  const archive = new Archive(record, {}, signer, budget);
  const add = (i, contents) => {
    const range = { start: 1024 * i, end: 1024 * (i + 1) };
    stored.set(nameOfRange(range), 'from a worker');
    return archive.add(range, [{ ...range, layout: [{ name: 'x' }], ...contents }], bytes);
  };
  for (let i = 0; i < count; i++) {
    await add(i === count - 1 ? i : i ^ 1, { summaries: [{ subtrees: [], counts: Float64Array.of(1, 2) }] });
    expect(stored.size).toBeLessThanOrEqual(6);
  }
  const [[name, envelope]] = [...stored].filter(([key]) => key.startsWith('0-'));
  const [{ end, summaries }] = signer.open('result', `job-${name}`, envelope).blocks;
  expect(end / 1024).toBeGreaterThan(count - 6);
  expect([...summaries[0].counts]).toEqual([end / 1024, end / 512]);

  for (let i = 0; i < 50; i++) await add(count + i, { columns: [] });
  expect(stored.size * bytes).toBeLessThan(8e6);
  archive.release();
  expect(budget.archivedBytes).toBe(0);
});

test('what an earlier result lacks is taken from the earlier range that starts there, whole', () => {
  const [short, joined] = [
    { start: 0, end: 60 },
    { start: 40, end: 90 },
  ];
  const backlog = new Backlog({ start: 0, end: 100 }, [short, joined]);
  expect(backlog.takeEarlier().range).toBe(short);
  expect(backlog.startsMidway).toBe(true);
  backlog.add([{ start: 40, end: 60 }]);
  expect(backlog.startsMidway).toBe(false);
  expect(backlog.takeEarlier()).toEqual({ range: joined, wanted: joined });
});
