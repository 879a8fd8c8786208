// What all views share: prices, settings, stopping, the keyboard, themes and narrow screens.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder } from '../support/commands.js';
import { project } from '../support/project.js';
import { serve } from '../support/web.js';
import {
  PATIENCE,
  PRICE_FILE,
  installed,
  newPage,
  openWorkbench,
  projectWithYahoo,
  startApp,
} from './support.js';
import { BARS, COMPANY } from './yahoo-stand-in.js';

const SYNTHETIC = 'Synthetic series';

test('prices are fetched only when asked, and made-up ones never get a ticker', async (context) => {
  const { url, yahoo } = await startApp(context, { project: projectWithYahoo(context) });
  const settings = { view: 'paths', source: 'yahoo', ticker: 'SPY', simulations: 500 };
  const app = await openWorkbench(context, { url, settings });
  const { page } = app;
  await app.settled();
  await page.getByText('Press Fetch to get them').waitFor();
  expect(await app.source()).toBe(SYNTHETIC);
  expect(yahoo.requests).toEqual([]);
  expect(app.requests.filter((address) => !address.includes(url) || address.includes('/api/'))).toEqual([]);

  await app.show('Market');
  await app.button('COIN').click();
  await expect.poll(app.source, PATIENCE).toBe('COIN');
  const preset = ['History', 'Horizon', 'Simulations'];
  expect(await app.figure('Last close')).toBe(BARS.at(-1).close.toFixed(2));
  expect(await app.figure('Dividend yield')).toBe('1.25%');
  expect(await page.getByRole('region', { name: 'Analyst views' }).textContent()).toMatch(/Buy11.*70\.00/);
  await page.getByText(COMPANY).waitFor();
  await app.show('Paths');
  expect(await Promise.all(preset.map((label) => app.field(label).inputValue()))).toEqual([
    '252',
    '0.5',
    '3,000',
  ]);
  expect(app.errors).toEqual([]);

  await app.field('Ticker').fill('<b>x</b>');
  await app.field('Ticker').press('Enter');
  expect(await page.locator('#ticker-problem').textContent()).toContain('A ticker has');
  await app.field('Seed').fill('43');
  await page.waitForURL(/seed=43/);
  expect(page.url()).toContain('ticker=COIN');
  await app.button('Use synthetic').click();
  await expect.poll(() => app.field('Ticker').inputValue(), PATIENCE).toBe('');
  yahoo.close();
  await app.button('AAPL').click();
  expect(await page.locator('#ticker-problem').textContent()).toContain('cannot be reached');
  await app.settled();
  expect(await page.locator('main, .toolbar').allTextContents()).not.toContainEqual(
    expect.stringMatching(/AAPL|COIN/),
  );
  await app.show('Log');
  await page.getByText('<B>X</B>: A ticker has').waitFor();
  await page.reload();
  await app.show('Market');
  expect(await page.getByRole('group', { name: 'Recent' }).getByRole('button').allTextContents()).toEqual([
    'COIN',
  ]);
});

test('it works from any folder of a static host, with a dropped file', async (context) => {
  const site = makeFolder(project);
  cpSync(join(installed(), 'dist/app'), join(site, 'tools/bench'), { recursive: true });
  const url = `${await serve(context, site)}/tools/bench/`;
  const app = await openWorkbench(context, { url, settings: { view: 'portfolio', simulations: 500 } });
  const { page } = app;
  await app.settled();
  const name = '=<img src=x>.csv';
  const dataTransfer = await page.evaluateHandle(
    ([text, fileName]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], fileName));
      return transfer;
    },
    [PRICE_FILE, name],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await expect.poll(app.source, PATIENCE).toBe(name);
  expect(await page.locator('img').count()).toBe(1);
  const report = await app.openReport();
  expect(await report.locator('h1').textContent()).toBe(`${name}: forecast`);
  expect(await report.locator('img[src=x]').count()).toBe(0);
  await app.show('Log');
  expect(String((await app.save('Save CSV: Log')).bytes)).toContain(`,"'${name}: 80 prices`);
  expect(app.requests.filter((address) => !address.startsWith(url) && !address.startsWith('blob:'))).toEqual(
    [],
  );
  expect(app.errors).toEqual([]);

  await app.show('Market');
  await app.button('TSLA').click();
  expect(await page.locator('#ticker-problem').textContent()).toContain('`ulam app`');
  expect(await app.source()).toBe(name);
});

test('a file that is ambiguous, wrong or too large says so, and keeps the prices in use', async (context) => {
  const app = await openWorkbench(context);
  const problem = () => app.page.locator('#file-problem').textContent();
  await app.openFile('empty.csv', '');
  expect(await problem()).toMatch(/^empty\.csv: ./);
  await app.openFile('huge.csv', ' '.repeat(20_000_001));
  await expect.poll(problem, PATIENCE).toBe('huge.csv: A file may have at most 20 MB.');
  expect(await app.source()).toBe(SYNTHETIC);

  await app.openFile('odd.csv', 'Date,Close\n01/02/2024,10\n03/04/2024,11\n05/06/2024,10.5\n07/08/2024,12');
  await app.button('Day first').click();
  await app.page.getByText('give the setting "Prices a year"').waitFor();
  await app.field('Prices a year').fill('6');
  expect(Object.keys(await app.numbers('odd.csv: prices'))).toEqual([
    '2024-02-01',
    '2024-04-03',
    '2024-06-05',
    '2024-08-07',
  ]);
  expect(app.errors).toEqual([]);
});

