// Reads columns by output, and carries them from one layout to another.
import { type Label, type Layout, type OutputPlace, columnCount, placesOf } from './layout.js';
import { sameFields } from './shape.js';

/** Consecutive samples of one output. */
export interface OutputSamples {
  readonly values: Float64Array;
  /** As in a layout. Absent if all are numbers. */
  readonly tags?: Float64Array;
  readonly labels: readonly Label[];
}

export function samplesAt(
  { column, tagColumn, labels }: OutputPlace,
  columns: readonly Float64Array[],
): OutputSamples {
  return { values: columns[column], tags: tagColumn < 0 ? undefined : columns[tagColumn], labels };
}

export function sliceOf({ values, tags, labels }: OutputSamples, start: number, end: number): OutputSamples {
  return { values: values.subarray(start, end), tags: tags?.subarray(start, end), labels };
}

/** Samples that are all null, in pieces of a modest size. */
export function* nullSamples(count: number): Iterable<OutputSamples> {
  const size = Math.min(count, 1 << 16);
  const piece = { values: new Float64Array(size), tags: new Float64Array(size).fill(1), labels: [null] };
  for (let left = count; left > 0; left -= size) yield sliceOf(piece, 0, Math.min(size, left));
}

/** Adds to `counts` how often each label occurs. One that does not is left out. */
export function countLabels(
  { tags, labels }: OutputSamples,
  counts = new Map<Label, number>(),
): Map<Label, number> {
  if (!tags) return counts;
  const byTag = new Uint32Array(labels.length + 1);
  for (let i = 0; i < tags.length; i++) byTag[tags[i] | 0]++;
  labels.forEach(
    (label, i) => byTag[i + 1] > 0 && counts.set(label, (counts.get(label) ?? 0) + byTag[i + 1]),
  );
  return counts;
}

function retag({ values, tags, labels }: OutputSamples, wanted: readonly Label[]): Float64Array {
  if (!tags) return new Float64Array(values.length);
  if (labels.every((label, i) => label === wanted[i])) return tags;
  const tagOf = new Map(wanted.map((label, i) => [label, i + 1]));
  const newTags = [0, ...labels.map((label) => tagOf.get(label) ?? 0)];
  const changed = new Float64Array(tags.length);
  for (let i = 0; i < tags.length; i++) changed[i] = newTags[tags[i] | 0];
  return changed;
}

/**
 * The same samples in the layout `to`, which has all their labels. An output that `from` lacks was null. Columns
 * that need no change are shared.
 */
export function conform(columns: readonly Float64Array[], from: Layout, to: Layout): Float64Array[] {
  if (sameFields(from, to)) return [...columns];
  const sources = new Map(placesOf(from).map((place) => [place.key, place]));
  const conformed = new Array<Float64Array>(columnCount(to));
  const { length } = columns[0];
  for (const { key, column, tagColumn, labels } of placesOf(to)) {
    const source = sources.get(key);
    conformed[column] = source ? columns[source.column] : new Float64Array(length);
    if (tagColumn < 0) continue;
    conformed[tagColumn] = source
      ? retag(samplesAt(source, columns), labels)
      : new Float64Array(length).fill(labels.indexOf(null) + 1);
  }
  return conformed;
}
