import fc from 'fast-check';
import * as ulam from 'ulam';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { expectSameBits, statisticsOf } from '../support/numbers.js';
import { outwaitProgressInterval, waitForStartingThreads, watchThreads } from '../support/threads.js';

const {
  BackendUnavailableError,
  PiEstimationSimulation,
  PortfolioSimulation,
  closeWorkers,
  makeBlocks,
  runBlock,
} = ulam;

const portfolio = new PortfolioSimulation({ years: 1 });
const expected = await portfolio.run(10_007, { seed: 1, backend: 'sequential' });

waitForStartingThreads();
afterEach(closeWorkers);

/** Each reading of the clock is 5 ms after the last, so that no machine is too quick for threads to be worth waking. */
function stepClock({ onTestFinished }) {
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 5));
  onTestFinished(() => clock.mockRestore());
}

test('makeBlocks covers a range exactly once', () => {
  expect(makeBlocks(5, 2)).toEqual([
    { start: 0, end: 2 },
    { start: 2, end: 4 },
    { start: 4, end: 5 },
  ]);
  fc.assert(
    fc.property(fc.nat(1000), fc.nat(1000), fc.integer({ min: 1, max: 300 }), (start, length, size) => {
      const blocks = makeBlocks({ start, end: start + length }, size);
      expect([start, ...blocks.map(({ end }) => end)]).toEqual([
        ...blocks.map((block) => block.start),
        start + length,
      ]);
    }),
  );
});

describe('threads', () => {
  test.for([1, 2, 3, 7])('%d give the samples and statistics of one', async (nWorkers) => {
    const result = await portfolio.run(10_007, { seed: 1, backend: new ulam.ThreadBackend({ nWorkers }) });
    expectSameBits(result.results, expected.results);
    expect(statisticsOf(result)).toEqual(statisticsOf(expected));
    expect(result.metadata).toMatchObject({ backend: 'thread', nWorkers });
  });

  test('are shared by later and overlapping runs', async (context) => {
    const started = watchThreads(context);
    const run = () => portfolio.run(10_007, { seed: 1, backend: 'thread', nWorkers: 2 });
    await run();
    for (const { results } of await Promise.all([run(), run(), run(), run()]))
      expectSameBits(results, expected.results);
    expect(started).toHaveLength(2);
  });

  test("run a dead worker's block again", async (context) => {
    const started = watchThreads(context);
    let killed = false;
    const onProgress = () => {
      if (!killed) started.forEach((worker) => worker.terminate());
      killed = true;
    };
    const { results } = await portfolio.run(200_000, { seed: 1, backend: 'thread', nWorkers: 2, onProgress });
    expect(started.length).toBeGreaterThan(2);
    expectSameBits(results, (await portfolio.run(200_000, { seed: 1, backend: 'sequential' })).results);
  });

  test('that keep dying give a clear error, or make auto finish without them', async (context) => {
    const started = watchThreads(context, (worker) => (worker.postMessage = () => worker.terminate()));
    // One that is still starting would be left for the next test.
    context.onTestFinished(async () => void (await Promise.all(started.map((worker) => worker.terminate()))));
    const error = await portfolio.run(1000, { backend: 'thread' }).catch((caught) => caught);
    expect(error).toBeInstanceOf(BackendUnavailableError);
    expect(error.message).toMatch(/3 workers in a row died on samples/);
    stepClock(context);
    // Enough to start threads on the estimate alone.
    const { metadata, results } = await portfolio.run(500_000, { seed: 1, nWorkers: 2 });
    expect(metadata).toMatchObject({
      backend: 'sequential',
      reason: expect.stringMatching(/workers in a row died/),
    });
    expectSameBits(results.subarray(0, 10_007), expected.results);
  });

  test('stuck in a long sample are ended by an abort, and replaced', async (context) => {
    const controller = new AbortController();
    const exits = [];
    watchThreads(context, (worker) => {
      exits.push(new Promise((resolve) => worker.on('exit', resolve)));
      worker.once('message', () => setTimeout(() => controller.abort(), 20));
    });
    const options = { backend: 'thread', nWorkers: 1, signal: controller.signal };
    await expect(new PiEstimationSimulation({ nPoints: 1e9 }).run(100, options)).rejects.toThrow(/aborted/);
    await exits[0];
    expectSameBits((await portfolio.run(10_007, { seed: 1, backend: 'thread' })).results, expected.results);
  });
});

