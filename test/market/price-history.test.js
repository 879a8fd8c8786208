import fc from 'fast-check';
import { MAX_PRICE_FILE_BYTES, PriceFileError, parsePriceHistory } from 'ulam/market';
import { describe, expect, test } from 'vitest';

/** " / " stands for a line break. */
const file = (text) => text.replaceAll(' / ', '\n');
const parse = (text, options) => parsePriceHistory(file(text), options);

function failureOf(input, options) {
  try {
    parsePriceHistory(typeof input === 'string' ? file(input) : input, options);
  } catch (error) {
    expect(error).toBeInstanceOf(PriceFileError);
    return error;
  }
  throw new Error('The file was accepted.');
}

const TWO = { dates: ['2024-01-02', '2024-01-16'], closes: [10.5, 11.25] };
const CANDLES = {
  ...TWO,
  open: [10.1, 11],
  high: [10.6, 12],
  low: [9.9, 10.75],
  volume: [1200, 1_250_000],
  adjusted: false,
  skipped: 0,
};

test("a volume has the prices' decimal mark, and one that cannot have it is refused", () => {
  const volumeOf = (row) => parse(`Date;Close;Volume / 2024-01-02;${row}`).volume;
  expect(volumeOf('10.5;122.456')).toEqual([122.456]);
  expect(volumeOf('10,5;122.456')).toEqual([122_456]);
  expect(() => volumeOf('10.5;1.122.456')).toThrow("does not fit the file's decimal mark");
});

describe('what sites export', () => {
  const rows = '2024-01-02,10.1,10.6,9.9,10.5,1200 / 2024-01-16,11,12,10.75,11.25,1250000';
  test.for(
    Object.entries({
      Stooq: `Date,Open,High,Low,Close,Volume / ${rows}`,
      'Stooq in Polish': `Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen / ${rows}`,
      'yfinance download':
        'Price,Close,High,Low,Open,Volume / Ticker,MSFT,MSFT,MSFT,MSFT,MSFT / Date,,,,, / 2024-01-02,10.5,10.6,9.9,10.1,1200 / 2024-01-16,11.25,12,10.75,11,1250000',
      'yfinance history':
        'Date,Open,High,Low,Close,Volume,Dividends,Stock Splits / 2024-01-02 00:00:00+05:30,10.1,10.6,9.9,10.5,1200,0.0,0.0 / 2024-01-16 00:00:00+05:30,11,12,10.75,11.25,1250000,0.0,0.0',
      Nasdaq:
        'Date,Close/Last,Volume,Open,High,Low / 01/16/2024,$11.25,1250000,$11.00,$12.00,$10.75 / 01/02/2024,$10.50,1200,$10.10,$10.6000,$9.90',
      'Investing.com':
        '"Date","Price","Open","High","Low","Vol.","Change %" / "Jan 16, 2024","11.25","11.00","12.00","10.75","1.25M","-0.40%" / "Jan 02, 2024","10.50","10.10","10.60","9.90","1.20K","0.10%"',
      'Investing.com in German':
        '"Datum","Zuletzt","Eröffn.","Hoch","Tief","Vol.","+/- %" / "16.01.2024","11,25","11,00","12,00","10,75","1,25M","-0,40%" / "02.01.2024","10,50","10,10","10,60","9,90","1,20K","0,10%"',
      MetaStock:
        '<TICKER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL> / A.US,20240102,000000,10.1,10.6,9.9,10.5,1200 / A.US,20240116,000000,11,12,10.75,11.25,1250000',
      quantmod: `"","A.Open","A.High","A.Low","A.Close","A.Volume" / ${rows}`,
    }),
  )('%s', ([, text]) => {
    expect(parse(text)).toEqual(CANDLES);
    expect(parsePriceHistory(Buffer.from(`\ufeff${file(text).replaceAll('\n', '\r\n')}\r\n`))).toEqual(
      CANDLES,
    );
    if (!text.includes('"')) expect(parse(text.replaceAll(',', '\t'))).toEqual(CANDLES);
  });

  test.for([
    'Date,Open,High,Low,Close,Adj Close,Volume / 2024-01-02,40,48,32,48,12,7 / 2024-01-03,null,null,null,null,null,null / 2024-01-04,11,13,9,12,12,8',
    'Date,Open,High,Low,Close,Volume,Adj Close / 2024-01-04,11,13,9,12,8,12 / 2024-01-03,0.24 Dividend / 2024-01-02,40,48,32,48,7,12',
  ])("Yahoo's candles are scaled as its closes are: %#", (text) => {
    expect(parse(text)).toEqual({
      dates: ['2024-01-02', '2024-01-04'],
      closes: [12, 12],
      open: [10, 11],
      high: [12, 13],
      low: [8, 9],
      volume: [7, 8],
      adjusted: true,
      skipped: 1,
    });
  });

  test('gaps in other columns are NaN, and absent columns undefined', () => {
    const found = parse('Date,Open,High,Close,Volume / 2024-01-02,0,,10.5,7 / 2024-01-16,11,,11.25,N/A');
    expect(found).toEqual({ ...TWO, open: [NaN, 11], volume: [7, NaN], adjusted: false, skipped: 0 });
  });
});

