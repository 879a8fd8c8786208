import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { afterEach, expect, test, vi } from 'vitest';
import {
  PriceFileError,
  parseColumn,
  parsePriceHistory,
  readColumn,
  readPriceHistory,
} from '../../src/market/index.ts';
import { sample } from './support.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const EURO = { dates: ['2024-03-04', '2024-03-05', '2024-03-06'], closes: [1.234, 1.236, 1.235] };
const [plain, sheets] = [sample('workbook.xlsx'), sample('sheets-1904.xlsx')];

function edited(edit) {
  const files = unzipSync(plain);
  return zipSync({ ...files, [SHEET]: strToU8(edit(strFromU8(files[SHEET]))) });
}

afterEach(() => vi.unstubAllEnvs());

test('the synchronous readers name the asynchronous ones', () => {
  expect(() => parsePriceHistory(plain)).toThrow('await readPriceHistory(file)');
  expect(() => parseColumn(plain)).toThrow('await readColumn(file)');
});

test('of several sheets, those with prices are offered', async () => {
  await expect(readPriceHistory(sheets)).rejects.toMatchObject({
    name: 'PriceFileError',
    option: 'sheet',
    choices: ['Euro', 'Pound'],
  });
  expect(await readPriceHistory(sheets, { sheet: 'euro' })).toMatchObject(EURO);
  await expect(readPriceHistory(sheets, { sheet: 'Yen' })).rejects.toThrow('no sheet "Yen"');
  await expect(readPriceHistory('Date,Close', { sheet: 'Euro' })).rejects.toThrow('not a workbook');
});

test('a column is found on its sheet, and a percentage is its value', async () => {
  expect(await readColumn(sheets, 'stocks')).toEqual({
    name: 'Stocks',
    values: [0.125, -0.08, 0.21],
    skipped: 0,
    warnings: [],
  });
  await expect(readColumn(sheets, 'Close')).rejects.toMatchObject({
    option: 'sheet',
    choices: ['Euro', 'Pound'],
  });
  expect((await readColumn(sheets, 'Close', { sheet: 'Pound' })).values).toEqual([2.468, 2.472, 2.47]);
  expect((await readColumn('x\n1\n5')).values).toEqual([1, 5]);
});

test.for(['Asia/Tokyo', 'America/Denver'])(
  'dates and numbers that are stored as text, in %s',
  async (zone) => {
    vi.stubEnv('TZ', zone);
    expect(await readPriceHistory(sample('typed-as-text.xlsx'))).toMatchObject(EURO);
  },
);

test("an error's line is the sheet's row", async () => {
  const negative = edited((xml) => xml.replace('>101.75<', '>-1<'));
  await expect(readPriceHistory(negative)).rejects.toThrow('Line 4: a price must be above 0');
});

test('a workbook that unzips to something huge is refused, whatever size it claims', async () => {
  const archive = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(101e6) }, { level: 1 }));
  archive.writeUInt32LE(1000, 22);
  archive.writeUInt32LE(1000, archive.lastIndexOf('PK\x01\x02') + 24);
  await expect(readPriceHistory(archive)).rejects.toThrow('limit of 100 MB');
});

test.for([
  ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', '20 million cells'],
  ['<row r="9000000000"/>', 'no valid address'],
])('a far cell is refused before the gap is filled: %s', async ([row, message]) => {
  await expect(
    readPriceHistory(edited((xml) => xml.replace('</sheetData>', `${row}</sheetData>`))),
  ).rejects.toThrow(message);
});

test('another archive is named as such', async () => {
  await expect(readPriceHistory(zipSync({ 'prices.csv': strToU8('1') }))).rejects.toThrow('not .xlsx');
});

test('a damaged or cut workbook gives the same prices or a PriceFileError', async () => {
  const sound = await readPriceHistory(plain);
  const property = fc.asyncProperty(
    fc.nat(plain.length - 1),
    fc.integer({ min: 0, max: 8 }),
    async (at, bit) => {
      const damaged =
        bit === 8 ? plain.subarray(0, at) : Uint8Array.from(plain).with(at, plain[at] ^ (1 << bit));
      const outcome = await readPriceHistory(damaged).catch((error) => error);
      if (!(outcome instanceof PriceFileError)) expect(outcome).toEqual(sound);
    },
  );
  await fc.assert(property, { numRuns: 300 });
});
