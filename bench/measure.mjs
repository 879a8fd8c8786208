// Side-by-side timing. A contender is a function that resolves to `{ seconds, value }`.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const ROUNDS = 11;
/** For runs of a few tens of milliseconds, of which some then fall in a quiet moment. */
export const MANY_ROUNDS = { rounds: 41 };

export const timed = (work) => async () => {
  const started = performance.now();
  const value = await work();
  return { seconds: (performance.now() - started) / 1000, value };
};

export const onOneCore = (model, n, options) =>
  timed(
    async () =>
      (await model.run(n, { seed: 1, backend: 'sequential', computeStats: false, ...options })).mean,
  );

export function formatSeconds(seconds) {
  return seconds < 1 ? `${(1000 * seconds).toPrecision(3)} ms` : `${seconds.toPrecision(3)} s`;
}

/** Of several ways to write or configure one contender, the one that is fastest here. */
export async function fastest(variants) {
  const trials = [];
  for (const run of variants)
    trials.push({ run, seconds: Math.min((await run()).seconds, (await run()).seconds) });
  return trials.reduce((best, trial) => (trial.seconds < best.seconds ? trial : best)).run;
}

/**
 * Runs the two in turn, and compares their best times, which noise can only have lengthened.
 * Their answers must be within `agreement` of each other, relatively, or they did not do the same job.
 */
export async function compare(ours, theirs, { agreement = 0.05, rounds = ROUNDS } = {}) {
  const best = [Infinity, Infinity];
  for (let round = 0; round < rounds; round++) {
    const runs = [await ours(), await theirs()];
    runs.forEach(({ seconds }, i) => (best[i] = Math.min(best[i], seconds)));
    if (!(Math.abs(runs[0].value / runs[1].value - 1) <= agreement)) {
      throw new Error(`The answers differ: ${runs[0].value} and ${runs[1].value}.`);
    }
  }
  return { figure: best[1] / best[0], detail: best.map(formatSeconds).join(' against ') };
}

/** Runs a module in a new Node process, and returns the JSON that it prints. */
export function inNewProcess(source) {
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd }));
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Source text for a process's own peak, in MB. On Linux, maxRSS starts from the size of its parent. */
export const PEAK_MEGABYTES = `(1024e-6 * (process.platform === 'linux'
  ? /VmHWM:(.*)kB/.exec((await import('node:fs')).readFileSync('/proc/self/status', 'utf8'))[1]
  : process.resourceUsage().maxRSS))`;
