// Models that let a test stop a run at a known point, whatever the speed of the machine.
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineSimulation } from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';

export const TALLY = 1000;
const counts = new Map();

/**
 * Adds a byte to the folder's `tally` for every thousand samples. After `after` samples, a process names its worker in
 * the folder, and blocks until the folder has `open`.
 */
function pass({ gate, after }) {
  if (!gate) return;
  const count = (counts.get(gate) ?? 0) + 1;
  counts.set(gate, count);
  if (count % TALLY === 0) appendFileSync(join(gate, 'tally'), '.');
  if (count !== after) return;
  writeFileSync(join(gate, `held-${process.ppid}`), '');
  while (!existsSync(join(gate, 'open'))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}

const params = { gate: '', after: 0 };
const from = (name) => ({ url: import.meta.url, export: name });

export const gated = defineSimulation({
  module: from('gated'),
  params,
  sample(rng, given) {
    pass(given);
    return rng.normal();
  },
});

/** Its summaries are so large that a driver joins them in Redis at once. */
export const gatedWide = defineSimulation({
  module: from('gatedWide'),
  params,
  sample(rng, given) {
    pass(given);
    return Array(8).fill(rng.random());
  },
});

export const gatedLevels = defineMultilevel({
  module: from('gatedLevels'),
  params,
  sample(rng, given, { fineStep, coarseStep }) {
    pass(given);
    const x = rng.normal();
    return { fine: x * (1 + fineStep), coarse: x * (1 + coarseStep) };
  },
});

/** Kills the process that computes a rare sample, or its worker too. With `only`, it kills on that worker alone. */
export const deadly = defineSimulation({
  module: from('deadly'),
  params: { victim: 'process', share: 0.001, only: 0 },
  sample(rng, { victim, share, only }) {
    const x = rng.random();
    if (only ? process.ppid === only : x < share) {
      if (victim === 'worker') process.kill(process.ppid, 'SIGKILL');
      process.kill(process.pid, 'SIGKILL');
    }
    return x;
  },
});

/** For each kind of run: the samples that a process computes before its gate, those of the run, and the run. */
export const KINDS = {
  kept: { after: 50_000, n: 400_000, run: (options) => gated.run(400_000, { seed: 1, ...options }) },
  // Past the samples that choose the bins, so that summaries are under way.
  streamed: {
    after: 900_000,
    n: 3_000_000,
    run: (options) => gated.run(3_000_000, { seed: 1, keepResults: false, ...options }),
  },
  // No level can end before the gate opens. Without a store, one that had ended would be computed again.
  multilevel: {
    after: 50_000,
    n: 530_000,
    run: (options) => gatedLevels.run({ counts: [200_000, 170_000, 160_000], seed: 1, ...options }),
  },
};

export const WIDE = {
  after: 1_900_000,
  n: 2_000_000,
  run: (options) => gatedWide.run(2_000_000, { seed: 1, keepResults: false, ...options }),
};
