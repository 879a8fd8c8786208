// Distributions and analyses on the other kernels and runtimes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as ulam from 'ulam';
import * as analysis from 'ulam/analysis';
import * as distributions from 'ulam/distributions';
import { expect, inject, test } from 'vitest';
import { cudaEnvironment } from '../backends/cuda/support.js';
import { webGpuBackend } from '../backends/webgpu/support.js';
import { makeFolder, runDeno, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { needProgram, needTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';
import { uncertaintyFingerprint } from './models.js';

process.env.ULAM_NATIVE_CACHE = join(inject('scratch'), 'kernels');

const fingerprint = (options) => uncertaintyFingerprint(ulam, distributions, analysis, options);
const expected = await fingerprint({ backend: 'sequential' });
const ENTRIES = ['ulam', 'ulam/distributions', 'ulam/analysis'];

function program(specifiers, options) {
  return {
    'models.js': readFileSync(new URL('models.js', import.meta.url)),
    'main.js': `import { uncertaintyFingerprint } from './models.js';
      ${specifiers.map((specifier, i) => `import * as entry${i} from '${specifier}';`).join('\n')}
      globalThis.outcome = uncertaintyFingerprint(entry0, entry1, entry2, ${JSON.stringify(options)});
      console.log(JSON.stringify(await outcome));`,
  };
}

test('native kernels give the same bits', async (context) => {
  needProgram(context, 'cc', 'gcc', 'clang');
  expect(await fingerprint({ native: true })).toEqual(expected);
});

test('CUDA gives the same bits, on the stand-in driver', async (context) => {
  const { env } = await cudaEnvironment(context, {});
  const cwd = makeFolder(project, program(ENTRIES, { backend: 'cuda' }));
  expect(JSON.parse(await succeed(process.execPath, ['main.js'], { cwd, env }))).toEqual(expected);
});

test('Deno gives the same bits', async (context) => {
  const cwd = makeFolder(project, program(ENTRIES, { backend: 'thread' }));
  expect(JSON.parse(await runDeno(needTool(context, '.bin/deno'), { cwd }))).toEqual(expected);
});

test.for([true, false])(
  'the minified files give the same bits in Chromium, with compile: %s',
  async (compile, context) => {
    const cdn = await serve(context, join(project, 'node_modules/ulam/dist'), {
      'access-control-allow-origin': '*',
    });
    const urls = ENTRIES.map((name) => `${cdn}/${name.replace('/', '-')}.min.mjs`);
    const folder = makeFolder(project, {
      ...program(urls, { backend: 'thread', compile }),
      'index.html': '<script type="module" src="main.js"></script>',
    });
    const page = await openPage(context);
    await page.goto(await serve(context, folder));
    expect(await page.evaluate('outcome')).toEqual(expected);
  },
);

test('WebGPU agrees to single precision', async (context) => {
  const found = await fingerprint({ backend: await webGpuBackend(context) });
  // Rounding may tip a draw of the wide binomial by one, and steer the search for the rare event another way.
  const tolerances = { binomial: 1e-3, tail: 0.3 };
  for (const [name, numbers] of Object.entries(expected).filter(([key]) => key !== 'fit'))
    numbers.forEach((number, i) =>
      expect(Math.abs(found[name][i] - number), name).toBeLessThanOrEqual(
        (tolerances[name] ?? 1e-4) * Math.abs(number) + (name === 'tail' ? 0 : 1e-5),
      ),
    );
});
