import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AsianOptionSimulation, PortfolioSimulation, defineSimulation, makeBlocks, runBlock } from 'ulam';
import { describe, expect, test } from 'vitest';
import { makeFolder, runCommand, succeed } from '../support/commands.js';
import { expectWithinErrors, statisticsOf } from '../support/numbers.js';
import { project } from '../support/project.js';
import { webGpuBackend } from '../backends/webgpu/support.js';

const portfolio = new PortfolioSimulation({ years: 1 });
const N = 60_000;

/** Checks the rules of the Trace Event format, and returns each track's events by its name. */
function tracksOf(trace) {
  const { traceEvents, displayTimeUnit } = JSON.parse(JSON.stringify(trace));
  expect(displayTimeUnit).toBe('ms');
  const tracks = {};
  for (const { tid, args } of traceEvents.filter(({ ph, name }) => ph === 'M' && name === 'thread_name'))
    tracks[args.name] = traceEvents.filter((event) => event.ph === 'X' && event.tid === tid);
  expect(Object.values(tracks).flat()).toHaveLength(traceEvents.filter(({ ph }) => ph !== 'M').length);
  for (const events of Object.values(tracks)) {
    let end = 0;
    for (const { name, cat, pid, tid, ts, dur } of events) {
      expect([typeof name, typeof cat, [pid, tid, ts, dur].every(Number.isInteger)]).toEqual([
        'string',
        'string',
        true,
      ]);
      expect(Math.min(dur, ts - end)).toBeGreaterThanOrEqual(0);
      end = ts + dur;
    }
  }
  return tracks;
}

/** The ranges that `samples` spans cover, with neighbours joined. */
function covered(events) {
  const blocks = events.filter(({ name }) => name === 'samples').map(({ args }) => args);
  const ranges = [];
  for (const { start, end } of blocks.sort((a, b) => a.start - b.start)) {
    if (ranges.at(-1)?.[1] === start) ranges.at(-1)[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}

const own = {
  name: 'own',
  async run(job, { range, deliver }) {
    for (const block of makeBlocks(range)) deliver(await runBlock(job, block));
  },
};

describe('the trace has a track for each worker, and a span for every sample', () => {
  test.for([
    ['sequential', []],
    [own, []],
    ['thread', ['Worker 1', 'Worker 2', 'Worker 3']],
    ['process', ['Worker 1', 'Worker 2', 'Worker 3']],
  ])('%o', async ([backend, workers]) => {
    const { profile, ...result } = await portfolio.run(N, { seed: 1, backend, nWorkers: 3, profile: true });
    const tracks = tracksOf(profile.toTrace());
    expect(Object.keys(tracks).sort()).toEqual(['Calling thread', ...workers]);
    expect(covered(Object.values(tracks).flat())).toEqual([[0, N]]);
    const categories = [
      'compile',
      'compute',
      'prepare',
      'statistics',
      ...(workers.length > 0 ? ['transfer'] : []),
    ];
    expect([...new Set(profile.summary.map(({ category }) => category))].sort()).toEqual(categories);
    expect(profile.peakMemory.host).toBeGreaterThan(2e7 * (backend === 'process' ? 4 : 1));
    // Under auto, a slow machine would leave threads starting, which the next case might finish without.
    expect(result.mean).toBe((await portfolio.run(N, { seed: 1, backend: 'sequential' })).mean);
  });

  test('webgpu', async (context) => {
    // Left to size its own batches, a quick device would take all the samples in one.
    const backend = await webGpuBackend(context, { batchSize: 1000 });
    const { profile } = await portfolio.run(5000, { backend, profile: true });
    const tracks = tracksOf(profile.toTrace());
    expect(Object.keys(tracks).filter((track) => /stream [12]$/.test(track))).toHaveLength(2);
    expect(covered(Object.values(tracks).flat())).toEqual([[0, 5000]]);
    expect(String(profile)).toMatch(/read back[^]*Peak memory.* MB on the GPU/);
  });
});

test('a schedule records only its active steps, and changes no statistic', async () => {
  const options = { seed: 1, sampling: 'antithetic', control: true, keepResults: false };
  const asian = new AsianOptionSimulation({ fixings: 4 });
  const result = await asian.run(8000, {
    ...options,
    profile: { schedule: { wait: 1, warmup: 1, active: 2, repeat: 2 } },
  });
  const tracks = tracksOf(result.profile.toTrace());
  expect(covered(tracks['Calling thread'])).toEqual([
    [2000, 4000],
    [6000, 8000],
  ]);
  expect(tracks.Schedule.map(({ name }) => name).join(' ')).toBe(
    'wait warmup active active wait warmup active active',
  );
  expect({ ...statisticsOf(result), profile: undefined }).toEqual(
    statisticsOf(await asian.run(8000, options)),
  );
});

test('draws and operations are counted from the program', async () => {
  const model = defineSimulation({
    params: { steps: 10 },
    sample(rng, { steps }) {
      let sum = 0;
      for (let i = 0; i < steps; i++) sum += rng.uint32() * 3;
      while (rng.uint32() < 2 ** 31);
      return sum;
    },
  });
  const { profile } = await model.run(1000, { seed: 1, profile: true });
  // The first 256 samples are counted. A geometric count has mean 2 and variance 2.
  expectWithinErrors(profile.draws / 1000, 12, Math.sqrt(2 / 256));
  expect(profile.flops).toBe(1000 * 10 * 3);
  expect((await portfolio.run(10, { profile: true })).profile.draws).toBe(2520);
  const plain = await defineSimulation({ sample: (rng) => new Date(1e9 * rng.random()).getUTCDay() }).run(
    10,
    {
      profile: true,
    },
  );
  expect(plain.toJSON().profile).toMatchObject({ draws: undefined, flops: undefined });
  expect(String(plain.profile)).toMatch(/not known for this model/);
});

test('there is no profile unless it is asked for, and a bad one is refused', async () => {
  expect((await portfolio.run(10)).profile).toBeUndefined();
  await expect(portfolio.run(10, { profile: 'trace.json' })).rejects.toThrow(/profile must be a boolean or/);
  await expect(portfolio.run(10, { profile: { schedule: { active: 0 } } })).rejects.toThrow(
    /schedule.active must be/,
  );
  await expect(portfolio.run(10, { profile: { schedule: { repeat: 1e9 } } })).rejects.toThrow(
    /number of steps/,
  );
});

test('--profile prints the table and writes the trace', async () => {
  const cwd = makeFolder(project);
  const args = [join(project, 'node_modules/ulam/dist/cli.js'), 'run', 'merton', '--profile'];
  expect(await succeed(process.execPath, [...args, 'trace.json'], { cwd })).toMatch(
    /Span +Count +Total[^]*samples/,
  );
  expect(covered(Object.values(tracksOf(JSON.parse(readFileSync(join(cwd, 'trace.json'))))).flat())).toEqual([
    [0, 100_000],
  ]);
  expect((await runCommand(process.execPath, [...args, 'no/trace.json'], { cwd })).stderr).toMatch(
    /folder does not exist/,
  );
});