test('auto weighs the work, not the count', async (context) => {
  stepClock(context);
  const backendOf = async (n, nPoints, nWorkers = 2) =>
    (await new PiEstimationSimulation({ nPoints }).run(n, { nWorkers })).metadata.backend;
  expect(await backendOf(100_000, 1)).toBe('sequential');
  expect(await backendOf(100, 1e6)).toBe('thread');
  expect(await backendOf(100, 1e6, 1)).toBe('sequential');
});

describe.for(['sequential', 'thread'])('on %s', (backend) => {
  test('progress rises to the total', async () => {
    const calls = [];
    await portfolio.run(300_000, {
      backend,
      onProgress: (...call) => calls.push(call) < 3 && outwaitProgressInterval(),
    });
    expect(calls.length).toBeGreaterThan(2);
    expect(calls.at(-1)).toEqual([300_000, 300_000]);
    expect(calls.every(([completed], i) => i === 0 || completed > calls[i - 1][0])).toBe(true);
  });

  test('a timer can abort a run that would take days, with its own reason', async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    setTimeout(() => controller.abort(reason), 100);
    await expect(
      portfolio.run(1e12, { backend, keepResults: false, signal: controller.signal }),
    ).rejects.toBe(reason);
    await expect(portfolio.run(1, { backend, signal: controller.signal })).rejects.toBe(reason);
  });

  test('an error in onProgress rejects the run', async () => {
    const onProgress = () => {
      throw new Error('bad callback');
    };
    await expect(portfolio.run(1e5, { backend, onProgress })).rejects.toThrow('bad callback');
  });
});

describe("a user's backend", () => {
  const backendOf = (arrange, size = 777) => ({
    name: 'mine',
    async run(job, { range, deliver }) {
      for (const block of arrange(makeBlocks(range, size)))
        deliver(structuredClone(await runBlock(structuredClone(job), block)));
    },
  });

  test('may copy the job, and deliver in any order', async () => {
    const result = await portfolio.run(10_007, { seed: 1, backend: backendOf((blocks) => blocks.reverse()) });
    expect(statisticsOf(result)).toEqual(statisticsOf(expected));
    expect(result.metadata.backend).toBe('mine');
  });

  test('streams too, in summaries or in columns', async () => {
    const run = (backend) =>
      portfolio.run(900_001, { seed: 1, params: { years: 0.01 }, keepResults: false, backend });
    const direct = statisticsOf(await run('sequential'));
    for (const size of [1 << 17, 99_999])
      expect(statisticsOf(await run(backendOf((blocks) => blocks.reverse(), size)))).toEqual(direct);
  });

  test('may compute samples on both sides of 2^32', async () => {
    const block = { start: 2 ** 32 - 5, end: 2 ** 32 + 6 };
    let job;
    await portfolio
      .run(1, { seed: 1, backend: { name: 'spy', run: async (given) => (job = given) } })
      .catch(() => {});
    const plain = Array.from({ length: 11 }, (_, i) =>
      portfolio.singleSimulation(ulam.createRng(1, block.start + i), portfolio.defaults),
    );
    expectSameBits((await runBlock(job, block)).columns[0], plain);
  });

  test.for([
    [(blocks) => blocks.slice(1), /"mine" finished without sample 0/],
    [(blocks) => blocks.slice(0, -1), /"mine" finished without sample 9324/],
    [(blocks) => [blocks[1], ...blocks], /delivered samples 777 to 1553 twice/],
    [() => [{ start: 0, end: 20_000 }], /unasked/],
  ])('is caught if it delivers %s', async ([arrange, message]) => {
    await expect(portfolio.run(10_007, { backend: backendOf(arrange) })).rejects.toThrow(message);
  });

  test('cannot hang a run by ignoring the signal', async () => {
    const backend = { name: 'stuck', run: () => new Promise(() => {}) };
    await expect(portfolio.run(1, { backend, signal: AbortSignal.timeout(10) })).rejects.toThrow(/timeout/);
  });
});
