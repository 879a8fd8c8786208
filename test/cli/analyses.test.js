// The model's profit is normal, so every answer has a formula.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, runCommand } from '../support/commands.js';
import { expectClose } from '../support/numbers.js';
import { project } from '../support/project.js';

const command = join(project, 'node_modules/ulam/dist/cli.js');
const cwd = makeFolder(project, {
  'shop.js': `import { normal } from 'ulam/distributions';
    export default {
      params: { price: 5, extras: [0] },
      inputs: { demand: normal(10, 0.8), cost: normal(30, 3) },
      sample: (rng, { price, extras, demand, cost }) =>
        ({ profit: price * demand - cost + extras[extras.length - 1], cost: 2 * cost }),
    };`,
  'books.csv': 'Our books\n\nitem;cost;extra\na;1.000;1\nb;n/a;2\nc;3.000;4\nTotal;4.000;7\n',
  'waits#1.csv': '0.5\n2\n3\n4\n5.5\n9\n',
});
/** Double quotes hold an argument together. */
const ulam = (line) =>
  runCommand(
    process.execPath,
    [command, ...line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''))],
    { cwd },
  );
const json = async (line) => JSON.parse((await ulam(`${line} --json`)).stdout);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const expectCovers = ({ value, stdError }, truth) => expectClose(value, truth, 0, 4 * stdError + 1e-9);
const SHOP = 'shop.js -n 4000 --seed 1';

test('a list takes a column, and an input a number or a column', async () => {
  const { percentiles, metadata, tables } = await json(
    `run ${SHOP} --extras books.csv#extra --demand 10 --cost books.csv#cost --decimal-mark ,`,
  );
  expect(metadata.params.extras).toEqual([1, 2, 4]);
  expect([percentiles[5], percentiles[95]]).toEqual([54 - 3000, 54 - 1000]);
  expect(tables[1]).toMatchObject({
    parameter: 'cost',
    file: 'books.csv',
    column: 'cost',
    count: 2,
    skipped: 2,
  });
  expect(metadata.warnings).toContainEqual(
    expect.stringMatching(/^cost, from books.csv: 1 cell is empty.*line 5/),
  );
});

test('--where keeps the samples that meet it, and --out saves their inputs', async () => {
  const { stdout } = await ulam(`run ${SHOP} --where "profit < 20" --where "demand > 10" --out some.csv`);
  const [header, ...lines] = read('some.csv').trimEnd().split('\n');
  expect(header).toBe('profit,cost,demand,inputs.cost');
  for (const [profit, twice, demand, cost] of lines.map((line) => line.split(',').map(Number)))
    expect([profit < 20, demand > 10, profit, twice]).toEqual([true, true, 5 * demand - cost, 2 * cost]);
  // Sheppard's formula for an orthant, where profit and demand have the correlation 0.8.
  const share = Math.acos(0.8) / (2 * Math.PI);
  expectClose(lines.length, 4000 * share, 0, 4 * Math.sqrt(4000 * share));
  expect(stdout).toContain('(profit < 20) && (demand > 10)');
});

test('sensitivity, with a distribution from a flag and a report', async () => {
  const { inputs } = await json(`sensitivity ${SHOP} --cost "normal(30, 2)" --report drivers.html`);
  expectCovers(inputs.demand.firstOrder, 16 / 20);
  expectCovers(inputs.cost.total, 4 / 20);
  expect(read('drivers.html')).toMatch(/<svg[^]*demand/);
});

test('compare', async () => {
  const [two, one] = await Promise.all([
    json(`compare ${SHOP} --scenario "cheap: price=4" --scenario "dear: price=6, cost=normal(35, 1)"`),
    json(`compare ${SHOP} --scenario "more: extras=waits#1.csv"`),
  ]);
  expectCovers(two.differences.dear, 20 - 5);
  expect([two.baseline, one.baseline]).toEqual(['cheap', 'base']);
  expectCovers(one.differences.more, 9);
});

test('sweep', async () => {
  const { rows } = await json(`sweep ${SHOP} --over price=4:5:0.5 --over cost=30,40 --statistic median`);
  expect(rows.map(({ params }) => params.price)).toEqual([4, 4, 4.5, 4.5, 5, 5]);
  for (const row of rows) expectCovers(row, 10 * row.params.price - row.params.cost);
});

test('solve', async () => {
  const line = `solve ${SHOP} --cost 30 --for price --between 1,9 --statistic below=0 --target 0.05`;
  expectCovers(await json(line), 30 / (10 - 1.644854 * 0.8));
});

test('tail', async () => {
  // Five standard deviations out.
  const answer = await json('tail shop.js --seed 1 --output cost --above 90 --relative-tolerance 0.1');
  expectCovers(answer, 2.866516e-7);
  expect(answer.stdError / answer.value).toBeLessThan(0.06);
});

test('fit', async () => {
  const { fits, table } = await json('fit waits#1.csv --families exponential');
  expect(table.count).toBe(6);
  expect(fits).toMatchObject([
    { text: 'exponential(4)', logLikelihood: expect.closeTo(-6 * Math.log(4) - 6, 9) },
  ]);
});

test.concurrent.for([
  [
    'run shop.js --extras books.csv',
    /2 columns of numbers\. Choose "cost" or "extra", as in "books.csv#cost"/,
  ],
  ['run shop.js --cost books.csv#cost', /Line 4: "1.000" could be 1 or 1000.*--decimal-mark/],
  ['run shop.js --cost absent.csv#cost', /"absent.csv"\. There is no such file/],
  ['run shop.js --cost "normal(3, -1)"', /--cost.*normal's sd must be/],
  ['run shop.js --where profit<0 --tolerance 1', /cannot be used with/],
  ['sweep shop.js --over price=4,5 --price 3', /--over varies price/],
  ['solve shop.js --for price', /Give --between and --target/],
  ['tail shop.js', /--below 0 or --above/],
])('%s fails without a stack trace', async ([line, message], { expect }) => {
  const { code, stdout, stderr } = await ulam(line);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});
