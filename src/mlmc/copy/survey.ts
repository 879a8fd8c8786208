// What can be copied from a store of the Python toolkit, and whether a model can go on from it.
import { describe } from '../../support/check.js';
import { sameFormats } from '../quantities/format.js';
import type { Ladder } from '../run/ladder.js';
import type { QuantityFormat, SampleChunk, SampleSource } from '../store.js';

/** What a store's notes keep of a copy. Its samples are the first of each level, so no seed gives those indices. */
export interface Copy {
  source: string;
  counts: number[];
  /** Of the copied values. */
  hash: number;
  /** The source's samples that were left behind. Values that are not finite count as failed. */
  failed: number;
  unfinished: number;
}

/** Python and JavaScript may round a computed step differently. */
const STEP_TOLERANCE = 1e-9;

export function checkSource(source: SampleSource): void {
  if (typeof source?.chunks !== 'function')
    throw new TypeError(`copyFrom must be what readStore of ulam/hpc resolves to; got ${describe(source)}.`);
  if (source.notes !== undefined)
    throw new RangeError(
      `${source.name} is a store of ulam, not of the Python toolkit. Resume it, or a copy of its file.`,
    );
}

/** A level's samples, numbered anew from 0. The toolkit stores NaN as a result, and drops it when it estimates. */
export function* usableChunks(source: SampleSource, level: number): Iterable<SampleChunk> {
  let next = 0;
  for (const { indices, fine, coarse } of source.chunks(level)) {
    const columns = [...fine, ...coarse];
    const isUsable = Array.from(indices, (_, row) => columns.every((column) => Number.isFinite(column[row])));
    const keep = (column: Float64Array): Float64Array => column.filter((_, row) => isUsable[row]);
    const kept = keep(indices).map(() => next++);
    if (kept.length > 0) yield { indices: kept, fine: fine.map(keep), coarse: coarse.map(keep) };
  }
}

/** FNV-1a over words, row by row, so that it does not depend on how the rows are cut up. */
function addToHash(hash: number, { indices, fine, coarse }: SampleChunk): number {
  const columns = [...fine, ...coarse].map((column) => new DataView(column.buffer));
  for (let at = 0; at < 8 * indices.length; at += 4)
    for (const column of columns) hash = Math.imul(hash ^ column.getInt32(at, true), 0x01000193);
  return hash;
}

/** Reads all the source's samples. */
export function survey(source: SampleSource): Copy {
  let [hash, failed, unfinished] = [0, 0, 0];
  const counts = source.levels.map((stored, level) => {
    let count = 0;
    for (const chunk of usableChunks(source, level)) {
      hash = addToHash(hash, chunk);
      count += chunk.indices.length;
    }
    failed += stored.failed + stored.collected - count;
    unfinished += stored.unfinished;
    return count;
  });
  while (counts.at(-1) === 0) counts.pop();
  if (counts.length === 0) throw new RangeError(`${source.name} has no samples to copy.`);
  return { source: source.name, counts, hash, failed, unfinished };
}

export function refuseSource({ name }: SampleSource, cause: string): never {
  throw new RangeError(`The samples of ${name} cannot be copied: ${cause}.`);
}

/** The toolkit's parameters have no names, so each must be one of the level's numbers. */
export function checkSameLevels(source: SampleSource, { counts }: Copy, ladder: Ladder): void {
  const theirs = source.levels.slice(0, counts.length).map(({ parameters }) => parameters);
  const remedy = theirs.every(({ length }) => length === 1)
    ? `If the model is the same, give it levels: [${theirs.join(', ')}] (--levels ${theirs.join()}${theirs.length > 1 ? '' : ','})`
    : 'If the model is the same, give it levels that are records of those numbers';
  if (ladder.height < theirs.length)
    refuseSource(source, `it has ${theirs.length} levels, and the model has ${ladder.height}. ${remedy}`);
  theirs.forEach((parameters, level) => {
    const ours = ladder.numbers(level);
    if (parameters.every((x) => ours.some((y) => Math.abs(x - y) <= STEP_TOLERANCE * Math.abs(x)))) return;
    const [was, is] = [parameters, ours].map((numbers) => numbers.join(', '));
    refuseSource(
      source,
      `its level ${level} has the parameters [${was}], and the model's has [${is}]. ${remedy}`,
    );
  });
}

export function checkSameQuantities(source: SampleSource, formats: readonly QuantityFormat[]): void {
  const { quantities = [] } = source;
  if (!sameFormats(quantities, formats))
    refuseSource(source, `its quantities are not the model's. They are ${JSON.stringify(quantities)}`);
}