test.for(
  Object.entries({
    'a sep line': 'sep=; / Date;Close / 2024-01-02;10,5 / 2024-01-16;11,25',
    'titles and footers':
      '"Acme" prices / Exported,2024-02-01 /  / Date,Close / 2024-01-02,10.5 / 2024-01-16,11.25 / Average,10.9 / 2 rows',
    'empty rows and columns': ',,, / ,DATE,,close / ,2024-01-02,,10.5 / ,,, / ,2024-01-16,,11.25',
    'spaces as separators': 'Date Close / 2024-01-02 16:00   10.5 / 2024-01-16 16:00   11.25',
    'spaces before quotes': 'Date, Close / "Jan 2, 2024", "10.5" / "Jan 16, 2024", "11.25"',
    'two-digit years': 'Date;Close / 02.01.24;10,5 / 16.01.24;11,25',
    'no header': '2024-01-02,10.5 / 2024-01-16,11.25',
    'one unknown heading': 'observation_date,SP500 / 2024-01-02,10.5 / 2024-01-16,11.25',
    'an index column': ',Date,Value / 0,2024-01-02,10.5 / 1,2024-01-16,11.25',
    'a year column': 'Year,Date,Close / 2024,2024-01-02,10.5 / 2024,2024-01-16,11.25',
    'whole lines in quotes': '"Date,Close" / "2024-01-02,10.5" / "2024-01-16,11.25"',
    'a repeated header': 'Date,Close / 2024-01-02,10.5 / Date,Close / 2024-01-16,11.25',
    'an empty adjusted column': 'Date,Close,Adj Close / 2024-01-02,10.5, / 2024-01-16,11.25,',
    'one ticker in two cases': 'Symbol,Date,Close (USD) / msft,2024-01-02,10.5 / MSFT,2024-01-16,11.25',
    'cells kept as text': `Date,Close / '2024-01-02,="10.5" / 2024-01-16,１１．２５`,
  }),
)('a file with %s', ([, text]) => {
  expect(parse(text)).toMatchObject({ ...TWO, skipped: 0 });
});

test.for([
  '16/1/2024',
  '1/16/24 4:00 PM',
  '16.1.2024',
  '2024/1/16',
  '20240116',
  '16-JAN-24',
  '16 janv. 2024',
  'Dienstag, 16. Januar 2024',
  'mardi 16 janvier 2024',
  'mar. 16/01/2024',
  'martes, 16 de enero de 2024',
  'terça-feira, 16 de janeiro de 2024',
  'Tuesday, January 16th, 2024',
  '16 de enero de 2024',
  '2024年1月16日',
  '2024-01-16T23:30:00-08:00',
  'Tue Jan 16 2024 00:00:00 GMT+0100 (CET)',
  '45307',
  '1705363200',
  '1705363200000',
])('the date %s', (text) => {
  expect(parse(`Date;Close / ${text};1`).dates).toEqual(['2024-01-16']);
});

test.for(['2024-03', '03/2024', 'Mar-24', 'März 2024'])('the month %s', (text) => {
  expect(parse(`Date;Close / ${text};1`).dates).toEqual(['2024-03-01']);
});

test.for([
  '1,234.50',
  '1.234,50',
  '1 234,5 €',
  '1\u202f234,50',
  "CHF 1'234.50",
  'R$ 1.234,50',
  '1234,5 zł',
  '1.2345E+03',
  '+1234.5',
])('the price %s', (text) => {
  expect(parse(`Date,Close / 2024-01-02,"${text}"`).closes).toEqual([1234.5]);
});

