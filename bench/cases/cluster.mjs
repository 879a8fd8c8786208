// What a cluster run costs beyond its samples. docs/internals/scaling.md scales these to 1,000 nodes.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { BlackScholesSimulation, PendingError } from 'ulam';
import { SlurmBackend } from 'ulam/hpc';
import { formatSeconds, median, timed } from '../measure.mjs';

const option = new BlackScholesSimulation({ nSteps: 1 });
const TASKS = 8;

/** The scheduler here only accepts jobs, so that their scripts can be run and timed one by one. */
async function byHand(n, options) {
  const folder = mkdtempSync(join(tmpdir(), 'ulam-bench-'));
  const { PATH } = process.env;
  for (const program of ['sbatch', 'squeue', 'scancel'])
    writeFileSync(join(folder, program), `#!/bin/sh\n${program === 'sbatch' ? 'echo 1' : ''}\n`, {
      mode: 0o755,
    });
  process.env.PATH = folder + delimiter + PATH;
  const backend = new SlurmBackend({ folder, cores: 1, sampleSeconds: (600 * TASKS) / n, wait: false });
  const files = (pattern) => readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name));
  const run = (place) =>
    timed(() => option.run(n, { seed: 1, computeStats: false, backend: place, ...options }))();
  const [done, tasks] = [new Set(), []];
  try {
    for (;;) {
      const bytes = files(/\.part$/).map((name) => statSync(join(folder, name)).size);
      const collected = await run(backend).catch((error) =>
        error instanceof PendingError ? undefined : Promise.reject(error),
      );
      if (collected)
        return { tasks, bytes, collecting: collected.seconds, local: (await run('sequential')).seconds };
      for (const name of files(/batch\.json$/).filter((each) => !done.has(each))) {
        done.add(name);
        const batch = JSON.parse(readFileSync(join(folder, name), 'utf8'));
        for (const index of batch.tasks.keys()) {
          const env = { ...process.env, SLURM_ARRAY_TASK_ID: String(index) };
          tasks.push(
            (await timed(() => execFileSync('bash', [join(folder, name, '../job.sh')], { env }))()).seconds,
          );
        }
      }
    }
  } finally {
    process.env.PATH = PATH;
    rmSync(folder, { recursive: true });
  }
}

const sum = (values) => values.reduce((a, b) => a + b);

export default [
  {
    name: "A cluster task's start and end, as a share of its 600 s",
    unit: '%',
    async measure() {
      const { tasks, bytes, collecting } = await byHand(TASKS);
      const detail = `${formatSeconds(median(tasks))}; collecting ${bytes.length} tiny parts takes ${formatSeconds(collecting)}`;
      return { figure: median(tasks) / 6, detail };
    },
  },
  ...Object.entries({ kept: [2e7, true], streamed: [2e8, false] }).map(([kind, [n, keepResults]]) => ({
    name: `Collecting ${kind} one-step samples from a cluster, over computing them`,
    async measure() {
      const { bytes, collecting, local } = await byHand(n, { keepResults });
      const size = `${bytes.length} parts of ${(sum(bytes) / 1e6).toPrecision(3)} MB in all, the median ${(median(bytes) / 1e3).toPrecision(3)} kB`;
      return {
        figure: collecting / local,
        detail: `${formatSeconds(collecting)} for ${n.toExponential()} samples; ${size}`,
      };
    },
  })),
];
