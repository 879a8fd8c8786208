// Price files whose headings or dates take more than one cell to understand.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { estimateGbm, parsePriceHistory, readPriceHistory } from '../../src/market/index.ts';
import { sample } from './support.js';

/** " / " stands for a line break. */
const parse = (text, options) => parsePriceHistory(text.replaceAll(' / ', '\n'), options);
const datesOf = (dates, options) =>
  parse(
    `Date;Close / ${dates
      .split(' ')
      .map((date, i) => `${date};${i + 1}`)
      .join(' / ')}`,
    options,
  ).dates.join(' ');

function failureOf(read) {
  try {
    read();
  } catch (error) {
    return error;
  }
  throw new Error('The file was accepted.');
}

const SAMPLES = Object.entries(JSON.parse(sample('expected.json')).files).filter(
  ([name]) => !name.endsWith('.msh'),
);

test.for(SAMPLES)('%s', async ([name, { options, periodsPerYear, ...expected }]) => {
  const history = await readPriceHistory(sample(name), options);
  expect(history).toMatchObject({ ...expected, skipped: 0 });
  expect(estimateGbm(history).periodsPerYear).toBe(periodsPerYear ?? 252);
});

describe('adjusted closes', () => {
  const beside = (heading, options) =>
    parse(`Date;Close;${heading} / 2024-01-02;20;10 / 2024-01-03;11;11`, options);

  // prettier-ignore
  test.for([
    'Close (split adjusted)', 'Close_ADJ', 'close_qfq', 'Bereinigter Schlusskurs', 'Schlusskurs (bereinigt)',
    'Cours de clôture ajusté', 'Cierre ajus.', 'Precio de cierre ajustado', 'Chiusura aggiustata', 'Fechamento ajustado',
    'Aangepaste slotkoers', 'Zamknięcie skorygowane', 'Скорр. цена закрытия', '前复权收盘价', '收盘价(后复权)', '經調整收市價',
    '還原收盤價', '調整済み終値', '修正終値', '수정주가', '조정 종가',
  ])('%s is read', (heading) => {
    expect(beside(heading)).toEqual({ dates: ['2024-01-02', '2024-01-03'], closes: [10, 11], adjusted: true, skipped: 0 });
  });

  test.for(['Adjprcwd', 'Justerad stängning', 'Düzeltilmiş Kapanış', 'Preço de ajuste'])(
    '%s is warned of',
    (heading) => {
      expect(beside(heading)).toMatchObject({
        closes: [20, 11],
        warnings: [expect.stringContaining(heading)],
      });
      expect(beside(heading, { column: heading }).closes).toEqual([10, 11]);
      expect(beside(heading, { column: 'Close' }).warnings).toBeUndefined();
    },
  );

  test.for(['Unadjusted Close', 'Adj Open', 'adj_factor', '复权因子', '調整前終値', 'VWAP'])(
    '%s is neither',
    (heading) => {
      expect(beside(heading)).toEqual({
        dates: ['2024-01-02', '2024-01-03'],
        closes: [20, 11],
        adjusted: false,
        skipped: 0,
      });
    },
  );

  test('a column that moves as one is warned of under any heading, in the estimate too', () => {
    const rows = ['1,20,10', '2,22,11', '3,24,12', '4,13,13', '5,12,12'].map((row) => `2024-01-0${row}`);
    const { warnings } = estimateGbm(parse(['Date,Close,X', ...rows].join('\n')));
    expect(warnings).toContainEqual(expect.stringContaining('"X" may hold adjusted closes'));
  });
});

