// ulam beside the fastest CPU libraries, and beside C. The first use installs about 6 GB, most of it PyTorch.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import * as ulam from 'ulam';
import * as mlmc from 'ulam/mlmc';
import * as insurance from '../../examples/models/insurance.mjs';
import { coldStart } from '../cold.mjs';
import { bestTimes, fastest, formatSeconds, timed } from '../measure.mjs';
import { python, stopPython } from '../peers/python.mjs';
import { WORK, timeWork } from '../work.mjs';

const LIBRARIES = ['numba', 'jax', 'torch', ...(process.arch === 'x64' ? ['mkl'] : [])];
const RIVALS = [...LIBRARIES, 'c'];
const ALL_CORES = availableParallelism();
const KERNELS = ['native', 'WebAssembly'];
const AGREEMENT = 0.03;
const WITHIN_C = { portfolio: 1.4, asian: 1.7 };

const peerOf = (rival, cores) => ({ folder: 'rivals', args: [rival, cores] });

const tuned = new Map();

/** The rival with the generator, and then the tile, that is fastest for this work. */
async function tune(rival, name, cores) {
  const key = [rival, name, cores].join();
  if (tuned.has(key)) return tuned.get(key);
  const peer = peerOf(rival, cores);
  const { generators, tiles } = (await python('about', {}, peer)).value;
  const contender = (generator, tile) => {
    const args = { name, size: WORK[name].size, generator, tile };
    return Object.assign(() => python('run', args, peer), { args });
  };
  const { args } = await fastest(generators.map((each) => contender(each, tiles[tiles.length >> 1])));
  tuned.set(key, await fastest(tiles.map((tile) => contender(args.generator, tile))));
  return tuned.get(key);
}

const ours = (name, backend, native) => () => timeWork({ ulam, mlmc, insurance }, name, backend, { native });

/** The times of native kernels, of WebAssembly, and of the rivals. */
async function race(name, rivals, cores, rounds) {
  const contenders = [true, false].map((native) => ours(name, cores > 1 ? 'auto' : 'sequential', native));
  for (const rival of rivals) contenders.push(await tune(rival, name, cores));
  return bestTimes(contenders, { agreement: AGREEMENT, rounds });
}

/** The times with the native kernel in the cache, with an empty cache, and of the libraries. */
async function coldStarts(name) {
  const [filled, empty] = ['filled', 'empty'].map((state) => mkdtempSync(join(tmpdir(), `ulam-${state}-`)));
  process.env.ULAM_NATIVE_CACHE = filled;
  await ours(name, 'sequential', true)();
  delete process.env.ULAM_NATIVE_CACHE;
  const contenders = [filled, empty].map((cache) => coldStart(name, 'auto', cache));
  for (const rival of LIBRARIES) {
    const run = await tune(rival, name, ALL_CORES);
    contenders.push(async () => (await stopPython(), timed(async () => (await run()).value)()));
  }
  const times = await bestTimes(contenders, { agreement: AGREEMENT, rounds: 2 });
  // Two rounds tell seconds from tenths. Those within a factor of three of the best need more.
  const close = times.flatMap((seconds, i) => (seconds < 3 * Math.min(...times) ? [i] : []));
  const again = await bestTimes(
    close.map((i) => contenders[i]),
    { agreement: AGREEMENT, rounds: 7 },
  );
  close.forEach((i, k) => (times[i] = Math.min(times[i], again[k])));
  for (const cache of [filled, empty]) rmSync(cache, { recursive: true });
  return times;
}

function againstBestLibrary(times, ourNames) {
  const names = [...ourNames, ...RIVALS];
  return {
    figure: Math.min(...times.slice(2, 2 + LIBRARIES.length)) / times[0],
    detail: times.map((seconds, i) => `${names[i]} ${formatSeconds(seconds)}`).join(', '),
  };
}

function casesOf(label, measure, ourNames, atLeast) {
  const leads = [];
  const jobs = Object.entries(WORK).map(([name, { title }]) => ({
    name: `${title}, ${label}, against the best library`,
    atLeast: 1,
    async measure() {
      const result = againstBestLibrary(await measure(name), ourNames);
      leads.push(result.figure);
      return result;
    },
  }));
  const mean = () => ({ figure: leads.reduce((a, b) => a * b, 1) ** (1 / leads.length), detail: '' });
  return [...jobs, { name: `In geometric mean, ${label}, against the best library`, atLeast, measure: mean }];
}

export default [
  {
    name: 'The rivals',
    unit: '',
    async measure() {
      const facts = await Promise.all(RIVALS.map((rival) => python('about', {}, peerOf(rival, 1))));
      return {
        figure: facts.length,
        detail: facts.map(({ value }) => `${value.name} (${value.precision})`).join('; '),
      };
    },
  },
  ...casesOf('one core', (name) => race(name, RIVALS, 1, 7), KERNELS, 2),
  ...casesOf('all cores', (name) => race(name, RIVALS, ALL_CORES, 7), KERNELS, 2),
  ...Object.entries(WITHIN_C).map(([name, atMost]) => ({
    name: `${WORK[name].title}, one core, WebAssembly's time over that of C`,
    atMost,
    async measure() {
      const [, ...times] = await race(name, ['c'], 1, 21);
      return { figure: times[0] / times[1], detail: times.map(formatSeconds).join(' against ') };
    },
  })),
  ...casesOf('cold', coldStarts, ['filled cache', 'empty cache']),
];
