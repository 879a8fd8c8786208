// ulam/market and ulam/report need nothing of Node.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, runDeno, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { needTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';

/** Prints the estimates from a file in Windows-1251, and a report of a run with them. */
const program = (locate) => `
  import { PortfolioSimulation } from '${locate('')}';
  import { estimateGbm, parsePriceHistory } from '${locate('market')}';
  import { htmlReport } from '${locate('report')}';
  const text = 'Date;Open;\\xc7\\xe0\\xea\\xf0\\xfb\\xf2\\xe8\\xe5\\n02.01.2024;1;10,5\\n03.01.2024;1;10,4\\n04.01.2024;1;10,6';
  const history = parsePriceHistory(Uint8Array.from(text, (character) => character.charCodeAt(0)));
  const { volatility } = estimateGbm(history);
  const result = await new PortfolioSimulation().run(500, { seed: 1, backend: 'sequential', params: { volatility, years: 1 } });
  const html = htmlReport(result, { history }).replace(/<dt>(Started|Time)<.*?<.dd>/g, '');
  console.log(JSON.stringify({ closes: history.closes, volatility, html }));`;

const cwd = makeFolder(project, { 'main.js': program((name) => (name ? `ulam/${name}` : 'ulam')) });
const inNode = JSON.parse(await succeed(process.execPath, ['main.js'], { cwd }));

test('Deno, with no permissions, gives what Node gives', async (context) => {
  expect(inNode.closes).toEqual([10.5, 10.4, 10.6]);
  expect(JSON.parse(await runDeno(needTool(context, '.bin/deno'), { cwd }))).toEqual(inNode);
});

test('so does Chromium, from the minified files', async (context) => {
  const source = program((name) => `/node_modules/ulam/dist/ulam${name && `-${name}`}.min.mjs`);
  const folder = makeFolder(project, { 'index.html': `<script type="module">${source}</script>` });
  const page = await openPage(context);
  const printed = page.waitForEvent('console', (message) => message.type() === 'log');
  await page.goto(`${await serve(context, project)}/${folder.slice(join(project, '/').length)}/`);
  expect(JSON.parse((await printed).text())).toEqual(inNode);
});
