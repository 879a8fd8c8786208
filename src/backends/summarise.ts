// Reduces a block where it is computed, so that its samples need not travel.
import { type BinCounter, Binning, plainCounter, wasmCounters } from '../stats/binning.js';
import { DifferenceMoments } from '../stats/differences.js';
import { BlockReducer } from '../stats/reducer.js';
import { samplesAt } from '../support/columns.js';
import { type Layout, byField, hasLabels, placesOf } from '../support/layout.js';
import { type Block, type BlockResult, type Job, wantedIn } from './job.js';
import type { Runner } from './runners/runner.js';

/** Undefined if the block must come back as columns after all. */
export type Summariser = (block: Block) => Promise<BlockResult | undefined>;

/** Each takes a megabyte. */
const MAX_WASM_COUNTERS = 256;

/** A WebAssembly kernel's block ends before the next begins, so all its blocks can use the same counters. */
function counterSource({ edges = [], kernel }: Job): () => (BinCounter | null)[] {
  const binnings = edges.map((each) => each && new Binning(each));
  if (!('layout' in kernel) || edges.length > MAX_WASM_COUNTERS)
    return () => binnings.map((binning) => binning && plainCounter(binning));
  const inWasm = wasmCounters(binnings.filter((binning) => binning !== null));
  const counters = binnings.map((binning) => binning && (inWasm.shift() as BinCounter));
  return () => counters;
}

function sketcher(job: Job, runner: Runner): Summariser {
  const counters = counterSource(job);
  return async (block) => {
    const reducers = counters().map((counter) => new BlockReducer(counter));
    let layout: Layout = [];
    const outcome = runner(block, (at, tileLayout, tile) => {
      layout = tileLayout;
      placesOf(layout).forEach((place, i) => reducers[i].add(at, samplesAt(place, tile)));
    });
    const failure = outcome instanceof Promise ? await outcome : outcome;
    return { ...block, layout, summaries: reducers.map((reducer) => reducer.summary()), failure };
  };
}

/** If a sample fails or is not finite, there is no summary, and the caller finds the problem in the columns. */
function differencer(job: Job, layout: Layout, runner: Runner): Summariser {
  const { of, less } = job.differences ?? {};
  const places = byField(layout, placesOf(layout));
  const [first, second] = [of, less].map((name) => (name ? [places[name] ?? []].flat() : undefined));
  const isPaired = first?.length && first.length === (second ?? first).length && !hasLabels(layout);
  return async (block) => {
    if (!isPaired) return undefined;
    const moments = new DifferenceMoments();
    const failure = await runner(block, (at, _, tile) => {
      const columnsAt = (side: typeof first): Float64Array[] => side.map(({ column }) => tile[column]);
      moments.add(at, columnsAt(first), second && columnsAt(second));
    });
    const summaries = moments.summaries();
    const isWhole = summaries.every(({ subtrees }) =>
      subtrees.every(({ size, moments }) => moments.count === size),
    );
    return isWhole && !failure ? { ...block, layout: wantedIn(job, layout), summaries } : undefined;
  };
}

/** For a job with `edges` or `differences`. Its blocks must be whole leaves. */
export function createSummariser(job: Job, runner: Runner): Summariser {
  const { differences, kernel } = job;
  return differences && 'layout' in kernel ? differencer(job, kernel.layout, runner) : sketcher(job, runner);
}
