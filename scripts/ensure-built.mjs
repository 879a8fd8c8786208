// Installs and builds whatever is missing or out of date, so that a fresh clone needs only `npm start`.
// It reports on standard error, because `npm pack` prints its result on standard output.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const INPUTS = [
  'assembly',
  'gpu',
  'src',
  'scripts',
  'asconfig.json',
  'package.json',
  'rollup.config.mjs',
  'tsconfig.json',
];
const STAMP = 'build/inputs.sha256';

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

function run(message, command, args, options) {
  console.error(message);
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
if (Object.keys(devDependencies).some((name) => !existsSync(`node_modules/${name}/package.json`))) {
  // The flags override those of an enclosing npm command. Windows can start npm only through a shell.
  const flags =
    '--include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global --loglevel=error';
  run('Installing the build tools…', `npm ci ${flags}`, [], { shell: true });
}

const hash = createHash('sha256');
for (const file of INPUTS.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
const digest = hash.digest('hex');
if (!existsSync('dist/cli.js') || !existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  run('Building ulam…', process.execPath, ['scripts/build.mjs']);
  writeFileSync(STAMP, digest);
}
