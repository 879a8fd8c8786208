// Every example, and every JavaScript block of the manual, must run against the packed package.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, test } from 'vitest';
import { ROOT, makeFolder, runCommand, succeed } from './support/commands.js';
import { needTool } from './support/tools.js';
import { openPage } from './support/web.js';

const project = inject('project');
const examples = join(project, 'node_modules/ulam/examples');
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const blocks = pages.flatMap((page) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```js\n(import [^]*?)```/g)].map(([, code], i) => [
    page,
    i + 1,
    code,
  ]),
);

test.for(blocks)('%s, block %d', async ([, , code]) => {
  const cwd = makeFolder(project, { 'main.js': code });
  expect(await runCommand(process.execPath, ['main.js'], { cwd })).toEqual({
    code: 0,
    stdout: expect.not.stringMatching(/NaN|undefined/),
    stderr: '',
  });
});

test('the Node example', async () => {
  expect(await succeed(process.execPath, [join(examples, 'portfolio.mjs')])).toMatch(
    /Chance of a loss: 0\.08/,
  );
});

test('the Deno example', async (context) => {
  const cwd = makeFolder(project, { 'main.ts': readFileSync(join(examples, 'deno.ts')) });
  const env = { DENO_DIR: join(cwd, 'cache'), DENO_NO_UPDATE_CHECK: '1' };
  const printed = await succeed(needTool(context, '.bin/deno'), ['run', '--no-lock', 'main.ts'], {
    cwd,
    env,
  });
  expect(printed).toMatch(/The call is worth 6\.0/);
});

test('the page, opened as a file', async (context) => {
  const page = await openPage(context);
  await page.goto(pathToFileURL(join(examples, 'page.html')).href);
  expect(await page.locator('pre:not(:empty)').textContent()).toMatch(
    /Mean +20,140\.5[^]*tuned SIMD kernel ran on (\d+ threads|the calling thread, as only one)/,
  );
  expect(await page.locator('#bars div').count()).toBe(40);
});
