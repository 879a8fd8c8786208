// The cells of an .xlsx workbook. This file and its libraries load only when one is read.
import { zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { messageOf } from '../../support/errors.js';
import { TableError } from '../errors.js';
import type { Sheet } from './sheet-text.js';
import { unpack } from './unpack.js';

/** The library fills in each empty cell above and to the left of a value. */
const MAX_CELLS = 20_000_000;
/** What an empty row costs in memory, in cells. */
const ROW_COST = 8;
const ADDRESS = /<(?:\w+:)?(c|row)\s(?:[^<>]*?\s)?r\s*=\s*["']([^"'<>]*)[^<>]*>/g;

function cellsSpanned(xml: string): number {
  let [lastRow, rows, columns] = [0, 0, 0];
  for (const [tag, kind, address] of xml.matchAll(ADDRESS)) {
    const [, letters, digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
    if (!digits) throw new Error('a cell has no valid address');
    lastRow = Math.max(lastRow, Number(digits));
    if (kind === 'row' || tag.endsWith('/>')) continue;
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns + ROW_COST * lastRow;
}

export async function readSheets(archive: Uint8Array): Promise<Sheet[]> {
  try {
    let cells = 0;
    const files = [...unpack(archive)].map(([name, bytes]) => {
      const xml = new TextDecoder().decode(bytes);
      if (!xml.includes('sheetData')) return [name, bytes] as const;
      if ((cells += cellsSpanned(xml)) > MAX_CELLS)
        throw new TableError(
          `The workbook spans more than ${MAX_CELLS / 1e6} million cells. Save the sheet as CSV.`,
        );
      // The library would read a date that is stored as text in the local time zone.
      return [
        name,
        new TextEncoder().encode(xml.replace(/(<(?:\w+:)?c\s[^<>]*?\bt=)"d"/g, '$1"str"')),
      ] as const;
    });
    // The library takes only an archive. One that is not compressed needs none of its workers.
    const stored = zipSync(Object.fromEntries(files), { level: 0 });
    const sheets = await readXlsxFile(stored.buffer as ArrayBuffer);
    // A chart's sheet has no data.
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data ?? [] }));
  } catch (error) {
    if (error instanceof TableError) throw error;
    throw new TableError(`The workbook is damaged: ${messageOf(error).slice(0, 200).replace(/\.$/, '')}.`);
  }
}
