import { join } from 'node:path';
import { MAX_PRICE_FILE_BYTES } from 'ulam/market';
import { expect, test } from 'vitest';
import { makeFolder, runCommand } from '../support/commands.js';
import { reference } from '../support/numbers.js';
import { project } from '../support/project.js';
import { sample } from './support.js';

const { dates, closes, all, lastTen } = reference('gbm').cases.weekly;
const command = join(project, 'node_modules/ulam/dist/cli.js');
const cwd = makeFolder(project, {
  'weekly.csv': ['Date,Close', ...dates.map((date, i) => `${date},${closes[i]}`)].join('\n'),
  'vague.csv':
    'Date;Symbol;Close\n01/02/2024;A;1.200\n01/03/2024;A;1.210\n01/04/2024;A;1.190\n01/04/2024;A;1.195\n01/04/2024;B;9',
  'book.xlsx': sample('sheets-1904.xlsx'),
  'large.csv': ' '.repeat(MAX_PRICE_FILE_BYTES + 1),
});
const ulam = (line) =>
  runCommand(process.execPath, [command, 'run', ...line.split(' '), '-n', '100'], { cwd });
const json = async (line) => JSON.parse((await ulam(`${line} --json`)).stdout);

test('a portfolio takes the volatility and the drift', async () => {
  const { metadata, priceFile } = await json('portfolio --prices weekly.csv --price-window 10');
  const taken = {
    volatility: expect.closeTo(lastTen.volatility, 11),
    annualReturn: expect.closeTo(lastTen.drift, 11),
  };
  expect(metadata.params).toMatchObject({ ...taken, initialValue: 10_000 });
  expect(priceFile).toMatchObject({ taken, from: dates.at(-11), periodsPerYear: 52 });
});

test('a workbook asks for its sheet, for prices and for a column', async () => {
  expect((await ulam('portfolio --prices book.xlsx')).stderr).toContain(
    'Give --price-sheet "Euro" or "Pound".',
  );
  expect((await json('black-scholes --prices book.xlsx --price-sheet Pound')).metadata.params.spot).toBe(
    2.47,
  );
  const fit = (column) => runCommand(process.execPath, [command, 'fit', `book.xlsx#${column}`], { cwd });
  expect((await fit('Close')).stderr).toContain('as in "book.xlsx#Euro!Close"');
  expect((await fit('Euro!Open')).stderr).toContain('as in "book.xlsx#Euro!Close"');
});

test('an option takes the spot and the volatility, but keeps its rate', async () => {
  const { metadata } = await json('black-scholes --prices weekly.csv --greeks');
  expect(metadata.params).toMatchObject({
    spot: closes.at(-1),
    volatility: expect.closeTo(all.volatility, 11),
    rate: 0.05,
  });
});

test('a flag wins, and the command says what it took', async () => {
  const { stdout } = await ulam('black-scholes --prices weekly.csv --volatility 0.125');
  expect(stdout).toContain(`From weekly.csv: 40 closes, ${dates[0]} to ${dates.at(-1)}, 52 a year.`);
  expect(stdout).toMatch(
    /volatility .* \(not used: its flag gives 0.125\)\n.*risk-neutral.*\n.*Set it with --strike/,
  );
  expect(stdout).toContain(`spot ${closes.at(-1)}, maturity 1, rate 0.05, volatility 0.125`);
});

test.for([
  ['heston', /no parameter "volatility", so the file's 0\.\d+ is not used/],
  ['merton', /already holds its jumps/],
])('%s warns of what it does with the volatility', async ([model, warning]) => {
  const { priceFile } = await json(`${model} --prices weekly.csv --strike 100`);
  expect(priceFile.warnings).toEqual([expect.stringMatching(warning)]);
});

test('each doubt names the flag that settles it', async () => {
  let line = 'black-scholes --prices vague.csv';
  for (const [flag, value] of Object.entries({
    ticker: 'A',
    'date-order': 'mdy',
    'decimal-mark': ',',
    'duplicate-dates': 'last',
  })) {
    expect(await ulam(line)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(`Give --${flag} .*"${value}"`),
    });
    line += ` --${flag} ${value}`;
  }
  expect((await json(line)).priceFile).toMatchObject({ spot: 1195, from: '2024-01-02', skipped: 1 });
});

test.for([
  ['pi --prices weekly.csv', /"Pi Estimation" has none of them/],
  ['portfolio --prices absent.csv', /"absent.csv". There is no such file/],
  ['portfolio --prices large.csv', /limit of 20 MB/],
  ['portfolio --ticker A', /--ticker needs --prices/],
])('%s is refused', async ([line, message]) => {
  expect(await ulam(line)).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
});
