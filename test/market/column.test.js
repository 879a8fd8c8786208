import fc from 'fast-check';
import { PriceFileError, TableError, parseColumn, parsePriceHistory } from 'ulam/market';
import { describe, expect, test } from 'vitest';

/** " / " stands for a line break. */
const parse = (text, ...rest) => parseColumn(text.replaceAll(' / ', '\n'), ...rest);

function failureOf(...args) {
  try {
    parse(...args);
  } catch (error) {
    expect(error).toBeInstanceOf(TableError);
    expect(error.name).toBe('TableError');
    return error;
  }
  throw new Error('The file was accepted.');
}

describe('tables that read without a doubt', () => {
  test.for([
    ['one column', 'cost / 5 / 7.5 / -2', undefined, [5, 7.5, -2]],
    ['no header', '5 / 7.5 / -2', undefined, [5, 7.5, -2]],
    ['one value', '5', undefined, [5]],
    ['labels', 'item,cost / b,9 / a,4', undefined, [9, 4]],
    ['labels and no header', 'b,9 / a,4', undefined, [9, 4]],
    ['codes as labels', 'invoice,cost / INV-104,9 / INV-105,4', undefined, [9, 4]],
    ['dates', 'Date,Sales / 02/01/2024,9 / 01/01/2024,4', undefined, [9, 4]],
    ['years', 'Year,Return / 2001,5% / 2002,-1.1% / 2003,(2.5%)', undefined, [0.05, -0.011, -0.025]],
    ['pandas', ',0 / 0,1.5 / 1,2.5', undefined, [1.5, 2.5]],
    ['R', '"","x" / "1",1.5 / "2",2.5', undefined, [1.5, 2.5]],
    ['NumPy', '# x y / 1.0e+00 2.5e-01 / 2.0e+00 7.5e-01', 'y', [0.25, 0.75]],
    ['Markdown', '| a | b | / |---|--:| / | x | 5 | / | y | 7 |', 'b', [5, 7]],
    ['aligned with spaces', 'x    y / 1  234 / 2  345', 'y', [234, 345]],
    ['tabs', '1\t234 / 2\t345', 2, [234, 345]],
    ['a position', 'a,b / 1,5 / 3,7', 2, [5, 7]],
    ['a position as text', '1,2 / 3,4', '2', [2, 4]],
    ['another letter case', 'Stocks,Bonds / 1,5 / 3,7', 'bonds', [5, 7]],
    ['a unit in the heading', 'Cost (USD),Days / 1,5 / 3,7', 'cost', [1, 3]],
    ['years as headings', 'Region,2022,2023 / N,5,6 / S,7,9', '2023', [6, 9]],
    ['one year as a heading', 'Region,2023 / N,5 / S,7', '2023', [5, 7]],
    ['a heading with digits', 'DAX30 / 5 / 7', undefined, [5, 7]],
    ['a column headed Total', 'Total,Tax / 5,1 / 7,2', 'total', [5, 7]],
    ['titles', 'Costs of 2024,, / By site, in euros /  / site,days,cost / a,1,5 / b,2,7', 'cost', [5, 7]],
    ['a title that is the heading', 'Cost / Year,Cost / 2001,5 / 2005,7', 'Cost', [5, 7]],
    ['a title above one column', 'Delivery times /  / days / 5 / 7', undefined, [5, 7]],
    ['a title and no header', 'Costs, Europe / a;1,5 / b;2,5', undefined, [1.5, 2.5]],
    ['footers', 'a,b / 1,5 / 3,7 / Source: our books /  / Printed in May, by the office', 'b', [5, 7]],
    ['comments', '# run 1, 2 / x / 5 / # paused / 7', 'x', [5, 7]],
    ['decimal commas', 'a;b / x;1,5 / y;1.234,25', 'b', [1.5, 1234.25]],
    ['decimal commas in one column', 'cost / 1,5 / 2,25', undefined, [1.5, 2.25]],
    ['the same without a header', '1,5 / 3 / 2,25', undefined, [1.5, 3, 2.25]],
    ['a comma in the only heading', 'Cost, EUR / 1,5 / 2,25', undefined, [1.5, 2.25]],
    ['thousands in one column', 'cost / 1,234.50 / 987 / 1,000,000', undefined, [1234.5, 987, 1e6]],
    ['quoted thousands', '"1,234.50" / "2,000.00" / "9,100.25"', undefined, [1234.5, 2000, 9100.25]],
    ['spaces in thousands', 'Unit cost / 1 234 / 12 345', undefined, [1234, 12_345]],
    ['a mark that another column proves', 'a;b / 1,234;0,5 / 2,345;1', 'a', [1.234, 2.345]],
    ['money', 'a,b / x,"$1,200.50" / y,($300) / z,$ - / w,-$2 / v,$1.5M', 'b', [1200.5, -300, 0, -2, 1.5e6]],
    ['euros', 'a;b / x;1 200,50 € / y;−3,00 €', 'b', [1200.5, -3]],
    ['quoted cells', '"a","b" / "x, ""y"" / z","5" / "w","7"', 'b', [5, 7]],
    ['a declared separator', 'sep=; / a;b / 1;5 / 3;7', 'b', [5, 7]],
    ['lines saved as one cell', '"a;b" / "x;5" / "y;7"', 'b', [5, 7]],
    ['lists in cells', 'name,tags,cost / a,x;1;2,5 / b,y;3;4,7', undefined, [5, 7]],
  ])('%s', ([, text, column, values]) => {
    expect(parse(text, column)).toMatchObject({ values, skipped: 0, warnings: [] });
  });
});

