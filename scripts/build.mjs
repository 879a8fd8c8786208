// Builds dist/: AssemblyScript to WASM, TypeScript to JavaScript and types, then the bundles.
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { rollup } from 'rollup';
import { bundles, cdn, licenceNotices, types, worker } from '../rollup.config.mjs';
import { buildApp } from './build-app.mjs';
import { buildPlugin } from './build-plugin.mjs';
import { takeBuildLock } from './build-lock.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function runTool(script, ...args) {
  try {
    await promisify(execFile)(process.execPath, [script, ...args]);
  } catch (error) {
    console.error(error.stdout + error.stderr || error.message);
    process.exit(1);
  }
}

/** Resolves before the files are written, so that minifying, on other threads, overlaps the next bundle. */
async function startBundle({ output, ...input }, cache) {
  const bundle = await rollup({ ...input, cache });
  const written = Promise.all(output.map((options) => bundle.write(options))).then(() => bundle.close());
  return { cache: bundle.cache, written };
}

process.on('uncaughtException', (error) => {
  console.error(error.stack, error.frame ?? '');
  process.exit(1);
});

await takeBuildLock();
for (const folder of ['build', 'dist']) rmSync(folder, { recursive: true, force: true });
await Promise.all([
  runTool('node_modules/assemblyscript/bin/asc.js', '--config', 'asconfig.json'),
  runTool('node_modules/typescript/bin/tsc', '--noCheck'),
]);
await (
  await startBundle(worker)
).written;
const pending = [await startBundle(cdn)];
for (const config of bundles) pending.push(await startBundle(config, pending[1]?.cache));
pending.push(await startBundle(types));
await Promise.all(pending.map(({ written }) => written));
chmodSync('dist/cli.js', 0o755);
// `ulam cuda build` compiles these on the user's machine.
cpSync('gpu/addon', 'dist/cuda-addon', { recursive: true });
cpSync('node_modules/node-api-headers/include', 'dist/cuda-addon/node-api', { recursive: true });
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', await buildPlugin(await buildApp(licenceNotices())));
