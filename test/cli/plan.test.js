import { join } from 'node:path';
import { MultiAssetPortfolioSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { makeFolder, runCommand } from '../support/commands.js';
import { expectClose, reference } from '../support/numbers.js';
import { project } from '../support/project.js';

const { history } = reference('plans');
const { dates, closes } = reference('gbm').cases.monthly;
const cwd = makeFolder(project, {
  'returns.csv': ['Stocks,Bonds', ...history.map((row) => row.map((r) => `${(100 * r).toFixed(2)}%`))].join(
    '\n',
  ),
  'gaps.csv': 'Year,A,B,C\n2020,0.1,0.1,12.5\n2021,,0.2,-8.1\n2022,0.3,,3\n2023,0.1,0.1,4',
  'prices.csv': ['Date,Adj Close', ...dates.map((date, i) => `${date},${closes[i]}`)].join('\n'),
  'own.mjs':
    'export default { params: { fee: 1, returns: [1], resample: 1 }, sample: (_, p) => p.fee + p.returns[0] + p.resample };',
});
const ulam = (line, ...more) =>
  runCommand(
    process.execPath,
    [join(project, 'node_modules/ulam/dist/cli.js'), ...line.split(' '), ...more, '-n', '200', '--seed', '3'],
    { cwd },
  );
const json = async (...args) => JSON.parse((await ulam(...args, '--json')).stdout);
const flows = (...texts) => texts.flatMap((text) => ['--cash-flow', text]);

test('flows, inflation and a fee are read as written, and told back in words', async () => {
  const args = [
    'run portfolio-risk --years 40 --steps-per-year 12 --inflation 2.3% --fee 0.005 --in-todays-money',
    ...flows(
      '1500 monthly to 25',
      '-4000 Quarterly from 25 in arrears; 900 every 5 years fixed',
      '5e4 at year 10',
    ),
  ];
  expect((await json(...args)).metadata.params).toMatchObject({
    annualInflation: 0.023,
    annualFee: 0.005,
    inTodaysMoney: true,
    cashFlows: [
      { amount: 1500, perYear: 12, to: 25 },
      { amount: -4000, perYear: 4, from: 25, atEnd: true },
      { amount: 900, perYear: 0.2, indexed: false },
      { amount: 50_000, at: 10 },
    ],
  });
  expect((await ulam(...args)).stdout).toContain(
    'Cash flow 1: Take out 4,000 quarterly in arrears, from year 25 to 40 (60 in all), growing with inflation.',
  );
});

test('a price file is resampled, within its window', async () => {
  const { metadata } = await json(
    'run portfolio --prices prices.csv --resample --price-window 30 --block-length 2',
  );
  const returns = closes.slice(-30).map((close, i) => close / closes.at(i - 31) - 1);
  expect(metadata.params.returnHistory).toEqual({ returns, perYear: 12, blockLength: 2 });
  expect(metadata.warnings.join()).not.toContain('in place of');
});

test('columns of returns are resampled together', async () => {
  const found = await json(
    'run multi-asset --returns returns.csv#Stocks --returns returns.csv#Bonds --periods-per-year 12 --weights 0.8,0.2',
  );
  const returnHistory = { returns: history, perYear: 12, weights: [0.8, 0.2] };
  const { mean } = await new MultiAssetPortfolioSimulation({ returnHistory }).run(200, { seed: 3 });
  expectClose(found.mean, mean, 1e-12);
});

test('solve finds the safe spending from a history', async () => {
  const plan =
    'portfolio-risk --initial-value 1e6 --years 30 --returns returns.csv#Stocks --periods-per-year 12';
  const { value } = await json(
    `solve ${plan} --for cash-flow.0.amount --between -9000,0 --output ruined --target 0.2`,
    ...flows('-1 monthly'),
  );
  const { outputs } = await json(`run ${plan}`, ...flows(`${value} monthly`));
  expectClose(outputs.ruined.mean, 0.2, 0, 0.0051);
});

test("another model's parameters keep these flags", async () => {
  expect((await json('run own.mjs --fee 5 --returns 7 --resample 9')).mean).toBe(21);
});

test.for([
  ['portfolio', flows('500'), 'Say how often'],
  ['portfolio', flows('1,500 monthly'), 'without commas'],
  ['portfolio', flows('500 monthly yearly'), 'contradicts'],
  ['portfolio', flows('500 monthly at 3'), 'single payment'],
  ['portfolio --inflation 2', [], 'such as 2%'],
  ['portfolio --resample', [], 'needs --prices'],
  ['portfolio --block-length 3', [], 'needs --resample or --returns'],
  ['portfolio --returns returns.csv#Stocks', [], 'needs --periods-per-year'],
  ['portfolio --returns gaps.csv#C --periods-per-year 1', [], 'If the column is in percent'],
  ['multi-asset --returns gaps.csv#A --returns gaps.csv#B --periods-per-year 1', [], 'the same rows'],
  ['multi-asset --prices prices.csv --resample', [], 'has 2 assets, and the history has 1'],
])('%s %j is refused', async ([line, more, words]) => {
  expect((await ulam(`run ${line}`, ...more)).stderr).toContain(words);
});
