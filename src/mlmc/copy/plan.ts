import { readNotes, refuseStore } from '../run/notes.js';
import type { MultilevelOptions } from '../run/options.js';
import { type Copy, checkSource, survey } from './survey.js';

/** The copy that a run's store has, or is to have. It writes nothing. */
export function planCopy({ store, copyFrom }: MultilevelOptions): Copy | undefined {
  const notes = store && readNotes(store);
  const stored = notes?.copy;
  if (copyFrom === undefined) {
    if (stored?.counts.some((count, level) => (store?.levels[level]?.collected ?? 0) < count))
      throw new RangeError(
        `${store?.name} has only some of the samples of ${stored.source}. Give copyFrom (--copy-from) again, to finish the copy.`,
      );
    return stored;
  }
  checkSource(copyFrom);
  if (!store) throw new TypeError('copyFrom needs a store to copy into.');
  if (!stored && (notes || store.levels.length > 0))
    refuseStore(store, `it did not start from the samples of ${copyFrom.name}`);
  const copy = survey(copyFrom);
  if (stored && (stored.hash !== copy.hash || stored.counts.join() !== copy.counts.join()))
    refuseStore(
      store,
      `the samples that it took from ${stored.source} are not those that ${copyFrom.name} has now`,
    );
  return stored ?? copy;
}