test('a volatility typed for one file does not pass to another of the same name', async (context) => {
  const app = await openWorkbench(context, { settings: { view: 'what-if' } });
  await app.openFile('data.csv', PRICE_FILE);
  await expect.poll(app.source, PATIENCE).toBe('data.csv');
  const volatility = app.page.getByRole('textbox', { name: 'Volatility' });
  await volatility.fill('80');
  await app.openFile('data.csv', 'Date,Close\n2024-01-02,7\n2024-01-03,7.1\n2024-01-04,7.05');
  await app.page.getByText('Spot 7.05').waitFor();
  expect(await volatility.inputValue()).toBe('');
});

test('a long run shows progress, can be stopped, and leaves the last result', async (context) => {
  const app = await openWorkbench(context, { settings: { view: 'paths', simulations: 500 } });
  const before = await app.figure('Median');
  await app.field('Simulations').fill('1e8');
  await app.page.getByText('These results are for earlier settings').waitFor();
  for (const stop of [() => app.button('Stop').click(), () => app.page.keyboard.press('Escape')]) {
    await app.field('Simulations').press('Enter');
    await app.page.waitForFunction(() => document.querySelector('progress')?.value > 0);
    await stop();
    await app.expectStatus('Stopped');
    expect(await app.figure('Median')).toBe(before);
  }
  await app.field('Simulations').fill('500');
  expect(
    String((await app.save('Export samples')).bytes)
      .trim()
      .split('\n'),
  ).toHaveLength(501);

  // Other prices must not inherit a result that is too slow to replace itself, or a typed volatility.
  await app.field('Simulations').fill('1e8');
  await app.field('Volatility').fill('80');
  await app.openFile('acme.csv', PRICE_FILE);
  await app.page.getByText('Press Run to simulate.').waitFor();
  expect(await app.field('Volatility').inputValue()).toBe('');
  expect(app.errors).toEqual([]);
});

test('errors stand beside their field, and settings travel in the address', async (context) => {
  const app = await openWorkbench(context, {
    settings: { view: 'paths', horizon: 'soon', backend: 'toString' },
  });
  const { page } = app;
  expect(await page.locator('#horizon-problem').textContent()).toBe('Enter a number from 0.1 to 10.');
  expect(await app.field('Horizon').getAttribute('aria-describedby')).toBe('horizon-problem');
  expect(await page.locator('#backend-problem').textContent()).toBe('Choose from the list.');
  await app.field('Horizon').fill('2,5');
  await app.field('Backend').selectOption('WebGPU');
  await page.getByText('WebGPU found no adapter').waitFor();
  await app.field('Backend').selectOption('All cores');
  await app.field('Simulations').fill('300');
  await app.settled();
  const median = await app.figure('Median');
  await page.waitForURL(/#view=paths&horizon=2%2C5&simulations=300&backend=thread$/);
  await page.reload();
  expect(await app.figure('Median')).toBe(median);
  await app.button('Reset').click();
  await page.waitForURL(/#view=paths$/);
  expect(app.errors).toEqual([]);
});

test('the keyboard reaches every view and leaves the editor, and the theme lasts', async (context) => {
  const { page, button, errors } = await openWorkbench(context, {
    settings: { simulations: 100, american: 'off' },
  });
  const focused = () =>
    page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  const tabTo = async (name) => {
    for (let presses = 0; presses < 30 && (await focused()) !== name; presses++)
      await page.keyboard.press('Tab');
    expect(await focused()).toBe(name);
  };
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await button('Dark theme').waitFor();
  const light = await background();
  await tabTo('Dark theme');
  await page.keyboard.press('Enter');
  const dark = await background();
  expect(dark).not.toBe(light);

  await tabTo('Market');
  const titles = await page.getByRole('tab').allTextContents();
  for (const title of [...titles.slice(1), titles[0]]) {
    await page.keyboard.press('ArrowRight');
    expect(await page.getByRole('tab', { selected: true }).textContent()).toBe(title);
  }
  for (const key of ['End', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  await tabTo('Model code');
  await page.keyboard.press('Shift+Tab');
  expect(await focused()).toBe('Compare backends');
  await page.reload();
  await button('Light theme').waitFor();
  expect(await background()).toBe(dark);
  expect(errors).toEqual([]);
});

test('each view fits a phone, even with the most extreme settings', async (context) => {
  const { url } = await startApp(context);
  const page = await newPage(context);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.setViewportSize({ width: 360, height: 700 });
  const common = 'simulations=100&resamples=100&exerciseDates=2';
  for (const settings of [
    'volatility=0&stockVolatility=0&bondVolatility=0&cashFlow=-1e12&history=30&horizon=0.1&stepsPerYear=1',
    'volatility=500&drift=500&horizon=10&history=2520&stockReturn=100&years=100&strikeBasis=amount&strike=1e-9',
  ]) {
    await page.goto(`${url}#${common}&${settings}`);
    await page.getByRole('tablist').waitFor();
    for (const tab of await page.getByRole('tab').all()) {
      await tab.click();
      await page.locator('main .card').first().waitFor();
      await expect.poll(() => page.locator('.outcome.stale').count(), PATIENCE).toBe(0);
      const title = await tab.textContent();
      expect(await page.getByRole('alert').allTextContents(), title).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), title).toBe(360);
    }
  }
  await page.getByRole('tab', { name: 'Market' }).click();
  const linesOfDate = await page.getByRole('rowheader', { name: '2025-12-31' }).evaluate((cell) => {
    const range = new Range();
    range.selectNodeContents(cell);
    return range.getClientRects().length;
  });
  expect(linesOfDate).toBe(1);
  await page.getByRole('tab', { name: 'Paths' }).click();
  expect(await page.getByLabel('Horizon').isVisible()).toBe(false);
  await page.getByRole('button', { name: 'Settings' }).click();
  expect(await page.getByLabel('Horizon').isVisible()).toBe(true);
  expect(errors).toEqual([]);
});
