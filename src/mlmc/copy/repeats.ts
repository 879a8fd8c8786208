// Finds copied samples that share their random numbers, as when the toolkit's seeds never reached a generator.
// A model may well give equal values. But then a new sample equals some copied one as often as another copied one does.
import { formatNumber } from '../../support/text.js';
import type { SampleChunk } from '../store.js';

/** Of each kind on each level. */
const MAX_ROWS = 100_000;
/** Fewer repeats hardly change an error bar, and may come from rounded output or from 32-bit seeds that collide. */
const LEAST_SHARE = 0.05;
const LEAST_ERRORS = 4;

/** One number for each sample's fine side, and one for its coarse side. */
type Keys = Record<'fine' | 'coarse', number[]>;

/** Rounded, since two programs may differ in the last digits. */
function keyOf(columns: readonly Float64Array[], row: number): number {
  return Number(columns.reduce((sum, column, k) => sum + column[row] * Math.sqrt(k + 2), 0).toPrecision(12));
}

function countsOf(keys: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** The share of `copied` that `among` holds, if that is clearly above the share of `own`. */
function excessShare(copied: number[], own: number[], among: number[]): number {
  const counts = countsOf(among);
  const hits = (keys: number[]): number =>
    keys.filter((key) => (counts.get(key) ?? 0) > +(keys === among)).length;
  const [a, b] = [hits(copied), hits(own)];
  const [share, pooled] = [a / copied.length, (a + b) / (copied.length + own.length)];
  // Repeats among the copied samples come in pairs, which doubles the variance of their count.
  const error = Math.sqrt(pooled * (1 - pooled) * (2 / copied.length + 1 / own.length));
  return share - b / own.length > Math.max(LEAST_SHARE, LEAST_ERRORS * error) ? share : 0;
}

export class Repeats {
  readonly #levels: Record<'copied' | 'own', Keys>[] = [];

  add(level: number, chunk: SampleChunk, isCopied: boolean): void {
    this.#levels[level] ??= { copied: { fine: [], coarse: [] }, own: { fine: [], coarse: [] } };
    const keys = this.#levels[level][isCopied ? 'copied' : 'own'];
    for (let row = 0; row < chunk.indices.length && keys.fine.length < MAX_ROWS; row++) {
      keys.fine.push(keyOf(chunk.fine, row));
      if (level > 0) keys.coarse.push(keyOf(chunk.coarse, row));
    }
  }

  warning(): string | false {
    for (const [level, keys] of this.#levels.entries()) {
      if (!keys) continue;
      const { copied, own } = keys;
      const within = excessShare(copied.fine, own.fine, copied.fine);
      const share =
        within || excessShare(copied.coarse, own.coarse, this.#levels[level - 1]?.copied.fine ?? []);
      if (share > 0)
        return (
          `${formatNumber(100 * share, 2)}% of the copied samples on level ${level} repeat another on ${within ? 'that level' : 'the level before'}, ` +
          'far more than new samples do. Unless they were rounded, they are not independent, so the standard error is wrong.'
        );
    }
    return false;
  }
}
