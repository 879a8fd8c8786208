// What was left out of a column, or kept with a doubt, as warnings.
import { formatNumber } from '../../support/text.js';

const LISTED_LINES = 5;

/** For each kind: whether its rows are left out, and its sentence for one row and for several. */
const KINDS = {
  empty: [
    true,
    'cell is empty or not available, and is left out',
    'cells are empty or not available, and are left out',
  ],
  total: [
    true,
    'row is a total or a summary, and is left out',
    'rows are totals or summaries, and are left out',
  ],
  note: [true, 'row is a note or a heading, and is left out', 'rows are notes or headings, and are left out'],
  above: [
    false,
    'row above the headings holds a number, and is not read',
    'rows above the headings hold numbers, and are not read',
  ],
  maybeTotal: [
    false,
    'row is kept, but its label suggests a total',
    'rows are kept, but their labels suggest totals',
  ],
  sum: [false, 'value is kept, but may be a total, since it is the sum of those above it', ''],
  apart: [
    false,
    'row is kept, but an empty line parts it from the table',
    'rows are kept, but an empty line parts them from the table',
  ],
  short: [
    false,
    'row has too few cells, and is read as if it lacked the last ones',
    'rows have too few cells, and are read as if they lacked the last ones',
  ],
} as const;

export class Remarks {
  readonly #places = new Map<keyof typeof KINDS, { count: number; listed: string[] }>();

  note(kind: keyof typeof KINDS, line: number, what?: string): void {
    const places = this.#places.get(kind) ?? { count: 0, listed: [] };
    this.#places.set(kind, places);
    if (places.count++ < LISTED_LINES) places.listed.push(what ? `${line} (${what})` : String(line));
  }

  get skipped(): number {
    return [...this.#places].reduce((sum, [kind, { count }]) => sum + (KINDS[kind][0] ? count : 0), 0);
  }

  get warnings(): string[] {
    return [...this.#places].map(([kind, { count, listed }]) => {
      const [, one, several] = KINDS[kind];
      if (count === 1) return `1 ${one}: line ${listed[0]}.`;
      const rest = count > LISTED_LINES ? ` and ${formatNumber(count - LISTED_LINES)} more` : '';
      return `${formatNumber(count)} ${several}: lines ${listed.join(', ')}${rest}.`;
    });
  }
}
