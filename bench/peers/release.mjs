// The last release as a peer: taken from git's history and built in the user's cache on first use.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const COMMIT = '008af03';
const FOLDER = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'ulam', `release-${COMMIT}`);

function readArchive() {
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  try {
    return execFileSync('git', ['archive', COMMIT], { cwd, maxBuffer: Infinity });
  } catch (cause) {
    throw new Error(`The release is built from commit ${COMMIT}, so it needs git and a full clone.`, {
      cause,
    });
  }
}

function checkOut() {
  console.error(`Checking out the release into ${FOLDER}…`);
  const input = readArchive();
  mkdirSync(join(FOLDER, '..'), { recursive: true });
  // An interrupted checkout must not pass for a whole one.
  const partial = mkdtempSync(`${FOLDER}-`);
  execFileSync('tar', ['-xf', '-'], { cwd: partial, input });
  renameSync(partial, FOLDER);
}

let isBuilt = false;

/** Imports a file of the release, such as `dist/index.js`. Its examples import its own copy of ulam. */
export function importRelease(path) {
  if (!isBuilt) {
    if (!existsSync(FOLDER)) checkOut();
    execFileSync(process.execPath, [join(FOLDER, 'scripts/ensure-built.mjs')], { stdio: 'inherit' });
    isBuilt = true;
  }
  return import(pathToFileURL(join(FOLDER, path)));
}
