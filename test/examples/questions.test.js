// The examples that ask questions, against formulas and quadrature that use nothing of ulam.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, succeed } from '../support/commands.js';
import { expectClose } from '../support/numbers.js';
import { project } from '../support/project.js';

const examples = join(project, 'node_modules/ulam/examples');
const cwd = makeFolder(project);
const run = (name) => succeed(process.execPath, [join(examples, `${name}.mjs`)], { cwd });
const figure = (printed, label) => Number(new RegExp(`^${label}.*: (\\S+)$`, 'm').exec(printed)[1]);
const sum = (items, term) => items.reduce((total, item) => total + term(item), 0);

/** Pairs of a value and its probability, from a density that need not be scaled. */
function gridOf(density, low, high, step) {
  const points = Array.from({ length: Math.round((high - low) / step) + 1 }, (_, i) => low + i * step);
  const total = sum(points, density);
  return points.map((x) => [x, density(x) / total]);
}

const bell = (z) => Math.exp(-(z * z) / 2);
const normalGrid = (mean, sd) => gridOf(bell, -8, 8, 0.1).map(([z, p]) => [mean + sd * z, p]);
const meanOf = (grid, f = (x) => x) => sum(grid, ([x, p]) => p * f(x));
const varianceOf = (grid) => meanOf(grid, (x) => x * x) - meanOf(grid) ** 2;

test('the cost estimate, and its tornado', async () => {
  const pert = (a, m, b) =>
    gridOf((x) => (x - a) ** ((4 * (m - a)) / (b - a)) * (b - x) ** ((4 * (b - m)) / (b - a)), a, b, 1);
  // 1.28155 is the normal's 90th percentile.
  const [median, sigma] = [Math.sqrt(170 * 310), Math.log(310 / 170) / (2 * 1.28155)];
  const items = {
    groundwork: pert(120, 160, 320),
    structure: pert(450, 520, 700),
    services: pert(200, 260, 440),
    fitOut: gridOf((x) => bell(Math.log(x / median) / sigma) / x, 50, 1000, 1),
    asbestos: [
      [0, 0.8],
      [150, 0.2],
    ],
  };
  const works = Object.values(items).reduce((a, b) => {
    const chances = new Float64Array(3000);
    for (const [x, p] of a) for (const [y, q] of b) chances[x + y] += p * q;
    return [...chances.entries()].filter(([, p]) => p > 0);
  });
  const [prices, fees] = [normalGrid(1.04, 0.025), pert(70, 80, 110)];
  const mean = meanOf(works) * 1.04 + meanOf(fees);
  const variance =
    meanOf(works, (x) => x * x) * meanOf(prices, (x) => x * x) -
    (meanOf(works) * 1.04) ** 2 +
    varianceOf(fees);
  const beyond = Array.from({ length: 3000 }, (_, limit) => sum(works, ([x, p]) => (x > limit ? p : 0)));
  const chanceAbove = (limit) =>
    meanOf(fees, (fee) => meanOf(prices, (price) => beyond[Math.floor((limit - fee) / price)]));

  const printed = await run('cost');
  const shareError = 4 * Math.sqrt(0.16 / 1e5);
  expectClose(figure(printed, 'Mean cost'), mean, 0, 0.5 + 4 * Math.sqrt(variance / 1e5));
  expectClose(figure(printed, 'Chance of exceeding'), chanceAbove(1500), 0, 0.0005 + shareError);
  // Rounding P80 to a whole number moves its chance by at most 0.0015.
  expectClose(chanceAbove(figure(printed, 'P80')), 0.2, 0, 0.0015 + shareError);
  const alone = Object.entries(items).map(([name, grid]) => [name, varianceOf(grid) * 1.04 ** 2]);
  for (const [name, part] of [
    ...alone,
    ['inflation', (meanOf(works) * 0.025) ** 2],
    ['fees', varianceOf(fees)],
  ]) {
    const [, index, error] = new RegExp(`^ +${name} +([\\d.]+) ± ([\\d.]+)`, 'm').exec(printed).map(Number);
    expectClose(index, part / variance, 0, 0.0005 + 4 * Math.max(error, 0.0005));
  }
  expect(printed).not.toContain('Warning');
  expect(readFileSync(join(cwd, 'cost.html'), 'utf8')).toMatch(/<svg[^]*asbestos/);
});

test('the safe withdrawal runs out one time in twenty', async () => {
  const table = readFileSync(join(examples, 'returns.csv'), 'utf8');
  const growths = [...table.matchAll(/,([-\d.]+)%$/gm)].map(([, percent]) => 1 + percent / 100);
  expect(growths).toHaveLength(40);
  // The chance of running out, by the balance in withdrawals, with one more year to go at each step.
  const [step, most] = [0.01, 100];
  const at = (chances, x) => {
    const [i, part] = [Math.floor(x / step), (x / step) % 1];
    return x < 1 ? 1 : i + 1 < chances.length ? chances[i] * (1 - part) + chances[i + 1] * part : 0;
  };
  let chances = new Float64Array(most / step);
  for (let year = 1; year < 30; year++)
    chances = chances.map((_, i, last) => sum(growths, (growth) => at(last, (i * step - 1) * growth)) / 40);

  const printed = await run('withdrawal');
  const chance = at(chances, 1e6 / figure(printed, 'Withdrawal that lasts'));
  expectClose(chance, 0.05, 0, 4 * Math.sqrt((0.05 * 0.95) / 1e5));
  expect(printed).not.toContain('Warning');
});

test("the beam's chance of failure", async () => {
  // A product of lognormals is lognormal, and Gumbel's tail has a formula.
  const logVariance = Math.log(1 + (28 / 400) ** 2) + Math.log(1 + (25 / 630) ** 2);
  const logResistance = normalGrid(Math.log(0.4 * 630) - logVariance / 2, Math.sqrt(logVariance));
  const scale = (3 * Math.sqrt(6)) / Math.PI;
  const exceeds = (load) => -Math.expm1(-Math.exp(-(load - 10) / scale - 0.5772156649));
  const chance = meanOf(logResistance, (log) =>
    meanOf(normalGrid(12, 1.2), (dead) => exceeds((8 * Math.exp(log)) / 36 - dead)),
  );

  const printed = await run('beam');
  // It stops at a half-width of 2%, which is a standard error of 1%.
  expectClose(figure(printed, 'Chance of failure'), chance, 0.04);
  expect(printed).not.toContain('Warning');
});
