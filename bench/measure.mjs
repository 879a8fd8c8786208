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
  if (variants.length === 1) return variants[0];
  const trials = [];
  for (const run of variants)
    trials.push({ run, seconds: Math.min((await run()).seconds, (await run()).seconds) });
  return trials.reduce((best, trial) => (trial.seconds < best.seconds ? trial : best)).run;
}

/**
 * Runs the contenders in turn, and gives their best times, which noise can only have lengthened.
 * Their answers must be within `agreement` of the first's, relatively, or they did not do the same job.
 */
export async function bestTimes(contenders, { agreement = 0.05, rounds = ROUNDS } = {}) {
  const best = contenders.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    const values = [];
    for (const [i, run] of contenders.entries()) {
      const { seconds, value } = await run();
      best[i] = Math.min(best[i], seconds);
      values.push(value);
    }
    if (!values.every((value) => Math.abs(values[0] / value - 1) <= agreement))
      throw new Error(`The answers differ: ${values.join(', ')}.`);
  }
  return best;
}

export async function compare(ours, theirs, options) {
  const best = await bestTimes([ours, theirs], options);
  return { figure: best[1] / best[0], detail: best.map(formatSeconds).join(' against ') };
}

/** Runs a module in a new Node process, and returns the JSON that it prints. */
export function inNewProcess(source) {
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  // Reading those certificates would add about 50 ms to the start of Node.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd, env }));
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Source text for a process's own peak, in MB. On Linux, maxRSS starts from the size of its parent. */
export const PEAK_MEGABYTES = `(1024e-6 * (process.platform === 'linux'
  ? /VmHWM:(.*)kB/.exec((await import('node:fs')).readFileSync('/proc/self/status', 'utf8'))[1]
  : process.resourceUsage().maxRSS))`;