describe('what is left out or doubtful is named, with its lines', () => {
  test.for([
    ['gaps', 'a,b / x,5 / y, / z,N/A / w,7', [5, 7], 2, /^2 cells are empty.*lines 3, 4\.$/],
    ['gaps in one column', 'b / 5 /  / #N/A / 7', [5, 7], 2, /^2 cells are empty.*lines 3, 4\.$/],
    ['a gap in the first row', 'b / N/A / 5 / 7', [5, 7], 1, /^1 cell is empty.*line 2\.$/],
    ['a total', 'a,b / x,5 / y,7 / Total,12', [5, 7], 1, /total.*left out: line 4 \("Total"\)/],
    ['a wrong total', 'a,b / x,5 / y,7 /  / TOTAL:,99', [5, 7], 1, /left out: line 5/],
    ['a total first', 'a,b / Total,12 / x,5 / y,7', [5, 7], 1, /left out: line 2/],
    ['subtotals', 'a,b / x,5 / y,7 / North total,12 / z,1 / Grand Total,13', [5, 7, 1], 2, /lines 4 .*, 6/],
    ['a second label', 'a,c,b / N,x,5 / N,y,7 / N,Total,12 / S,x,1', [5, 7, 1], 1, /left out: line 4/],
    ['a grade', 'a,c,b / x,Good,5 / y,Average,7', [5, 7], 0, /kept.*line 3/],
    ['a total in German', 'a;b / x;5 / y;7 / Summe;12', [5, 7], 1, /left out: line 4/],
    ['statistics', 'Year,b / 2001,5 / 2002,7 / Average,6 / Max,7', [5, 7], 2, /left out: lines 4/],
    ['a total without a label', 'a,b / x,5 / y,7 / ,12', [5, 7], 1, /left out: line 4/],
    ['a total under its label', 'b / 5 / 7 / Total / 12', [5, 7], 1, /left out: line 5/],
    ['a total in its label', 'b / 5 / 7 / Total: 12', [5, 7], 1, /left out: line 4/],
    ['a sum that may be data', 'b / 5 / 7 / 12', [5, 7, 12], 0, /kept, but may be a total.*line 4/],
    ['a label that may be data', 'a,b / x,5 / Total station,9 / y,7', [5, 9, 7], 0, /kept.*line 3/],
    ['a row apart', 'a,b / x,5 / y,7 /  / Checked,2', [5, 7, 2], 0, /empty line parts it.*line 5/],
    ['units', 'a,b / ,(kg) / x,5 / y,7', [5, 7], 1, /left out: line 2/],
    ['a repeated header', 'a,b / x,5 / a,b / y,7', [5, 7], 1, /left out: line 3/],
    ['facts first', 'Budget,900 /  / a,b / x,5 / y,7', [5, 7], 0, /above the headings.*line 1/],
    ['a short row', 'a,b,c / x,5,p / y,7 / z,1,q', [5, 7, 1], 0, /too few cells.*line 3/],
    ['two lines of text', 'cost / late / 5 / 7', [5, 7], 0, /"late" on line 2 is taken as the heading/],
    ['a year on top', 'Region,2023 / N,5 / S,7', [2023, 5, 7], 0, /2023 on line 1 is read as data/],
    ['percentages and not', 'b / 5% / 7', [0.05, 7], 0, /mixes units: "5%" on line 2, and "7" on line 3/],
    ['two currencies', 'b / $5 / €7', [5, 7], 0, /mixes units/],
    ['a percent heading', 'Return (%) / 5 / 7', [5, 7], 0, /5 is read as 5, not 0.05/],
    ['points between commas', 'a,b / x,1.234 / y,2.345', [1.234, 2.345], 0, /read as a decimal point/],
  ])('%s', ([, text, values, skipped, warning]) => {
    expect(parse(text)).toMatchObject({ values, skipped, warnings: [expect.stringMatching(warning)] });
  });
});

