// Multilevel runs and random fields give the same bits in every runtime, and keep giving them in every release.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as ulam from 'ulam';
import * as mesh from 'ulam/mesh';
import * as mlmc from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { makeFolder, runDeno } from '../support/commands.js';
import { project } from '../support/project.js';
import { subpathFingerprint } from '../support/subpath-fingerprint.js';
import { needTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';

const frozen = JSON.parse(readFileSync(new URL('frozen-subpaths.json', import.meta.url), 'utf8'));

function programImporting(specifiers) {
  return {
    'fingerprint.js': readFileSync(new URL('../support/subpath-fingerprint.js', import.meta.url)),
    'main.js': `import { subpathFingerprint } from './fingerprint.js';
      ${specifiers.map((specifier, i) => `import * as entry${i} from '${specifier}';`).join('\n')}
      globalThis.outcome = subpathFingerprint(entry0, entry1, entry2, 'thread');
      console.log(JSON.stringify(await outcome));`,
  };
}

test('in Node', async () => {
  expect(await subpathFingerprint(ulam, mlmc, mesh, 'sequential')).toEqual(frozen);
});

test('in Deno', async (context) => {
  const cwd = makeFolder(project, programImporting(['ulam', 'ulam/mlmc', 'ulam/mesh']));
  expect(JSON.parse(await runDeno(needTool(context, '.bin/deno'), { cwd }))).toEqual(frozen);
});

test('in Chromium, from the minified files on a second origin', async (context) => {
  const cdn = await serve(context, join(project, 'node_modules/ulam/dist'), {
    'access-control-allow-origin': '*',
  });
  const folder = makeFolder(project, {
    ...programImporting(['ulam', 'ulam-mlmc', 'ulam-mesh'].map((name) => `${cdn}/${name}.min.mjs`)),
    'index.html': '<script type="module" src="main.js"></script>',
  });
  const page = await openPage(context);
  await page.goto(await serve(context, folder));
  expect(await page.evaluate('outcome')).toEqual(frozen);
});
