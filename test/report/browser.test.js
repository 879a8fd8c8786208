// Reports in a real browser, from the library and from the command.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineSimulation } from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';
import { htmlReport } from 'ulam/report';
import { expect, test } from 'vitest';
import { ROOT, makeFolder, runCommand } from '../support/commands.js';
import { project } from '../support/project.js';
import { openPage } from '../support/web.js';
import { fact, numberOf, parse, row, texts } from './support.js';

const SEEDED = { seed: 1, backend: 'sequential', compile: false };
const markup = (place) =>
  `${place}</title></style></text></svg>"'><img src=x onerror=alert(1)><script>alert(2)</script>&lt;`;
const FILE_NAME = process.platform === 'win32' ? '&lt;prices.csv' : '<img src=x onerror=alert(3)>.csv';

// Not the packed copy, which has no h5wasm beside it.
const command = join(ROOT, 'dist/cli.js');
const ticker = markup('ticker');
const cwd = makeFolder(project, {
  [FILE_NAME]: [
    'Date,Ticker,Close',
    ...[2, 3, 4].map((day) => `2024-01-0${day},"${ticker.replaceAll('"', '""')}",10${day % 3}`),
  ].join('\n'),
});
const ulam = (line, ...others) =>
  runCommand(process.execPath, [command, ...line.split(' '), ...others], { cwd });
const saved = (name) => readFileSync(join(cwd, name), 'utf8');

async function hostileReports() {
  const named = { name: markup('name'), params: { [markup('key')]: markup('value') } };
  const result = await defineSimulation({
    ...named,
    sample: (rng) => ({ [markup('output')]: rng.random(), [markup('array')]: [1, NaN] }),
  }).run(100, SEEDED);
  const levels = await defineMultilevel({
    ...named,
    sample(rng) {
      if (rng.random() < 0.1) throw new Error(markup('failure'));
      return { fine: rng.random(), coarse: rng.random() };
    },
  }).run({ ...SEEDED, counts: [50, 50] });
  const axis = (label) => ({ label: markup(label), values: [0, 1] });
  const options = {
    title: markup('title'),
    notes: [markup('note')],
    inputs: { [markup('input')]: markup('given') },
    history: { name: markup('history'), dates: ['2024-01-02'], closes: [1] },
    surfaces: [
      {
        title: markup('surface'),
        x: axis('x'),
        y: axis('y'),
        z: {
          ...axis('z'),
          values: [
            [0, 1],
            [1, 2],
          ],
        },
      },
    ],
  };
  await ulam('run portfolio -n 100 --report prices.html --prices', FILE_NAME, '--ticker', ticker);
  return [
    [
      htmlReport(result, options),
      'name key value output array title note input given history surface'.split(' ').map(markup),
    ],
    [htmlReport({ [markup('entry')]: result, levels }), ['entry', 'failure'].map(markup)],
    [htmlReport(levels), ['name', 'failure'].map(markup)],
    [saved('prices.html'), [ticker, FILE_NAME]],
  ];
}

test('markup stays text, nothing loads, and the page fits a phone', async (context) => {
  const page = await openPage(context);
  const events = [];
  for (const kind of ['dialog', 'console', 'pageerror']) page.on(kind, () => events.push(kind));
  page.on('request', (request) => request.isNavigationRequest() || events.push(request.url()));
  await page.setViewportSize({ width: 360, height: 640 });
  for (const [html, expected] of await hostileReports()) {
    // Without its policy, so that the escaping alone is tested.
    const folder = makeFolder(cwd, { 'report.html': html.replace(/<meta http-equiv.*/, '') });
    await page.goto(pathToFileURL(join(folder, 'report.html')).href);
    const text = await page.locator('main').textContent();
    for (const words of expected) expect(text).toContain(words);
    expect(await page.locator('script, img, [src], [href], [onerror]').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  expect(events).toEqual([]);
});

test('text and charts follow a dark screen, and print on white', async (context) => {
  const page = await openPage(context);
  await page.setContent(htmlReport({ a: 1, b: 2 }));
  const areLight = async (media) => {
    await page.emulateMedia(media);
    const colours = await page.evaluate(() => [
      getComputedStyle(document.body).backgroundColor,
      getComputedStyle(document.querySelector('td')).color,
      getComputedStyle(document.querySelector('svg text')).fill,
    ]);
    return colours.map((colour) => Number(/\d+/.exec(colour)) > 128);
  };
  expect(await areLight({ colorScheme: 'light' })).toEqual([true, false, false]);
  expect(await areLight({ colorScheme: 'dark' })).toEqual([false, true, true]);
  expect(await areLight({ colorScheme: 'dark', media: 'print' })).toEqual([true, false, false]);
});

test.for([
  ['run portfolio -n 500', (page, json) => [fact(page, 'Mean'), json.mean]],
  ['run asian -n 500 --greeks', (page, json) => [row(page, 'Delta')[0], json.delta.value]],
  ['run portfolio -n 500 --bands', (page, json) => [row(page, '10')[0], json.mean.at(-1)]],
  [
    'mlmc run milstein levels --rmse 0.2 --density',
    (page, json) => [row(page, 'Value')[5], json.density.percentiles[95]],
  ],
])('%s saves a report of what it prints', async ([line, pick]) => {
  const { stdout } = await ulam(`${line} --seed 5 --json --report out.html`);
  const page = parse(saved('out.html'));
  const [shown, printed] = pick(page, JSON.parse(stdout));
  expect(numberOf(shown) / printed).toBeCloseTo(1, 3);
  expect(fact(page, 'Seed')).toBe('5');
});

test("a multilevel report may go into the run's own folder, and be made again from the store", async () => {
  await ulam('mlmc run milstein own --rmse 0.2 --report own/first.html');
  expect((await ulam('mlmc process own --report own/again.html')).stdout).toContain('Saved own/again.html');
  const [first, again] = ['first', 'again'].map((name) => texts(parse(saved(`own/${name}.html`)), 'table'));
  expect(again).toEqual(first);
  expect(first).toHaveLength(1);
});

test.for([
  ['run portfolio -n 1e12 --report absent/out.html', /its folder does not exist/],
  ['run portfolio -n 1e12 --report prices.csv', /ends in .html/],
  ['run black-scholes --boundary --report out.html', /cannot be used with/],
  ['mlmc run milstein never --rmse 1e-9 --report taken.html', /it is a folder/],
])('%s is refused before the run', async ([line, message]) => {
  const folder = makeFolder(cwd, { 'taken.html/file': '' });
  const outcome = await runCommand(process.execPath, [command, ...line.split(' ')], { cwd: folder });
  expect(outcome).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual(['taken.html']);
});