describe('refusals', () => {
  test.for([
    ['a,b / x,5 / y,TBD / z,7', 'b', /^Line 3: "TBD" under "b" is not a number/],
    ['a,b / x,TBD / y,5 / z,7', 'b', /^Line 2: "TBD"/],
    ['a,b / x,5 / y,7 / z,TBD', 'b', /^Line 4: "TBD"/],
    ['a,b / x,5 / Install the new boiler,TBD', 'b', /^Line 3: "TBD"/],
    ['b / 5 / 7 / about 9', 'b', /^Line 4: "about 9"/],
    ['b / 1,5 / 2,5 / 3,x', 'b', /^Line 4: "3,x"/],
    ['about 9 / 5 / 7', undefined, /^Line 1: "about 9"/],
    ['cost / TBD / 5 / 7', undefined, /^Line 2: "TBD"/],
    ['1O5 / 5 / 7', undefined, /^Line 1: "1O5"/],
    ['a,5 / b,TBD / c,7', undefined, /^Line 2: "TBD"/],
    ...['≤5', '5‰', '5m', '1)', '-(5)', '5-7', 'Infinity', '1e999'].map((cell) => [
      `b / 1 / ${cell} / 2`,
      'b',
      /^Line 3: .* is not a number/,
    ]),
    ['a;b / x;1.5 / y;2,5', 'b', /^Line 3: "2,5" under "b" does not fit/],
    ['a,b / x,500 / y,1,234', 'b', /^Line 3: there are 3 fields.*needs quotes/],
    ['a,b / x,1,5 / y,2,5', 'b', /^Line 2: there are 3 fields/],
    ['a,b,c / x,500, / y,1,234, / z,7,', 'b', /^Line 3: there are 4 fields/],
    ['a b c / 1 2 3 / 4 6 / 7 8 9', 'b', /^Line 3: there are 2 fields/],
    ['a,b / x,5 / "y,6 / z,7', 'b', /^Line 3: a quotation mark/],
    ['a,b / x,5 / y,7 /  / c,d / z,1', 'b', /^Line 5: "d"/],
    ['a,b / x,5', 'a', /^Line 2: "x" under "a"/],
    ['a,b / 1, / 2,', 'b', /no numbers under "b"/],
    ['Stocks,Bonds / 1,5 / 3,7', 'stoks', /no column "stoks"\. Did you mean "Stocks"\?/],
    ['x,q1,q2 / cost,1,5 / days,3,7', 'cost', /label of a row/],
    ['5 / 7', 'cost', /no row of headings/],
    ['a,b / 1,5', 3, /no column 3/],
    ['a,b / x,y', undefined, /no column of numbers/],
    ['', undefined, /empty/],
    ['[1, 2, 3]', undefined, /JSON/],
    ['<!doctype html> / 5', undefined, /web page/],
    ['data/costs.csv', undefined, /is a file's name/],
  ])('%s', ([text, column, message]) => {
    expect(failureOf(text, column).message).toMatch(message);
  });

  test('an ambiguity names what settles it', () => {
    expect(failureOf('a,b / 1,5 / 7,2')).toMatchObject({ option: 'column', choices: ['a', 'b'] });
    expect(failureOf('a,a / 1,5', 'a').choices).toEqual(['column 1', 'column 2']);
    for (const text of ['b / 1,234 / 2,500', 'a,b / x,"1,234" / y,"2,500"', '1,234 / 2,500']) {
      expect(failureOf(text)).toMatchObject({ option: 'decimalMark', choices: ['.', ','] });
      expect(parse(text, undefined, { decimalMark: '.' }).values).toEqual([1234, 2500]);
      expect(parse(text, undefined, { decimalMark: ',' }).values).toEqual([1.234, 2.5]);
    }
    expect(failureOf('1,12 / 2,15')).toMatchObject({ line: 1, choices: [','] });
  });

  test('arguments are checked', () => {
    expect(() => parse('5', 0)).toThrow(RangeError);
    expect(() => parse('5', { decimalMark: ',' })).toThrow(/column must be/);
    expect(() => parse('5', 1, { decimal: ',' })).toThrow(/Unknown option/);
    expect(() => parseColumn(5)).toThrow(/text or bytes/);
  });

  test('a price file still fails with its own class', () => {
    expect(() => parsePriceHistory('')).toThrow(PriceFileError);
    expect(failureOf('')).not.toBeInstanceOf(PriceFileError);
  });
});

test('bytes may be in UTF-16 or a code page', () => {
  const text = 'Größe\tPreis\r\n1,5\t2\r\n2,5\t3\r\n';
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [wide, wide.subarray(2), Buffer.from(wide).swap16(), Buffer.from(text, 'latin1')])
    expect(parseColumn(bytes, 'größe')).toMatchObject({ name: 'Größe', values: [1.5, 2.5] });
});

