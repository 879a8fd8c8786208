// Builds dist/: AssemblyScript to WASM, TypeScript to JavaScript and types, then the bundles.
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { rollup } from 'rollup';
import { cdn, globalScript, packages, types, workers } from '../rollup.config.mjs';
import { buildApp } from './build-app.mjs';
import { buildLoader } from './build-loader.mjs';
import { buildPlugin } from './build-plugin.mjs';
import { takeBuildLock } from './build-lock.mjs';
import { withNotices } from './notices.mjs';

const NODE_API = 'node_modules/node-api-headers/include';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function runTool(script, ...args) {
  try {
    await promisify(execFile)(process.execPath, [script, ...args]);
  } catch (error) {
    console.error(error.stdout + error.stderr || error.message);
    process.exit(1);
  }
}

/** Bundles with the same plugins can share a `cache` of the modules that have been read. */
async function startBundle({ output, ...input }, cache) {
  const bundle = await rollup({ ...input, cache });
  const writing = Promise.all(output.map((options) => bundle.write(options))).finally(() => bundle.close());
  return { cache: bundle.cache, writing };
}

/** Resolves to the chunks that were written. */
const finish = async ({ writing }) => (await writing).flatMap(({ output }) => output);

process.on('uncaughtException', (error) => {
  console.error(error.stack, error.frame ?? '');
  process.exit(1);
});

await takeBuildLock();
for (const folder of ['build', 'dist']) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
await Promise.all([
  runTool('node_modules/assemblyscript/bin/asc.js', '--config', 'asconfig.json'),
  runTool('node_modules/typescript/bin/tsc', '--noCheck'),
]);
// The other bundles inline the worker.
const chunks = (await Promise.all(workers.map(async (config) => finish(await startBundle(config))))).flat();
// Minifying runs on another thread, and overlaps the bundles that follow.
const started = [await startBundle(cdn)];
for (const config of packages) started.push(await startBundle(config, (started[1] ?? started[0]).cache));
started.push(await startBundle(types));
for (const bundle of started) chunks.push(...(await finish(bundle)));

const { exports } = chunks.find(({ fileName }) => fileName === 'index.js');
writeFileSync(globalScript.input, `export { ${exports} } from '../dist/ulam.min.mjs';`);
await finish(await startBundle(globalScript));

chmodSync('dist/cli.js', 0o755);
// `ulam cuda build` compiles these on the user's machine.
cpSync('gpu/addon', 'dist/cuda-addon', { recursive: true });
cpSync(NODE_API, 'dist/cuda-addon/node-api', { recursive: true });

const bundled = chunks.flatMap(({ modules = {} }) =>
  Object.keys(modules).filter((id) => modules[id].renderedLength),
);
const notices = withNotices(readFileSync('src/random/sobol-licence.txt', 'utf8'), [NODE_API, ...bundled]);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', await buildLoader(await buildPlugin(await buildApp(notices))));
