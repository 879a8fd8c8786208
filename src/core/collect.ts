// Gathers a run's blocks into what the stats engine reads: kept columns, or streamed summaries.
import type { Block, BlockResult, Job } from '../backends/job.js';
import { Dataset, type NanPolicy, keepFinite } from '../stats/dataset.js';
import { Binning, PILOT_SIZE, chooseEdges, sketchOrdering } from '../stats/rank-sketch.js';
import { ColumnReducer } from '../stats/reducer.js';
import { type Layout, columnCount } from '../support/layout.js';
import { type Steps, finishPaced, inChunks } from '../support/steps.js';
import { Monitor } from './monitor.js';
import type { Settings } from './options.js';

/** Computes a range. `additions` go into the job. */
export type Sampler = (
  range: Block,
  additions: Pick<
    Job,
    'layout' | 'edges' | 'recordsFailures' | 'isProfiled' | 'unwanted' | 'cost' | 'isRenewal'
  >,
  accept: (result: BlockResult) => void,
) => Promise<void>;

interface KeptSamples {
  layout: Layout;
  columns: Float64Array[];
}

export interface Samples {
  layout: Layout;
  /** Below n if a tolerance was met. */
  count: number;
  monitor?: Monitor;
  /** Absent when the run streamed. */
  columns?: Float64Array[];
  dataset(column: number, policy: NanPolicy): Steps<Dataset>;
}

/** 4 GB of doubles. */
export const MAX_HELD_VALUES = 5e8;

export function checkHeldValues(rows: number, columns: number, remedy: string): void {
  if (rows * columns <= MAX_HELD_VALUES) return;
  throw new RangeError(
    `A run may hold at most 5e8 numbers, but this one needs ${rows} × ${columns}. ${remedy}`,
  );
}

interface Sketch {
  edges: number[];
  reducer: ColumnReducer;
}

export async function keepRange(
  sampler: Sampler,
  range: Block,
  known?: Layout,
  onLayout?: (layout: Layout) => void,
): Promise<KeptSamples> {
  const kept: KeptSamples = { layout: [], columns: [] };
  await sampler(range, { layout: known }, ({ start, layout, columns = [] }) => {
    if (kept.columns.length === 0) {
      kept.layout = layout;
      onLayout?.(layout);
      kept.columns = columns.map(() => new Float64Array(range.end - range.start));
    }
    columns.forEach((column, i) => kept.columns[i].set(column, start - range.start));
  });
  return kept;
}

/** Empties `pieces` as it goes, so that memory is not doubled. */
function* joinPieces(pieces: Float64Array[][], count: number): Steps<Float64Array[]> {
  if (pieces.length === 1) return pieces.splice(0)[0];
  const columns = [];
  while (pieces[0].length > 0) {
    const column = new Float64Array(count);
    let at = 0;
    for (const piece of pieces.map((each) => each.shift() as Float64Array)) {
      yield* inChunks(piece.length, (start, end) => column.set(piece.subarray(start, end), at + start));
      at += piece.length;
    }
    columns.push(column);
  }
  return columns;
}

function* addToSketch({ reducer }: Sketch, at: number, values: Float64Array): Steps<void> {
  yield* inChunks(values.length, (start, end) => reducer.addValues(at + start, values.subarray(start, end)));
}

/** The first samples place the bins that all samples are then counted into. */
function* startSketches(pilots: Float64Array[]): Steps<Sketch[]> {
  const sketches = [];
  for (let pilot = pilots.shift(); pilot; pilot = pilots.shift()) {
    const edges = chooseEdges(yield* keepFinite(pilot));
    sketches.push({ edges, reducer: new ColumnReducer(new Binning(edges)) });
    yield* addToSketch(sketches[sketches.length - 1], 0, pilot);
  }
  return sketches;
}

function* sketchedDataset({ edges, reducer }: Sketch, policy: NanPolicy): Steps<Dataset> {
  const moments = reducer.tree.total();
  yield;
  return new Dataset(moments, sketchOrdering(edges, reducer.counts, moments.min, moments.max), policy);
}

export async function collectSamples(sampler: Sampler, n: number, settings: Settings): Promise<Samples> {
  const { keepResults, signal, pilotSize = PILOT_SIZE } = settings;
  const monitor = Monitor.isNeeded(settings) ? new Monitor(settings, n) : undefined;
  const remedy = keepResults ? 'Lower n, or pass keepResults: false.' : 'Return fewer outputs.';
  const pieces: Float64Array[][] = [];
  let layout: Layout | undefined;
  let sketches: Sketch[] | undefined;
  let count = 0;

  /** Computes some more samples, up to `goal`, and returns the new count. */
  async function advance(goal: number): Promise<number> {
    if (!keepResults && count === pilotSize)
      sketches = await finishPaced(
        startSketches(await finishPaced(joinPieces(pieces, count), signal)),
        signal,
      );
    const all = sketches;
    if (all && !monitor) {
      await sampler(
        { start: count, end: goal },
        { layout, edges: all.map(({ edges }) => edges) },
        (result) => {
          result.summaries?.forEach((summary, i) => all[i].reducer.addSummary(summary));
          result.columns?.forEach((column, i) => all[i].reducer.addValues(result.start, column));
        },
      );
      return goal;
    }
    // A monitor needs the samples in order, so a streaming run that has one goes in rounds.
    const end = keepResults ? goal : Math.min(goal, all ? count + pilotSize : pilotSize);
    const kept = await keepRange(sampler, { start: count, end }, layout, (found) => {
      checkHeldValues(all ? end - count : end, columnCount(found), remedy);
      if (count === 0) monitor?.begin(found);
    });
    layout = kept.layout;
    if (monitor) await finishPaced(monitor.add(kept.columns), signal);
    if (!all) pieces.push(kept.columns);
    for (const [i, sketch] of all?.entries() ?? [])
      await finishPaced(addToSketch(sketch, count, kept.columns[i]), signal);
    return end;
  }

  for (let goal = monitor?.nextLook() ?? n; count < goal; goal = monitor?.nextLook() ?? n)
    while (count < goal) count = await advance(goal);

  const known = { layout: layout as Layout, count, monitor };
  const all = sketches;
  if (all) return { ...known, dataset: (column, policy) => sketchedDataset(all[column], policy) };
  const columns = await finishPaced(joinPieces(pieces, count), signal);
  return {
    ...known,
    columns: keepResults ? columns : undefined,
    *dataset(column, policy) {
      const data = yield* Dataset.of(columns[column], policy);
      return keepResults ? data : data.withoutValues();
    },
  };
}
