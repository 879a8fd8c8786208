// node --expose-gc test/soak/program.js [runs] [seed]: makes overlapping runs, aborts some, kills their workers, and
// prints what came of it as JSON. The seed fixes every choice, though not the timing. It must then exit by itself.
import { subscribe } from 'node:diagnostics_channel';
import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { BackendUnavailableError, SimulationError, closeWorkers, createRng } from 'ulam';
import { KINDS } from './jobs.js';

const BACKENDS = ['sequential', 'thread', 'process', 'auto'];
const MOST_WORKERS = 3;
const MOST_OVERLAPPING = 12;
/** Only to end a hang. */
const PATIENCE_MS = 60_000;

const [total = 10_000, seed = 1] = process.argv.slice(2).map(Number);
const rng = createRng(seed);
const pick = (list) => list[rng.integer(0, list.length)];

const faults = [];
const counts = {
  runs: 0,
  finished: 0,
  failed: 0,
  aborted: 0,
  gaveUp: 0,
  threadsKilled: 0,
  childrenKilled: 0,
};
process.on('warning', (warning) => faults.push(`A warning: ${warning}`));
process.on('unhandledRejection', (error) => faults.push(`An unhandled rejection: ${error?.stack}`));

/** A way to kill each living worker. Only the pools start any in this program. */
const living = new Map();
function watch(worker, tally, kill) {
  living.set(worker, () => {
    counts[tally]++;
    kill();
  });
  worker.once('exit', () => living.delete(worker));
}
process.on('worker', (thread) => watch(thread, 'threadsKilled', () => thread.terminate()));
subscribe('child_process', ({ process: child }) =>
  watch(child, 'childrenKilled', () => child.kill('SIGKILL')),
);
const killed = () => counts.threadsKilled + counts.childrenKilled;

/** It is never aborted, as one for a program's shutdown, so listeners that runs leave on it would pile up. */
const lasting = new AbortController().signal;

function inTime(work, what) {
  const timer = setTimeout(() => {
    throw new Error(`${what} did not settle.`);
  }, PATIENCE_MS).unref();
  return work.finally(() => clearTimeout(timer));
}

function planRun() {
  const kind = Object.keys(KINDS)[rng.choice(Object.values(KINDS).map(([weight]) => weight))];
  const isEndless = kind === 'endless';
  return {
    job: KINDS[kind][1](rng),
    kind,
    seed: rng.uint32(),
    backend: pick(isEndless ? ['thread', 'process'] : BACKENDS),
    nWorkers: rng.integer(1, MOST_WORKERS + 1),
    abort: isEndless ? 'timer' : rng.random() < 0.35 && pick(['before', 'at once', 'timer', 'progress']),
    abortAfter: { ms: 60 * rng.random() ** 2, calls: rng.integer(1, 3) },
    delayMs: rng.random() < 0.3 ? rng.integer(1, 10) : 0,
  };
}

const outcomeOf = (promise) =>
  promise.then(
    (hash) => ({ hash }),
    (error) => ({ error }),
  );

async function disturbedRun(plan, onAnyProgress) {
  const { job, seed, backend, nWorkers, abort, abortAfter, delayMs } = plan;
  const controller = new AbortController();
  const stop = () => controller.abort(new Error('enough'));
  const signal = abort ? controller.signal : lasting;
  let [calls, isSettled] = [0, false];
  function onProgress() {
    if (isSettled) faults.push(`${JSON.stringify(plan)} reported progress after it had settled.`);
    if (abort === 'progress' && ++calls === abortAfter.calls) stop();
    onAnyProgress();
  }
  if (delayMs > 0) await sleep(delayMs);
  if (abort === 'before') stop();
  const running = outcomeOf(job({ seed, backend, nWorkers, signal, onProgress }));
  if (abort === 'at once') stop();
  const timer = abort === 'timer' ? setTimeout(stop, abortAfter.ms) : undefined;
  const outcome = await inTime(running, JSON.stringify(plan));
  isSettled = true;
  clearTimeout(timer);
  return { ...outcome, reason: signal.reason };
}

