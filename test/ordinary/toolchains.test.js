// The ordinary models, unchanged and from the packed package, wherever users run them.
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { closeWorkers } from 'ulam';
import { afterAll, expect, test } from 'vitest';
import { makeFolder, runDeno, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { missing, needTool, requireTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';
import { report } from './report.js';

afterAll(closeWorkers);

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const NAMES = readdirSync(new URL('models', import.meta.url)).map((file) => file.replace('.mjs', ''));
/** The other keeps a spare normal between samples. */
const COMPILED = NAMES.filter((name) => name !== 'retirement-gaussian');
const plugins = createRequire(join(project, 'main.js'))('ulam/plugin');

function folderWith(extension, ending, more) {
  return makeFolder(project, {
    ...Object.fromEntries(NAMES.map((name) => [`${name}.${extension}`, read(`models/${name}.mjs`)])),
    'report.js': read('report.js').replace('../support/', './'),
    'warnings.js': read('../support/warnings.js'),
    'main.js': `import { report } from './report.js';
      ${NAMES.map((name, i) => `import model${i} from './${name}.${extension}';`).join('\n')}
      const outcome = report({ ${NAMES.map((name, i) => `'${name}': model${i}`)} });
      ${ending}`,
    ...more,
  });
}

const PRINT = 'console.log(JSON.stringify(await outcome));';
const cwd = folderWith('mjs', PRINT);
const original = JSON.parse(await succeed(process.execPath, ['main.js'], { cwd }));

/** `warning` is what must be said of the model that keeps a spare normal. */
function expectAllWork(outcomes, warning = /`spare` \(at \S*retirement-gaussian\.\w+:10\)/) {
  for (const name of NAMES) {
    const { kernel, reason, samples, isSameOnWorkers, warnings } = outcomes[name];
    if (COMPILED.includes(name)) expect.soft(kernel, `${name}: ${reason}`).toBe('wasm');
    // Engines round the plain function's `Math` in their own ways.
    if (COMPILED.includes(name)) expect.soft(samples, name).toBe(original[name].samples);
    if (name === 'retirement-gaussian') expect.soft(warnings).toEqual([expect.stringMatching(warning)]);
    else expect.soft({ isSameOnWorkers, warnings }, name).toEqual({ isSameOnWorkers: true, warnings: [] });
  }
}

test.for(read('../platform/node-versions.txt').trim().split(/\s+/))('Node %s', async (version, context) => {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'ulam', `node-${version}`);
  if (!existsSync(join(folder, 'complete')))
    missing(context, `Node ${version} is not installed; run .ci/tools/nodes`);
  expectAllWork(JSON.parse(await succeed(join(folder, 'node'), ['main.js'], { cwd })));
});

test('Deno', async (context) => {
  expectAllWork(
    JSON.parse(await runDeno(needTool(context, '.bin/deno'), { cwd }, '--allow-sys', '--allow-read')),
  );
});

test('tsx', async (context) => {
  const args = [needTool(context, 'tsx/dist/cli.mjs'), 'main.js'];
  expectAllWork(JSON.parse(await succeed(process.execPath, args, { cwd: folderWith('ts', PRINT) })));
});

test('Vitest', async () => {
  const models = await Promise.all(
    NAMES.map(async (name) => [name, (await import(`./models/${name}.mjs`)).default]),
  );
  expectAllWork(await report(Object.fromEntries(models)));
});

const BUILDS = {
  async Vite(context, root) {
    writeFileSync(join(root, 'index.html'), '<script type="module" src="/main.js"></script>');
    await requireTool(context, 'vite').build({
      root,
      configFile: false,
      logLevel: 'error',
      plugins: [plugins.vite()],
    });
  },
  async webpack(context, root) {
    const config = {
      mode: 'production',
      context: root,
      entry: './main.js',
      output: { path: join(root, 'dist') },
    };
    const stats = await promisify(requireTool(context, 'webpack'))({
      ...config,
      plugins: [plugins.webpack()],
    });
    expect(stats.toJson('errors-only').errors).toEqual([]);
    writeFileSync(join(root, 'dist/index.html'), '<script src="main.js"></script>');
  },
};

test.for(Object.keys(BUILDS))('a page that %s has minified, with the plugin', async (name, context) => {
  const root = folderWith('mjs', 'window.outcome = outcome;');
  await BUILDS[name](context, root);
  const page = await openPage(context);
  await page.goto(await serve(context, join(root, 'dist')));
  await page.waitForFunction(() => 'outcome' in globalThis);
  expectAllWork(
    await page.evaluate(() => globalThis.outcome),
    /starts at \S*retirement-gaussian\.mjs:7\).*will not repeat/,
  );
});
