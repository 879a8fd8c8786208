// Tells the open, high, low and close from their values, where no heading names them.
import { describe } from '../support/check.js';
import { PriceFileError } from './errors.js';
import { amountOf, provedMark } from './numbers.js';
import { type Row, cellOf } from './rows.js';
import type { Column } from './table.js';

export interface Candle extends Record<'open' | 'high' | 'low' | 'close', Column> {
  doubt?: string;
}

/** Real files have a few rows whose high is too low. */
const SOUND_SHARE = 0.98;
/** With this many rows, true candles leave no doubt about which end is the open. */
const ENOUGH_ROWS = 60;
const SEARCHED_COLUMNS = 8;

const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
const distance = (a: number, b: number): number => Math.abs(a - b) / (a + b);

/** Above 0 if `a` is the open, which is nearer to the last close than a close is to the last open. */
function evidenceFor(bars: number[][], a: number, b: number): { lead: number; isClear: boolean } {
  const gaps = (open: number, close: number): number[] =>
    bars.slice(1).map((bar, i) => distance(bar[open], bars[i][close]));
  const [forward, backward] = [gaps(a, b), gaps(b, a)];
  const leads = backward.map((gap, i) => gap - forward[i]);
  const [lead, n] = [sumOf(leads), leads.length];
  const variance = sumOf(leads.map((each) => (each - lead / n) * (each - lead / n))) / (n - 1);
  // Three standard errors, and more than a trend in two unrelated prices would give.
  const isClear =
    n >= 3 &&
    lead * lead > 9 * n * variance &&
    Math.abs(lead) > 0.15 * Math.max(sumOf(forward), sumOf(backward));
  return { lead, isClear };
}

function candleIn(four: Column[], rows: Row[]): Candle | undefined {
  const mark = provedMark(rows.flatMap((row) => four.map(({ index }) => cellOf(row, index)))) ?? '.';
  const bars = rows
    .map(({ cells }) => four.map(({ index }) => amountOf(cells[index] ?? '', mark)))
    .filter((bar) => bar.every((price) => price > 0));
  const [highs, lows] = [Math.max, Math.min].map((extreme) =>
    [0, 1, 2, 3].filter(
      (k) => bars.filter((bar) => bar[k] === extreme(...bar)).length >= SOUND_SHARE * bars.length,
    ),
  );
  if (bars.length < 2 || highs.length !== 1 || lows.length !== 1) return undefined;
  const [high, low] = [highs[0], lows[0]];
  if (2 * bars.filter((bar) => bar[high] < 1.5 * bar[low]).length <= bars.length) return undefined;
  const [a, b] = [0, 1, 2, 3].filter((k) => k !== high && k !== low);
  const { lead, isClear } = evidenceFor(bars, a, b);
  const [open, close] = lead >= 0 ? [four[a], four[b]] : [four[b], four[a]];
  const candle = { open, high: four[high], low: four[low], close };
  if (isClear) return candle;
  if (bars.length >= ENOUGH_ROWS || close.isHeaded) return undefined;
  if (high === 1 && low === 2 && lead >= 0) {
    const doubt = `The file has no header, and few rows. The usual order of open, high, low and close fits them, so ${describe(close.heading)} was read.`;
    return { ...candle, doubt };
  }
  throw new PriceFileError('The file has no header, and its values do not tell the open from the close.', {
    option: 'column',
    choices: [four[a].heading, four[b].heading],
  });
}

/** The first four neighbours among `columns` that make candles. `rows` are oldest first. */
export function findCandle(columns: Column[], rows: Row[]): Candle | undefined {
  for (let first = 0; first + 4 <= Math.min(columns.length, SEARCHED_COLUMNS); first++) {
    const candle = candleIn(columns.slice(first, first + 4), rows);
    if (candle) return candle;
  }
  return undefined;
}
