// Gathers a run's blocks into what the stats engine reads: kept columns, or streamed summaries.
import type { Block, BlockResult, Job } from '../backends/job.js';
import { Dataset, type NanPolicy, keepFinite } from '../stats/dataset.js';
import { Binning, PILOT_SIZE, chooseEdges, sketchOrdering } from '../stats/rank-sketch.js';
import { ColumnReducer } from '../stats/reducer.js';
import { type Layout, columnCount } from '../support/layout.js';
import { type Steps, finishPaced, inChunks } from '../support/steps.js';

/** Computes a range. `additions` go into the job. */
export type Sampler = (
  range: Block,
  additions: Pick<Job, 'layout' | 'edges'>,
  accept: (result: BlockResult) => void,
) => Promise<void>;

export interface KeptSamples {
  layout: Layout;
  columns: Float64Array[];
}

export interface Samples {
  layout: Layout;
  /** Absent when the run streamed. */
  columns?: Float64Array[];
  dataset(column: number, policy: NanPolicy): Steps<Dataset>;
}

/** 4 GB of doubles. */
const MAX_HELD_VALUES = 5e8;

export function checkHeldValues(rows: number, columns: number, remedy: string): void {
  if (rows * columns <= MAX_HELD_VALUES) return;
  throw new RangeError(
    `A run may hold at most 5e8 numbers, but this one needs ${rows} × ${columns}. ${remedy}`,
  );
}

export async function keepSamples(sampler: Sampler, n: number, remedy: string): Promise<KeptSamples> {
  const kept: KeptSamples = { layout: [], columns: [] };
  await sampler({ start: 0, end: n }, {}, ({ start, layout, columns = [] }) => {
    if (kept.columns.length === 0) {
      checkHeldValues(n, columnCount(layout), remedy);
      kept.layout = layout;
      kept.columns = columns.map(() => new Float64Array(n));
    }
    columns.forEach((column, i) => kept.columns[i].set(column, start));
  });
  return kept;
}

function* startReducer(pilot: Float64Array): Steps<{ edges: number[]; reducer: ColumnReducer }> {
  const edges = chooseEdges(yield* keepFinite(pilot));
  const reducer = new ColumnReducer(new Binning(edges));
  yield* inChunks(pilot.length, (start, end) => reducer.addValues(start, pilot.subarray(start, end)));
  return { edges, reducer };
}

/** The first samples are held, to place the bins that all samples are then counted into. */
async function streamSamples(sampler: Sampler, n: number, signal?: AbortSignal): Promise<Samples> {
  const pilotSize = Math.min(n, PILOT_SIZE);
  const { layout, columns } = await keepSamples(sampler, pilotSize, 'Return fewer outputs.');
  if (n === pilotSize) {
    return {
      layout,
      *dataset(column, policy) {
        return (yield* Dataset.of(columns[column], policy)).withoutValues();
      },
    };
  }
  const sketches: { edges: number[]; reducer: ColumnReducer }[] = [];
  for (const pilot of columns.splice(0)) sketches.push(await finishPaced(startReducer(pilot), signal));
  await sampler(
    { start: pilotSize, end: n },
    { layout, edges: sketches.map(({ edges }) => edges) },
    (result) => {
      result.summaries?.forEach((summary, i) => sketches[i].reducer.addSummary(summary));
      result.columns?.forEach((column, i) => sketches[i].reducer.addValues(result.start, column));
    },
  );
  return {
    layout,
    *dataset(column, policy) {
      const { edges, reducer } = sketches[column];
      const moments = reducer.tree.total();
      yield;
      return new Dataset(moments, sketchOrdering(edges, reducer.counts, moments.min, moments.max), policy);
    },
  };
}

export async function collectSamples(
  sampler: Sampler,
  n: number,
  keep: boolean,
  signal?: AbortSignal,
): Promise<Samples> {
  if (!keep) return streamSamples(sampler, n, signal);
  const { layout, columns } = await keepSamples(sampler, n, 'Lower n, or pass keepResults: false.');
  return { layout, columns, dataset: (column, policy) => Dataset.of(columns[column], policy) };
}
