// Gathers a run's blocks into what the stats engine reads: kept columns, or streamed summaries.
import { DIGEST_FROM, MAX_BLOCK_VALUES } from '../../backends/blocks.js';
import type { BlockResult } from '../../backends/job.js';
import type { Dataset, NanPolicy } from '../../stats/dataset.js';
import { datasetWithoutNulls, maskNulls } from '../../stats/nulls.js';
import { PILOT_SIZE } from '../../stats/rank-sketch.js';
import { conform, samplesAt } from '../../support/columns.js';
import { type Layout, type OutputPlace, columnCount, hasLabels, placesOf } from '../../support/layout.js';
import { type Steps, finishPaced, inChunks } from '../../support/steps.js';
import { type KeptSamples, keepRange } from '../execute/keep-range.js';
import type { Additions, Sampler } from '../execute/request.js';
import { KeptOutput, PILOT, SUMMARISE_FROM } from './kept-output.js';
import { Monitor } from './monitor.js';
import type { Settings } from '../plan/options.js';
import { OutputTally } from './output-tally.js';
import { StreamedOutput } from './streamed-output.js';

export interface Samples {
  layout: Layout;
  /** Below n if a tolerance was met. */
  count: number;
  monitor?: Monitor;
  /** Absent when the run streamed. */
  columns?: Float64Array[];
  tally: OutputTally;
  /** Once for each output that has numbers. */
  dataset(place: OutputPlace, nullCount: number, policy: NanPolicy): Steps<Dataset>;
}

/** Summarising this many values holds the calling thread for a few milliseconds. */
const MAX_AT_ONCE = 1 << 20;
/** 4 GB of doubles. */
export const MAX_HELD_VALUES = 5e8;

export function checkHeldValues(rows: number, columns: number, remedy: string): void {
  if (rows * columns <= MAX_HELD_VALUES) return;
  throw new RangeError(
    `A run may hold at most 5e8 numbers, but this one needs ${rows} × ${columns}. ${remedy}`,
  );
}

/** The last range has the widest layout. Empties `ranges` as it goes, so that memory is not doubled. */
function* joinRanges(ranges: KeptSamples[], count: number): Steps<Float64Array[]> {
  const { layout } = ranges[ranges.length - 1];
  const pieces = ranges.splice(0).map((range) => conform(range.columns, range.layout, layout));
  if (pieces.length === 1) return pieces[0];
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

export async function collectSamples(untallied: Sampler, n: number, settings: Settings): Promise<Samples> {
  const { keepResults, signal, pilotSize = PILOT_SIZE } = settings;
  const tally = new OutputTally();
  const monitor = Monitor.isNeeded(settings) ? new Monitor(settings, n, tally) : undefined;
  const remedy = keepResults ? 'Lower n, or pass keepResults: false.' : 'Return fewer outputs.';
  const ranges: KeptSamples[] = [];
  /** By key, for the outputs that have had a number. */
  const streams = new Map<string, StreamedOutput>();
  let layout: Layout | undefined;
  let count = 0;
  /** By column, for a long run that keeps only numbers. */
  let keptOutputs: KeptOutput[] = [];

  const sampler: Sampler = (range, additions, accept) =>
    untallied(range, additions, (result) => {
      tally.add(result);
      monitor?.check(result);
      accept(result);
    });
  sampler.prepareMemory = untallied.prepareMemory;

  function summariseKept({ layout, columns }: KeptSamples, filled: number, latest: BlockResult): void {
    if (hasLabels(layout)) return void (keptOutputs = []);
    if (keptOutputs[0]?.values !== columns[0])
      keptOutputs = columns.map((values) => new KeptOutput(values, settings.context.percentiles));
    latest.digests?.forEach((digest, i) => keptOutputs[i].expect(latest.start, latest.end, digest));
    for (const output of keptOutputs) output.advance(filled, Math.ceil(MAX_AT_ONCE / columns.length));
  }

  function askForDigests(): Additions {
    // With many outputs, a block has too few samples for a digest.
    const canDigest = keptOutputs.length > 0 && keptOutputs.length * DIGEST_FROM <= MAX_BLOCK_VALUES;
    return canDigest ? { sieves: keptOutputs.map(({ sieve }) => sieve) } : {};
  }

  function* stream(kept: KeptSamples): Steps<void> {
    for (const place of placesOf(kept.layout)) {
      if (tally.of(place).numberCount === 0) continue;
      const output = streams.get(place.key) ?? new StreamedOutput();
      streams.set(place.key, output);
      yield* output.add(count, samplesAt(place, kept.columns));
    }
  }

  /** Gives bins to the outputs that have had enough numbers. True once every output has bins or is text. */
  function* startSketches(places: readonly OutputPlace[]): Steps<boolean> {
    for (const place of places) {
      const output = streams.get(place.key);
      if (output && !output.sketch && tally.of(place).numberCount >= pilotSize) yield* output.startSketch();
    }
    return places.every((place) => streams.get(place.key)?.sketch ?? tally.of(place).texts);
  }

  /** Workers reduce their blocks, which come in any order. */
  function reduce(places: readonly OutputPlace[], goal: number): Promise<void> {
    const sketches = places.map(({ key }) => streams.get(key)?.sketch);
    const edges = sketches.map((sketch) => sketch?.edges ?? null);
    return sampler({ start: count, end: goal }, { layout, edges }, (result) => {
      const { start, columns = [], summaries } = result;
      placesOf(result.layout).forEach((place, i) => {
        if (summaries) sketches[i]?.reducer.addSummary(summaries[i]);
        else sketches[i]?.reducer.addValues(start, maskNulls(samplesAt(place, columns)));
      });
    });
  }

  /** Computes some more samples, up to `goal`, and returns the new count. */
  async function advance(goal: number): Promise<number> {
    const isPastPilot = !keepResults && count >= pilotSize;
    const places = placesOf(layout ?? []);
    if (isPastPilot && (await finishPaced(startSketches(places), signal)) && !monitor) {
      await reduce(places, goal);
      return goal;
    }
    // A monitor needs the samples in order, and so does an output that has no bins yet. Such a stream goes in rounds.
    const end = keepResults ? goal : Math.min(goal, isPastPilot ? count + pilotSize : pilotSize);
    const summarises = keepResults && !monitor && n >= SUMMARISE_FROM;
    const kept = await keepRange(sampler, { start: count, end }, layout, {
      onLayout: (found) => checkHeldValues(isPastPilot ? end - count : end, columnCount(found), remedy),
      onFilled: summarises ? summariseKept : undefined,
      pause: summarises && untallied.digests ? { at: PILOT, next: askForDigests } : undefined,
    });
    layout = kept.layout;
    if (monitor) await finishPaced(monitor.add(layout, kept.columns), signal);
    if (keepResults) ranges.push(kept);
    else await finishPaced(stream(kept), signal);
    return end;
  }

  for (let goal = monitor?.nextLook() ?? n; count < goal; goal = monitor?.nextLook() ?? n)
    while (count < goal) count = await advance(goal);

  const columns = keepResults ? await finishPaced(joinRanges(ranges, count), signal) : undefined;
  return {
    layout: layout as Layout,
    count,
    monitor,
    tally,
    columns,
    dataset: (place, nullCount, policy) =>
      keptOutputs[place.column]?.dataset(policy) ??
      (columns
        ? datasetWithoutNulls(samplesAt(place, columns), nullCount, policy)
        : (streams.get(place.key) as StreamedOutput).dataset(nullCount, policy)),
  };
}
