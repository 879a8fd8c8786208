// Tells a table's totals and averages from its data.
import { describe } from '../../support/check.js';
import { isText } from './cells.js';
import type { Remarks } from './remarks.js';

export interface Labels {
  /** The first text in a row, or "". */
  label: string;
  /** Later text that suggests a total, as in "North, Total". It may also be a grade or a unit. */
  aside?: string;
}

interface Entry extends Labels {
  line: number;
  value: number;
}

const SUMS =
  '(?:grand |sub[- ]?|sous-)?totals?|sum|totale?s|totale|totaal|totalt|total général|(?:gesamt|zwischen)?summe|' +
  '(?:ins)?gesamt|gesamtergebnis|somme|suma|soma|razem|итого|всего|合计|总计|合計|小計|합계';
const MEANS = 'average|avg|mean|durchschnitt|mittelwert|moyenne|promedio|平均';
const TOTAL = new RegExp(`^[*= ]*(?:${SUMS})(?: ?\\(.*\\))?[*:. ]*$`, 'iu');
/** "Total cost" may be a total, and "Total station" an item. "Max" may be a person. */
const MAYBE_TOTAL = new RegExp(
  `(?<!\\p{L})(?:${SUMS}|${MEANS})(?!\\p{L})|` +
    String.raw`^(?:min|max|minimum|maximum|median|count|rows|records|page|overall|all|std?\.? ?(?:dev\w*)?|standard deviation|variance):?$`,
  'iu',
);

export const isTotal = (label: string): boolean => TOTAL.test(label);

export function labelsOf(cells: string[], column: number): Labels {
  const at = cells.findIndex((cell) => isText(cell));
  const label = at >= 0 && (at < column || isTotal(cells[at])) ? cells[at] : '';
  const isAside = (cell: string, i: number): boolean =>
    i < column ? i > at && MAYBE_TOTAL.test(cell) : /total/i.test(cell);
  return { label, aside: cells.find(isAside) };
}

/** A total that was rounded apart from its terms is still their sum. */
const isNear = (value: number, sum: number): boolean =>
  sum !== 0 && Math.abs(value - sum) <= 1e-4 * Math.abs(sum);

export function withoutTotals(entries: Entry[], remarks: Remarks): number[] {
  const isOrdinary = entries.map(({ label }) => !label || !MAYBE_TOTAL.test(label));
  const lastOrdinary = isOrdinary.lastIndexOf(true);
  const isLabelled = entries.slice(0, -1).every(({ label }) => label);
  const values: number[] = [];
  let [sum, subtotal] = [0, 0];
  for (const [i, { line, value, label, aside }] of entries.entries()) {
    const addsUp = values.length > 1 && (isNear(value, sum) || isNear(value, subtotal));
    const isLastSum = i === entries.length - 1 && addsUp;
    const hint = isOrdinary[i] ? aside : label;
    const isSure = isOrdinary[i]
      ? (addsUp && hint) || (isLastSum && isLabelled && !label)
      : lastOrdinary >= 0 && (isTotal(label) || addsUp || i > lastOrdinary);
    if (isSure) {
      remarks.note('total', line, hint ? describe(hint) : String(value));
      subtotal = 0;
      continue;
    }
    if (hint) remarks.note('maybeTotal', line, describe(hint));
    else if (isLastSum) remarks.note('sum', line, String(value));
    values.push(value);
    sum += value;
    subtotal += value;
  }
  return values;
}
