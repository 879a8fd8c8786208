// Installs and builds whatever is missing or out of date, so that a fresh clone needs only `npm start`.
// It reports on standard error, because `npm pack` prints its result on standard output.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { takeBuildLock } from './build-lock.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const INPUTS = [
  'assembly',
  'gpu',
  'native',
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
const isInstalled = () =>
  Object.keys(devDependencies).every((name) => existsSync(`node_modules/${name}/package.json`));

function digestOfInputs() {
  const hash = createHash('sha256');
  for (const file of INPUTS.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

const isBuilt = (digest) =>
  existsSync('dist/cli.js') && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === digest;

if (isInstalled() && isBuilt(digestOfInputs())) process.exit();
// Whoever held the lock may have done the work.
await takeBuildLock();

if (!isInstalled()) {
  // The flags override those of an enclosing npm command. Windows can start npm only through a shell.
  const flags =
    '--include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global --loglevel=error';
  run('Installing the build tools…', `npm ci ${flags}`, [], { shell: true });
}

const digest = digestOfInputs();
if (!isBuilt(digest)) {
  run('Building ulam…', process.execPath, ['scripts/build.mjs']);
  writeFileSync(STAMP, digest);
}