describe('encodings', () => {
  const text = 'Date\tClôture\r\n2024-01-02\t£10.5\r\n2024-01-16\t£11.25\r\n';
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  // With an open beside it, the close is found only if its heading is decoded.
  const headed = (hex) =>
    Buffer.concat([
      Buffer.from('Date,Open,'),
      Buffer.from(hex, 'hex'),
      Buffer.from('\n2024-01-02,1,10.5\n2024-01-16,1,11.25'),
    ]);
  test.for(
    Object.entries({
      'UTF-16 LE': wide,
      'UTF-16 BE': Buffer.from(wide).swap16(),
      'UTF-16 without a mark': wide.subarray(2),
      'Windows-1252': Buffer.from(text, 'latin1'),
      'an ArrayBuffer': new TextEncoder().encode(text).buffer,
      'Windows-1251': headed('c7e0eaf0fbf2e8e5'),
      GBK: headed('cad5c5cc'),
      'Shift JIS': headed('8f49926c'),
    }),
  )('%s', ([, bytes]) => {
    expect(parsePriceHistory(bytes)).toMatchObject(TWO);
  });
});

describe('an ambiguous file names its option, and each choice settles it', () => {
  test.for([
    [
      'Date,Close / 01/02/2024,1 / 01/03/2024,2',
      'dateOrder',
      { dmy: { dates: ['2024-02-01', '2024-03-01'] }, mdy: { dates: ['2024-01-02', '2024-01-03'] } },
    ],
    [
      'Date,Close / 24/01/15,1 / 24/01/16,2',
      'dateOrder',
      { dmy: { dates: ['2015-01-24', '2016-01-24'] }, ymd: { dates: ['2024-01-15', '2024-01-16'] } },
    ],
    ['Date;Close / 2024-01-02;1.234', 'decimalMark', { '.': { closes: [1.234] }, ',': { closes: [1234] } }],
    ['Date,Close / 2024-01-02,"1,234"', 'decimalMark', { '.': { closes: [1234] }, ',': { closes: [1.234] } }],
    [
      'Date,Symbol,Close / 2024-01-02,A,1 / 2024-01-03,B,2',
      'ticker',
      { A: { closes: [1] }, B: { closes: [2] } },
    ],
    [
      'Price,Close,Close,High,High / Ticker,A,B,A,B / Date,,,, / 2024-01-02,1,2,3,4',
      'ticker',
      { A: { closes: [1], high: [3] }, B: { closes: [2], high: [4] } },
    ],
    [
      'Ticker,A,A,B,B / Price,Close,High,Close,High / Date,,,, / 2024-01-02,1,2,3,4',
      'ticker',
      { A: { closes: [1], high: [2] }, B: { closes: [3], high: [4] } },
    ],
    ['Date,Close_A,Close_B / 2024-01-02,1,2', 'ticker', { A: { closes: [1] }, B: { closes: [2] } }],
    [
      'Date,AAPL,NAV,LOW / 2024-01-02,1,2,3',
      'column',
      { AAPL: { closes: [1] }, NAV: { closes: [2] }, LOW: { closes: [3] } },
    ],
    [
      'Date,Close,Date,Close / 2024-01-02,1,2024-01-05,2',
      'column',
      {
        'column 2': { dates: ['2024-01-02'], closes: [1] },
        'column 4': { dates: ['2024-01-05'], closes: [2] },
      },
    ],
    [
      'Date,Close / 2024-01-02 09:30,1 / 2024-01-02 16:00,2',
      'duplicates',
      { first: { closes: [1], skipped: 1 }, last: { closes: [2], skipped: 1 } },
    ],
  ])('%s', ([text, option, outcomes]) => {
    const error = failureOf(text);
    expect(error).toMatchObject({ option, choices: Object.keys(outcomes) });
    expect(error.message).toContain(`${error.reason} Set the option ${option} to`);
    for (const choice of error.choices)
      expect(parse(text, { [option]: choice })).toMatchObject(outcomes[choice]);
  });

  test('but evidence settles it without one', () => {
    const months = Array.from({ length: 14 }, (_, i) => `01/${(i % 12) + 1}/${i < 12 ? 2023 : 2024},1`);
    expect(parse(['Date,Close', ...months].join('\n')).dates[1]).toBe('2023-02-01');
    expect(parse('Date,Close/Last / 01/03/2024,$1 / 01/02/2024,$1').dates[0]).toBe('2024-01-02');
    expect(parse('Date;Close;Change % / 02.01.2024;1.234;0,40%')).toMatchObject({
      dates: ['2024-01-02'],
      closes: [1234],
    });
    expect(parse('Date,Close / 2024-01-02,1.234').closes).toEqual([1.234]);
  });
});

