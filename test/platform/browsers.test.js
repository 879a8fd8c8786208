// Firefox and WebKit. Chromium's tests are in runtimes.test.js and test/app.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { PATIENCE, installed, startApp } from '../app/support.js';
import { fingerprintFiles } from '../support/all-fingerprints.js';
import { BROWSERS } from '../support/browsers.js';
import { makeFolder } from '../support/commands.js';
import { FROZEN } from '../support/installed.js';
import { project } from '../support/project.js';
import { serve } from '../support/web.js';

describe.for(Object.entries(BROWSERS))('%s', ([name, openBrowser]) => {
  test('gives the frozen output from the minified files, with workers and without', async (context) => {
    const cdn = await serve(context, join(installed(), 'dist'), { 'access-control-allow-origin': '*' });
    const folder = makeFolder(project, {
      ...fingerprintFiles(...['ulam', 'ulam-mlmc', 'ulam-mesh'].map((file) => `${cdn}/${file}.min.mjs`)),
      'index.html': `<script>
        window.run = async (backend) => JSON.stringify(await (await import('./all.js')).fingerprints(backend));
      </script>`,
    });
    const page = await openBrowser(context);
    await page.goto(await serve(context, folder));
    for (const backend of ['sequential', 'thread'])
      expect(JSON.parse(await page.evaluate(`run('${backend}')`)), backend).toEqual(FROZEN);
  });

  test('runs the workbench', async (context) => {
    const sample = (rng) => rng.integer(1, 7);
    const code = `export default { name: 'Dice', sample: ${sample} };`;
    const { url } = await startApp(context);
    const page = await openBrowser(context);
    const waitFor = (selector) =>
      expect.poll(() => page.evaluate(`!!document.querySelector('${selector}')`), PATIENCE).toBe(true);
    const press = (label) =>
      page.evaluate(
        `[...document.querySelectorAll('button')].find((each) => each.textContent.trim() === '${label}').click()`,
      );

    await page.goto(`${url}#${new URLSearchParams({ view: 'paths', simulations: 500, seed: 3, code })}`);
    await waitFor('.outcome:not(.stale) canvas');
    if (process.env.ULAM_SCREENSHOTS)
      writeFileSync(join(process.env.ULAM_SCREENSHOTS, `${name}.png`), await page.screenshot());

    await press('Model');
    await waitFor('textarea');
    await press('Compare backends');
    const { mean } = await defineSimulation({ sample }).run(500, { seed: 3 });
    const cells = `[...document.querySelectorAll('td')].filter((cell) => cell.textContent === '${mean.toFixed(11)}')`;
    // As JavaScript, as WebAssembly, and on threads.
    await expect.poll(() => page.evaluate(`${cells}.length`), PATIENCE).toBe(3);
  });
});
