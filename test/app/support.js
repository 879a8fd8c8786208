// Starts the packed package's `ulam app`, and works its page as a user would.
import { spawn } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { makeFolder } from '../support/commands.js';
import { project } from '../support/project.js';
import { needTool } from '../support/tools.js';
import { openPage } from '../support/web.js';
import { startYahoo } from './yahoo-stand-in.js';

export const PATIENCE = { timeout: 60_000, interval: 25 };

export const installed = (folder = project) => join(folder, 'node_modules/ulam');

/** A new project with a copy of the package, and these files. */
export function projectWith(files) {
  const folder = makeFolder(project, files);
  cpSync(installed(), installed(folder), { recursive: true });
  return folder;
}

export function projectWithYahoo(context) {
  const library = needTool(context, 'yahoo-finance2');
  const folder = projectWith();
  symlinkSync(library, join(folder, 'node_modules/yahoo-finance2'), 'junction');
  return folder;
}

export async function startApp(context, { project, flags = ['--port', '0', '--no-open'], env } = {}) {
  const yahoo = await startYahoo(context);
  const redirect = new URL('redirect-fetch.js', import.meta.url).href;
  const child = spawn(
    process.execPath,
    ['--import', redirect, join(installed(project), 'dist/cli.js'), 'app', ...flags],
    {
      env: { ...process.env, ...env, STAND_IN: yahoo.origin },
    },
  );
  context.onTestFinished(() => void child.kill());
  let printed = '';
  const url = await new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => (printed += text));
    child.stdout.on('data', (text) => resolve(/http\S+/.exec(text)?.[0]));
    child.on('close', (code) => reject(new Error(`It ended with ${code}: ${printed}`)));
  });
  return { url, yahoo, printed: () => printed };
}

const browsers = new Map();
afterAll(() => Promise.all([...browsers.values()].map((browser) => browser.close())));

/** A page with nothing stored. A file's tests share their browser, which is slow to start. */
export async function newPage(context, flags) {
  if (!browsers.has(flags)) {
    const first = await openPage({ skip: context.skip, onTestFinished() {} }, flags);
    browsers.set(flags, first.context().browser());
    await first.close();
  }
  const profile = await browsers.get(flags).newContext();
  context.onTestFinished(() => profile.close());
  return profile.newPage();
}

/** `errors` collects the console's, and `requests` every address that the page or its workers ask for. */
export async function openWorkbench(context, { url, settings = {}, flags } = {}) {
  const page = await newPage(context, flags);
  page.setDefaultTimeout(PATIENCE.timeout);
  const [errors, requests] = [[], []];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(`${url ?? (await startApp(context)).url}#${new URLSearchParams(settings)}`);

  const button = (name) => page.getByRole('button', { name, exact: true });
  async function save(name) {
    const [download] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }
  return {
    page,
    errors,
    requests,
    button,
    save,
    show: (name) => page.getByRole('tab', { name }).click(),
    field: (label) => page.getByLabel(label, { exact: true }),
    figure: (name) => page.getByRole('group', { name, exact: true }).locator('.value').textContent(),
    source: () => page.getByRole('group', { name: 'Prices in use' }).locator('strong').textContent(),
    /** Waits for a result of the present settings. */
    settled: () => page.locator('.outcome:not(.stale)').waitFor(),
    expectStatus: (text) => expect.poll(() => page.getByRole('status').textContent(), PATIENCE).toBe(text),
    openFile: (name, text) =>
      page
        .locator('input[type=file]')
        .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) }),
    async openReport() {
      const { bytes } = await save('Export report');
      const report = await page.context().newPage();
      await report.setContent(String(bytes));
      return report;
    },
    /** A table or chart's CSV file: the numbers of each row, by its first cell. */
    async numbers(title) {
      const [, ...rows] = String((await save(`Save CSV: ${title}`)).bytes)
        .trim()
        .split('\n');
      const cells = rows.map((row) => /^(?:"(.*?)"|([^,]*)),(.*)/.exec(row));
      return Object.fromEntries(
        cells.map(([, quoted, plain, rest]) => [quoted ?? plain, rest.split(',').map(parseFloat)]),
      );
    },
  };
}

/** Eighty weekdays in Yahoo's old export format. */
export const PRICE_FILE = [
  'Date,Open,High,Low,Close,Adj Close,Volume',
  ...Array.from({ length: 80 }, (_, i) => {
    const date = new Date(Date.UTC(2024, 0, 1 + i + 2 * Math.floor(i / 5))).toISOString().slice(0, 10);
    const close = 40 + i / 50 + ((i * i) % 7) / 4;
    return [date, close - 0.25, close + 0.5, close - 0.5, close, close, 1000 + i].join(',');
  }),
].join('\n');
