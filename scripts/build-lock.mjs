// A build empties build/ and dist/ first, so only one may run at a time.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const LOCK = fileURLToPath(new URL('../.build.lock', import.meta.url));

/** The id of the process that holds the lock, if it is still running. */
function findHolder() {
  let holder;
  try {
    holder = Number(readFileSync(LOCK, 'utf8'));
    process.kill(holder, 0);
  } catch ({ code }) {
    if (code === 'ESRCH') rmSync(LOCK, { force: true });
    if (code !== 'EPERM') return undefined;
  }
  return holder;
}

/** Waits for the lock, and holds it until this process ends. A child of the holder shares it. */
export async function takeBuildLock() {
  for (let announced; ; await sleep(200)) {
    try {
      writeFileSync(LOCK, String(process.pid), { flag: 'wx' });
      return void process.on('exit', () => rmSync(LOCK, { force: true }));
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
    const holder = findHolder();
    if (holder === process.ppid) return;
    if (holder !== undefined && holder !== announced)
      console.error(
        `Waiting for the build in process ${(announced = holder)}. If there is none, delete ${LOCK}.`,
      );
  }
}
