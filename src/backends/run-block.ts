import withAddons from 'virtual:with-addons';
import { digestOf } from '../stats/digest.js';
import { withNativeLoops } from '../stats/native-loops.js';
import { describe } from '../support/check.js';
import { conform } from '../support/columns.js';
import { CompileError } from '../support/errors.js';
import { type Layout, columnCount, createColumns } from '../support/layout.js';
import { DIGEST_FROM, checkBlock, isWholeLeaves, leastSummarised } from './blocks.js';
import { compiledTiles } from './runners/compiled-runner.js';
import { createForeignRunner } from './runners/foreign-runner.js';
import { type Block, type BlockResult, type Job, type Kernel, wantedIn } from './job.js';
import { type SampleFunction, createPlainRunner } from './runners/plain-runner.js';
import { createNativeRunner } from './runners/native-runner.js';
import { type Runner, type TileSink, wasmRunner } from './runners/runner.js';
import { createModuleRunner, createSourceRunner } from './runners/sent-runner.js';
import { borrowColumns } from './spare-buffers.js';
import { type Summariser, createSummariser } from './summarise.js';
import { epochMs, timingSince } from './timing.js';
import { tilesOfTuned } from './runners/wasm-runner.js';

const originals = /* @__PURE__ */ new WeakMap<Kernel, SampleFunction>();
const prepared = /* @__PURE__ */ new WeakMap<Job, { runner: Runner; summarise?: Summariser }>();

/** On this thread, the kernel will call the function itself, and not a copy. */
export function withOriginal(kernel: Kernel, sample: SampleFunction): Kernel {
  originals.set(kernel, sample);
  return kernel;
}

function createRunner(job: Job): Runner | Promise<Runner> {
  const kernel = job?.kernel;
  const original = originals.get(kernel);
  if (original) return createPlainRunner(original, job, job.layout);
  switch (kernel?.kind) {
    case 'tuned':
    case 'compiled': {
      const tiles = kernel.kind === 'tuned' ? tilesOfTuned(kernel, job) : compiledTiles(kernel, job);
      return withAddons && job.native ? createNativeRunner(job.native, job, tiles) : wasmRunner(tiles);
    }
    case 'foreign':
      return createForeignRunner(kernel, job);
    case 'source':
      return createSourceRunner(kernel, job);
    case 'module':
      return createModuleRunner(kernel, job);
    case 'local':
      throw new CompileError(
        'This model runs only on the thread that defined it, so its job cannot be copied.',
      );
    default:
      throw new TypeError(`job must be what a backend was given; got ${describe(job)}.`);
  }
}

async function compute(job: Job, block: Block, create: typeof createColumns): Promise<BlockResult> {
  const { start, end } = checkBlock('block', block);
  const ready = prepared.get(job) ?? { runner: await createRunner(job) };
  const { runner } = ready;
  prepared.set(job, ready);

  if (isWholeLeaves(block, leastSummarised(job))) {
    const summarised = await (ready.summarise ??= createSummariser(job, runner))({ start, end });
    if (summarised) return runner.native ? { ...summarised, native: runner.native } : summarised;
  }
  let layout: Layout = [];
  let columns: Float64Array[] = [];
  let latest: Layout | undefined;
  const failures = job.recordsFailures ? [] : undefined;
  const gather: TileSink = (at, tileLayout, tile) => {
    if (tileLayout !== latest) {
      const wanted = wantedIn(job, tileLayout);
      columns = latest ? conform(columns, layout, wanted) : create(columnCount(wanted), end - start);
      [layout, latest] = [wanted, tileLayout];
    }
    const sources = layout === tileLayout ? tile : conform(tile, tileLayout, layout);
    for (let i = 0; i < columns.length; i++) columns[i].set(sources[i], at - start);
  };
  const failure = await runner(block, gather, failures);
  const sieves = !failure && isWholeLeaves(block, DIGEST_FROM) ? job.sieves : undefined;
  const digests = withNativeLoops(runner.loops, () =>
    sieves?.map((sieve, i) => digestOf(start, columns[i], sieve)),
  );
  return {
    start,
    end,
    layout,
    columns,
    failure,
    ...(failures && { failures }),
    ...(digests && { digests }),
    ...(runner.native && { native: runner.native }),
  };
}

/** As `runBlock`. If it `borrows`, the columns may be part of a spare buffer. */
export async function computeBlock(job: Job, block: Block, borrows = false): Promise<BlockResult> {
  const create = borrows ? borrowColumns : createColumns;
  if (!job?.isProfiled) return compute(job, block, create);
  const start = epochMs();
  const result = await compute(job, block, create);
  return { ...result, timing: timingSince(start) };
}

/**
 * Computes one block of a job on this thread, for a backend of your own. A sample that fails is reported in
 * the result's `failure`. Rejects with {@link CompileError} if the job is a copy, and its model cannot
 * leave the thread that defined it.
 */
export function runBlock(job: Job, block: Block): Promise<BlockResult> {
  return computeBlock(job, block);
}