/** Says which count the outcome belongs to, or else what is wrong with it. */
async function judge({ job, seed, backend }, { hash, error, reason }, recentKills) {
  if (reason && error === reason) return 'aborted';
  if (reason && !error) return 'resolved although it was aborted';
  // Three deaths on one block reject a run whose backend was named.
  if (error instanceof BackendUnavailableError && backend !== 'auto' && recentKills >= 3) return 'gaveUp';
  if (error && !(error instanceof SimulationError)) return `rejected with ${error.stack}`;
  const calm = await inTime(outcomeOf(job({ seed, backend: 'sequential' })), 'An undisturbed run');
  if (hash !== calm.hash || error?.message !== calm.error?.message)
    return `gave ${error ?? hash}, but ${calm.error ?? calm.hash} when undisturbed`;
  return error ? 'failed' : 'finished';
}

/** Returns what kills workers, or closes idle ones, the first time that it is called. */
function planUpset() {
  const [what, place] = [rng.random(), rng.random()];
  let isDone = what > 0.16;
  return () => {
    if (isDone) return;
    isDone = true;
    const kills = [...living.values()];
    if (what < 0.02) closeWorkers();
    else if (what < 0.05) kills.forEach((kill) => kill());
    else kills[Math.floor(place * kills.length)]?.();
  };
}

let killedBefore = 0;

/** Some overlapping runs, and then each alone. The pools get no time to settle between waves. */
async function wave(size) {
  const plans = Array.from({ length: size }, planRun);
  const upset = planUpset();
  const [isTimed, ms] = [rng.random() < 0.5, 20 * rng.random() ** 2];
  const timer = isTimed ? setTimeout(upset, ms) : undefined;
  // The pool may not yet have heard of the last wave's kills.
  const since = killedBefore;
  killedBefore = killed();
  const outcomes = await Promise.all(plans.map((plan) => disturbedRun(plan, isTimed ? () => {} : upset)));
  clearTimeout(timer);
  for (const [i, plan] of plans.entries()) {
    const verdict = await judge(plan, outcomes[i], killed() - since);
    if (verdict in counts) counts[verdict]++;
    else faults.push(`${JSON.stringify(plan)} ${verdict}`);
  }
  counts.runs += size;
}

/** A worker of an aborted run may take a moment to become idle, or to be ended. */
async function endWorkers() {
  for (const deadline = performance.now() + PATIENCE_MS; living.size > 0; await sleep(20)) {
    if (performance.now() > deadline) throw new Error(`${living.size} workers outlived closeWorkers.`);
    closeWorkers();
  }
}

async function measureMemory() {
  await sleep(500);
  const workers = living.size;
  if (workers > 2 * MOST_WORKERS) faults.push(`${workers} workers are alive.`);
  await endWorkers();
  // Buffers are freed a little after the collection that finds them.
  for (let i = 0; i < 3; i++) await sleep(20, globalThis.gc());
  const { heapUsed, arrayBuffers, external, rss } = process.memoryUsage();
  return { heapUsed, arrayBuffers, external, rss, workers };
}

const memory = [];
for (let tenth = 1; tenth <= 10; tenth++) {
  const goal = Math.round((total * tenth) / 10);
  while (counts.runs < goal) await wave(Math.min(goal - counts.runs, rng.integer(1, MOST_OVERLAPPING + 1)));
  if (globalThis.gc) memory.push(await measureMemory());
}
await endWorkers();
// Idle workers of both kinds are left behind, and must not keep the process alive.
for (const backend of ['thread', 'process']) await KINDS.portfolio[1](rng)({ backend });
if (getEventListeners(lasting, 'abort').length > 0) faults.push('Runs left listeners on a signal.');
process.on('exit', () => console.log(JSON.stringify({ ...counts, faults, memory })));