describe('dates', () => {
  test.for([
    ['Year,Month,Day,Close / 2023,12,29,5 / 2024,1,2,6', '2023-12-29 2024-01-02'],
    ['Close,DD,MM,YY / 5,29,12,23 / 6,02,01,24', '2023-12-29 2024-01-02'],
    ['Tag;Monat;Jahr;Wert / 29;Dezember;2023;5 / 2;Januar;2024;6', '2023-12-29 2024-01-02'],
    ['年,月,日,終値 / 2023,12,29,5 / 2024,1,2,6', '2023-12-29 2024-01-02'],
    ['Year,Month,Date,Price / 2023,Dec,29,5 / 2024,Jan,2,6', '2023-12-29 2024-01-02'],
    ['Year,Month,Date,Price / 2023,12,2023-12-29,5 / 2024,1,2024-01-02,6', '2023-12-29 2024-01-02'],
    ['Year,Month,Day,Price / 2023,12,Fri,5 / 2024,1,Tue,6', '2023-12-01 2024-01-01'],
    ['Year,Month,Price / 2023,Nov,5 / ,Dec,6 / 2023,Average,5.5', '2023-11-01 2023-12-01'],
    ['Year,Quarter,Price / 2023,Q4,5 / 2024,Q1,6', '2023-10-01 2024-01-01'],
    ['Year,Price / 2023,5 / 2024,6', '2023-01-01 2024-01-01'],
    ['<DTYYMMDD>,<CLOSE> / 240311,5 / 240312,6', '2024-03-11 2024-03-12'],
    ['<PER>,<DATE>,<CLOSE> / D,110324,5 / D,120324,6', '2024-03-11 2024-03-12'],
    ['Note,<DTYYMMDD>,Close / ,240311.0,5 / ,240312.0,6', '2024-03-11 2024-03-12'],
    ['2021.09,5 / 2021.1,6', '2021-09-01 2021-10-01'],
    ['1710115200000000,5 / 1710201600000000,6', '2024-03-11 2024-03-12'],
  ])('%s', ([text, dates]) => {
    expect(parse(text)).toMatchObject({ dates: dates.split(' '), closes: [5, 6] });
  });

  test.for([
    ['2021.09 2021.1 2021.11', '2021-09-01 2021-10-01 2021-11-01'],
    ['2021,09 2021,10', '2021-09-01 2021-10-01'],
    ['2021.1 2021.9 2021.10', '2021-01-01 2021-09-01 2021-10-01'],
    ['201112 201201', '2011-12-01 2012-01-01'],
    ['202401 202402', '2024-01-01 2024-02-01'],
    ['991230 991231 000103', '1999-12-30 1999-12-31 2000-01-03'],
  ])('%s', ([written, dates]) => expect(datesOf(written)).toBe(dates));

  test('six digits that fit several orders ask for one', () => {
    expect(failureOf(() => datesOf('240311 240312'))).toMatchObject({
      option: 'dateOrder',
      choices: ['dmy', 'ymd'],
      reason: expect.stringContaining('"240311"'),
    });
    expect(datesOf('91231 100104', { dateOrder: 'ymd' })).toBe('2009-12-31 2010-01-04');
  });

  test.for([
    ['quarters', () => datesOf('2021.1 2021.2 2021.3 2021.4 2022.1'), /not clearly a year and a month/],
    ['fractions of a year', () => datesOf('2021.04 2021.12 2021.21'), /Line 4: "2021.21"/],
    ['months or days', () => datesOf('201101 201102'), /a month or a day/],
    ['weeks', () => parse('Year,Week,Close / 2024,1,5 / 2024,2,6'), /has no day/],
    [
      'months side by side',
      () => parse(`Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec / 2024${',5'.repeat(12)}`),
      /a column for each month/,
    ],
    [
      '30 February',
      () => parse('Year,Month,Day,Close / 2024,2,29,5 / 2024,2,30,6'),
      /Line 3: "2024 2 30" is not a date/,
    ],
  ])('%s are refused, with no option that would misread them', ([, read, message]) => {
    expect(failureOf(read)).toMatchObject({ option: undefined, message: expect.stringMatching(message) });
  });

  test('several instruments under an unknown heading ask for the ticker, not for a rule on duplicates', () => {
    const text =
      'Date,Metal,Close / 2024-01-02,Gold,5 / 2024-01-02,Tin,1 / 2024-01-03,Tin,2 / 2024-01-03,Gold,6';
    expect(failureOf(() => parse(text))).toMatchObject({ option: 'ticker', choices: ['GOLD', 'TIN'] });
    expect(parse(text, { ticker: 'gold' }).closes).toEqual([5, 6]);
    expect(parse(text, { duplicates: 'first' }).warnings).toEqual([expect.stringContaining('"Metal"')]);
  });
});