test('a row may omit empty cells at its end, and repeat a date with its price', () => {
  const found = parse(
    'Date,Close,Volume / 2024-01-02,10,5 / 2024-01-03,11 / 2024-01-04,12,5 / 2024-01-04,12,5',
  );
  expect(found).toMatchObject({ closes: [10, 11, 12], volume: [5, NaN, 5], skipped: 1 });
});

test.for([
  ['2024-01-04,1,234.50,7', /4 fields where 3 are expected.*needs quotes/],
  ['2024-01-04,1,234.50,', /4 fields where 3/],
  ['2024-01-04,7000', /2 fields where 3/],
  ['2024-01-04,0,7', /above 0; got "0"/],
  ['2024-01-04,(2.5),7', /above 0/],
  ['2024-01-04,−2,7', /above 0/],
  ['2024-01-04,about 2,7', /"about 2" under "Close" is not a number/],
  ['2024-01-04,1e999,7', /not a number/],
  ['2024-01-04,"2,5",7', /decimal mark/],
  ['2024-02-30,2,7', /"2024-02-30" is not a date/],
  ['2024-01-04;2;7', /is not a date/],
  ['2024-01-04,"2,7', /quotation mark/],
  ['Date,Volume,Close', /a second table/],
])('the row %s is refused with its line', ([row, message]) => {
  const error = failureOf(
    `Date,Close,Volume / 2024-01-02,1.5,7 /  / 2024-01-03,1,7 / ${row} / 2024-01-05,1,7`,
  );
  expect(error).toMatchObject({ line: 5, option: undefined, message: expect.stringMatching(message) });
});

test.for([
  ['', /is empty/],
  ['<!DOCTYPE html><title>Too many requests</title>', /a web page.*Too many requests/],
  ['Exceeded the daily hits limit', /starts with "Exceeded the daily hits limit"/],
  ['{"Note": "Over the quota"}', /JSON.*Over the quota/],
  ['Date,Close', /no rows with a date and a price/],
  ['Date,Volume / 2024-01-02,7', /no closing prices/],
  ['Date,Dividends / 2024-01-02,0.2', /no closing prices/],
  ['Date,Close / 13/02/2024,1 / 02/14/2024,2', /Line 3.*order of the dates before it/],
  ['A / Date,Close / 2024-01-02,1 / B / Date,Close / 2024-01-03,50', /Line 5: a second table/],
  ['Date Open Adj Close Volume / 2024-01-02 1 2 3', /4 fields where 5/],
  [Buffer.from('PK\x03\x04'), /workbook.*Save it as CSV/],
  [Uint8Array.of(1, 2, 3, 200), /not text/],
])('a file that is no price history is refused: %#', ([input, message]) => {
  expect(failureOf(input).message).toMatch(message);
});

test('limits', () => {
  expect(failureOf(new Uint8Array(MAX_PRICE_FILE_BYTES + 1)).message).toMatch(/limit of 20 MB/);
  expect(failureOf('x'.repeat(MAX_PRICE_FILE_BYTES + 1)).message).toMatch(/limit of 20 MB/);
  expect(failureOf('\n'.repeat(2e6)).message).toMatch(/more than 1,100,000 lines/);
});

test('bad arguments', () => {
  const text = 'Date,Close / 2024-01-02,1';
  expect(() => parsePriceHistory(new Blob([]))).toThrow(/text or bytes.*arrayBuffer/);
  expect(() => parse(text, { dateorder: 'dmy' })).toThrow(/Did you mean "dateOrder"/);
  expect(() => parse(text, { dateOrder: 'uk' })).toThrow(RangeError);
  expect(failureOf(text, { ticker: 'A' }).message).toMatch(/names no tickers/);
  expect(failureOf(text, { column: 'Last' })).toMatchObject({ option: 'column', choices: ['Close'] });
});

