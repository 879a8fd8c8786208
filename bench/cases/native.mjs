// Native kernels beside WebAssembly, and what it costs to get one.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as ulam from 'ulam';
import { compare, inNewProcess, median, onOneCore } from '../measure.mjs';

export const needsPython = false;

const ORDINARY = new URL('../../test/ordinary/models/', import.meta.url);
const SAME_ANSWER = { agreement: 0, rounds: 7 };
const SECONDS = 0.1;

async function portfolioWith(instructionSet) {
  process.env.ULAM_INSTRUCTION_SET = instructionSet;
  try {
    const on = (native) => onOneCore(new ulam.PortfolioSimulation(), 20_000, { native });
    return await compare(on(true), on(false), { agreement: 0 });
  } catch (error) {
    if (!(error instanceof ulam.BackendUnavailableError)) throw error;
    return { figure: NaN, detail: error.message };
  } finally {
    delete process.env.ULAM_INSTRUCTION_SET;
  }
}

const gains = [];

/** With the statistics, and with the kernel in the cache, so that `auto` takes whichever is faster. */
async function ordinaryGain(file) {
  const model = (await import(new URL(file, ORDINARY))).default;
  const on = (n, native) => onOneCore(model, n, { native, computeStats: true });
  await on(16, true)();
  let n = 4096;
  while ((await on(n, false)()).seconds < SECONDS) n *= 2;
  const result = await compare(on(n, 'auto'), on(n, false), SAME_ANSWER);
  gains.push(result.figure);
  return result;
}

/** How much longer a process's first native run of an example takes than its second, in milliseconds. */
function firstRunMs(name, cache) {
  return inNewProcess(`import model from './examples/models/${name}.mjs';
    process.env.ULAM_NATIVE_CACHE = ${JSON.stringify(cache)};
    const time = async (native) => (await model.run(16, { native })).executionTime * 1000;
    await time(false);
    console.log((await time(true)) - (await time(true)));`);
}

let firstRuns;

function firstRun(which) {
  if (!firstRuns) {
    const cache = mkdtempSync(join(tmpdir(), 'ulam-kernels-'));
    const names = ['dice', 'insurance', 'neutrons', 'project', 'queue'];
    firstRuns = [0, 1].map(() => names.map((name) => firstRunMs(name, cache)));
    rmSync(cache, { recursive: true });
  }
  const times = firstRuns[which];
  return {
    figure: median(times),
    detail: `the median example; the slowest takes ${Math.max(...times).toFixed(0)} ms`,
  };
}

export default [
  {
    name: 'Portfolio with AVX-512, against WebAssembly',
    atLeast: 2.2,
    measure: () => portfolioWith('avx512'),
  },
  { name: 'Portfolio with AVX2, against WebAssembly', atLeast: 1.3, measure: () => portfolioWith('avx2') },
  { name: 'Building a kernel', unit: ' ms', atMost: 1500, measure: () => firstRun(0) },
  { name: 'Loading it from the cache', unit: ' ms', atMost: 10, measure: () => firstRun(1) },
  ...readdirSync(ORDINARY)
    .filter((file) => file !== 'retirement-gaussian.mjs')
    .map((file) => ({
      name: `${file}, against WebAssembly`,
      atLeast: 0.95,
      measure: () => ordinaryGain(file),
    })),
  {
    name: 'Those models, in geometric mean',
    measure: () => ({ figure: gains.reduce((a, b) => a * b, 1) ** (1 / gains.length), detail: '' }),
  },
];