describe('files with no header', () => {
  const move = fc.integer({ min: 5, max: 30 }).chain((size) => fc.constantFrom(size, -size));
  const bar = fc.tuple(fc.integer({ min: -1, max: 1 }), move, fc.integer({ min: 1, max: 9 }));

  test('candles are told in any order of columns and rows', () => {
    const order = fc.shuffledSubarray(['open', 'high', 'low', 'closes'], { minLength: 4 });
    const stamp = fc.constantFrom(
      (time) => time,
      (time) => time / 1000,
      (time) => new Date(time).toJSON(),
    );
    const property = fc.property(
      fc.array(bar, { minLength: 60, maxLength: 70 }),
      order,
      stamp,
      fc.boolean(),
      (bars, fields, write, isReversed) => {
        const truth = { open: [], high: [], low: [], closes: [] };
        for (const [i, [gap, change, wick]] of bars.entries()) {
          const open = (truth.closes.at(-1) ?? 5000) + gap;
          // A run of moves that each undo the last reads the same both ways.
          const close = open + (i % 2 ? Math.sign(bars[i - 1][1]) * Math.abs(change) : change);
          const prices = {
            open,
            closes: close,
            high: Math.max(open, close) + wick,
            low: Math.min(open, close) - wick,
          };
          for (const field of fields) truth[field].push(prices[field]);
        }
        const rows = bars.map((_, i) =>
          [write(Date.UTC(2024, 0, 1 + i)), ...fields.map((field) => truth[field][i]), 7].join(),
        );
        const history = parse((isReversed ? rows.reverse() : rows).join('\n'));
        expect(history).toMatchObject(truth);
        expect([history.dates[0], history.warnings]).toEqual(['2024-01-01', undefined]);
      },
    );
    fc.assert(property, { numRuns: 50 });
  });

  test('a few rows are read with a warning in the usual order, and not guessed in another', () => {
    expect(parsePriceHistory(sample('mt4-headerless.csv')).warnings).toEqual([
      expect.stringContaining('"column 6"'),
    ]);
    expect(failureOf(() => parse('2024-01-02,9,12,10,11 / 2024-01-03,9,13,11,12'))).toMatchObject({
      option: 'column',
      choices: ['column 4', 'column 5'],
    });
  });

  test('four unrelated prices are not a candle', () => {
    const rows = Array.from({ length: 60 }, (_, i) => [
      1_710_115_200 + 86_400 * i,
      1000 + i,
      1200 + i,
      900 + i,
      1100 + i,
    ]);
    expect(failureOf(() => parse(rows.join('\n'))).choices).toHaveLength(4);
  });
});

test.for([
  ['Volume USD;Volume BTC', '50;5', 5],
  ['Volume_(BTC);Volume_(Currency)', '5;50', 5],
  ['volumefrom;volumeto', '5;50', 5],
  ['Symbol;Volume BTC;Volume ETH', 'ETH/BTC;50;5', 5],
  ['Volume;Volume MA', '5;50', 5],
  ['Volume', '1,200 shares', 1200],
  ['Volume', '1.5 Mio. Stk.', 1_500_000],
  ['Volume', '12.5 USDT', 12.5],
  ['出来高', '3万株', 30_000],
])('the volume under %s in %s', ([headings, cells, volume]) => {
  expect(parse(`Date;Close;${headings} / 2024-01-02;10.5;${cells}`).volume).toEqual([volume]);
});
