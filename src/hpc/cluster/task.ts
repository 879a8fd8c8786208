// The program that a node runs: one task of one batch, on all the cores that it was given.
import { availableParallelism, hostname } from 'node:os';
import { basename, dirname } from 'node:path';
import type { Block, Job } from '../../backends/job.js';
import { watchForBuild } from '../../backends/native/builder.js';
import { ThreadBackend } from '../../backends/workers/workers.js';
import { BackendUnavailableError, CompileError, messageOf } from '../../support/errors.js';
import { useLoader } from '../../support/loader.js';
import { checkEdition } from './edition.js';
import { JobFolder } from './job-folder.js';
import { PartWriter } from './part-writer.js';

const PILOT_SECONDS = 30;
const PILOT_GROWTH = 16;
const PARTS_PER_TASK = 4;

async function compute(job: Job, range: Block, nWorkers: number, writer: PartWriter): Promise<void> {
  const stop = new AbortController();
  const watch = await watchForBuild(job, range);
  await new ThreadBackend()
    .run(job, {
      ...{ range, nWorkers, signal: stop.signal },
      deliver(result) {
        watch?.record(result);
        writer.add(result)?.catch((error: unknown) => stop.abort(error));
        if (writer.hasFailed) stop.abort();
      },
    })
    .catch((error: unknown) => {
      if (!writer.hasFailed) throw error;
    })
    .finally(() => writer.save());
}

/** A sample for each core, then ever more, for as long as they fit in the time. */
function* pilotRanges({ start, end }: Block, cores: number, seconds: number): Iterable<Block> {
  const deadline = performance.now() + 1000 * seconds;
  for (let size = cores; size >= cores && start < end;) {
    const began = performance.now();
    yield { start, end: (start = Math.min(end, start + size)) };
    const growth = Math.min(PILOT_GROWTH, (deadline - performance.now()) / (performance.now() - began));
    size = growth < 1 ? 0 : Math.floor(size * growth);
  }
}

async function main(path: string, index: number): Promise<void> {
  useLoader();
  const folder = new JobFolder(dirname(path));
  const batch = await folder.readBatch(basename(path));
  const [job, task] = [await folder.readJob(batch), batch.tasks[index]];
  const cores = batch.cores ?? (Number(process.env.SLURM_CPUS_ON_NODE) || availableParallelism());
  console.log(`Samples ${task.start} to ${task.end - 1} on ${hostname()}, with ${cores} workers`);
  const writer = new PartWriter(folder, task.start, cores, batch.taskSeconds / PARTS_PER_TASK);
  try {
    checkEdition(job.kernel, batch.edition);
    for (const range of batch.pace
      ? [task]
      : pilotRanges(task, cores, Math.min(PILOT_SECONDS, batch.taskSeconds)))
      if (!writer.hasFailed) await compute(job, range, cores, writer);
  } catch (error) {
    if (error instanceof CompileError || (job.native?.isRequired && error instanceof BackendUnavailableError))
      await folder.writeFault(batch, messageOf(error));
    throw error;
  }
}

main(process.argv[2], Number(process.argv[3])).then(
  // A model's file may have left a timer or a socket open.
  () => process.exit(0),
  (error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  },
);