test('numbers that Intl writes in any locale and layout read back', () => {
  const styles = [
    { minimumFractionDigits: 2 },
    { style: 'currency', currency: 'EUR' },
    { style: 'currency', currency: 'USD', currencySign: 'accounting' },
    { style: 'percent', minimumFractionDigits: 2 },
  ];
  const tables = fc.record({
    hundredths: fc.array(fc.option(fc.integer({ min: -1e9, max: 1e9 })), { minLength: 2, maxLength: 30 }),
    locale: fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'en-IN', 'es-ES', 'pt-BR', 'sv-SE'),
    style: fc.constantFrom(...styles),
    separator: fc.constantFrom(',', ';', '\t', '|'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    extras: fc.subarray(['title', 'total', 'footer', 'quotes', 'other']),
  });
  const readsBack = ({ hundredths, locale, style, separator, newline, extras }) => {
    const numbers = hundredths.map((n) => n && Number(`${n}e${style.style === 'percent' ? -4 : -2}`));
    const values = numbers.filter((value) => value !== null);
    fc.pre(values.length > 0);
    const { format } = new Intl.NumberFormat(locale, style);
    const rows = [
      ...(extras.includes('title') ? [['Sales in 2024, by site'], []] : []),
      ['Site', 'Amount', 'Staff'],
      ...numbers.map((value, i) => [`Site ${i}`, value === null ? 'n/a' : format(value), String(i * i)]),
      ...(extras.includes('total') ? [['Total', format(values.reduce((a, b) => a + b)), '']] : []),
      ...(extras.includes('footer') ? [[], ['Source: the books of 2024']] : []),
    ].map((cells) => cells.slice(0, extras.includes('other') ? 3 : 2));
    const quote = (cell) => (extras.includes('quotes') || cell.includes(separator) ? `"${cell}"` : cell);
    const text = rows.map((cells) => cells.map(quote).join(separator)).join(newline);
    const skipped = numbers.length - values.length + Number(extras.includes('total'));
    expect(parseColumn(text, 'Amount')).toMatchObject({ values, skipped });
  };
  fc.assert(fc.property(tables, readsBack), { seed: 1, numRuns: 400 });
});

test('any text gives finite numbers or a TableError', () => {
  const pieces = fc.constantFrom(...'12,,;.\n\n\t "%$(-)#|e', '0', '345', 'a', 'Total', 'N/A', '2024');
  const holds = (parts, column) => {
    let values = [0];
    try {
      ({ values } = parseColumn(parts.join(''), column));
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
    }
    return values.length > 0 && values.every(Number.isFinite);
  };
  const texts = fc.array(pieces, { maxLength: 40, size: 'max' });
  fc.assert(fc.property(texts, fc.constantFrom(undefined, 'a', 2), holds), { seed: 1, numRuns: 2000 });
});