test('whatever a locale writes is read back, at most after the option that the error names', () => {
  const style = fc.record({
    locale: fc.constantFrom(
      'en-US',
      'en-GB',
      'en-IN',
      'de-DE',
      'de-CH',
      'fr-FR',
      'es-ES',
      'it-IT',
      'nl-NL',
      'pl-PL',
      'pt-BR',
      'sv-SE',
      'ja-JP',
      'zh-CN',
      'ko-KR',
    ),
    month: fc.constantFrom('numeric', '2-digit', 'short', 'long'),
    currency: fc.constantFrom(undefined, 'USD', 'EUR', 'GBP', 'CHF', 'PLN', 'INR'),
    decimals: fc.integer({ min: 0, max: 4 }),
    separator: fc.constantFrom(',', ';', '\t', '|'),
    encoding: fc.constantFrom('utf8', 'utf16le'),
    isReversed: fc.boolean(),
  });
  const units = fc.array(fc.integer({ min: 1, max: 1e8 }), { minLength: 1, maxLength: 20 });
  const property = fc.property(
    style,
    units,
    fc.nat(15_000),
    fc.constantFrom(1, 7, 30),
    (chosen, amounts, start, step) => {
      const { locale, month, currency, decimals, separator, encoding, isReversed } = chosen;
      const days = amounts.map((_, i) => new Date((start + i * step) * 86_400_000));
      const closes = amounts.map((amount) => amount / 10 ** decimals);
      const date = new Intl.DateTimeFormat(locale, {
        year: 'numeric',
        month,
        day: 'numeric',
        timeZone: 'UTC',
      });
      const number = new Intl.NumberFormat(locale, {
        ...(currency && { style: 'currency', currency }),
        minimumFractionDigits: decimals,
        maximumFractionDigits: decimals,
      });
      const quoted = (cell) => (cell.includes(separator) ? `"${cell}"` : cell);
      const rows = days.map((day, i) =>
        [date.format(day), number.format(closes[i])].map(quoted).join(separator),
      );
      const bytes = Buffer.from(
        [`Date${separator}Close`, ...(isReversed ? rows.reverse() : rows)].join('\n'),
        encoding,
      );
      const parts = date.formatToParts(days[0]).filter(({ type }) => type !== 'literal');
      const answers = {
        dateOrder: parts.map(({ type }) => type[0]).join(''),
        decimalMark: new Intl.NumberFormat(locale).format(0.5)[1],
      };

      const read = (options) => {
        try {
          return parsePriceHistory(bytes, options);
        } catch (error) {
          if (!error.choices?.includes(answers[error.option]) || error.option in options) throw error;
          return read({ ...options, [error.option]: answers[error.option] });
        }
      };
      expect(read({})).toMatchObject({
        dates: days.map((day) => day.toISOString().slice(0, 10)),
        closes,
        skipped: 0,
      });
    },
  );
  fc.assert(property, { seed: 8, numRuns: Number(process.env.ULAM_PRICE_FILES ?? 500) });
});

test('any jumble gives a sound history or a PriceFileError', () => {
  const piece = fc.constantFrom(
    ...',,,;\t "\n\n\n-.',
    'Date',
    'Close',
    'Adj Close',
    'Ticker',
    'Open',
    '2024-01-02',
    '1/2/24',
    '3/4/2024',
    '1.234',
    '5',
    '0',
    'null',
    'Date,Close\n',
    '2024-01-03,2\n',
  );
  // Hardly any jumble has two rows of its own to put in order.
  const head = fc.constantFrom('', 'Date,Close\n2024-01-05,3\n2024-01-04,4\n');
  const property = fc.property(head, fc.array(piece, { maxLength: 30, size: 'max' }), (start, pieces) => {
    let history;
    try {
      history = parsePriceHistory(start + pieces.join(''));
    } catch (error) {
      if (error instanceof PriceFileError) return;
      throw error;
    }
    expect(history.dates).toEqual([...new Set(history.dates)].sort());
    expect(history.dates.filter((date) => !/^\d{4}-\d\d-\d\d$/.test(date))).toEqual([]);
    expect(history.closes.filter((close) => close > 0 && close < Infinity)).toHaveLength(
      history.dates.length,
    );
  });
  fc.assert(property, { seed: 8, numRuns: 4 * Number(process.env.ULAM_PRICE_FILES ?? 500) });
});
