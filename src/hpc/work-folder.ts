// The folders in which solvers and cluster jobs work, and the names that ulam gives to what is in them.
import { mkdirSync, readdirSync, rmSync, rmdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkWindowsPath, retryWhileInUseSync } from './windows.js';

const SAMPLE = /^(L\d+_)?S\d+-\w{6}$/;
const ENTRIES = { meshes: /^[\da-f]{24}\.msh$/, samples: SAMPLE, failed: SAMPLE, jobs: /^[\da-f]{24}$/ };

export function workFolder(given = 'ulam-work'): string {
  checkWindowsPath(resolve(given));
  return resolve(given);
}

export function partOf(work: string, part: keyof typeof ENTRIES): string {
  mkdirSync(join(work, part), { recursive: true });
  return join(work, part);
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It is in use, or already gone.
  }
}

/** Leaves whatever ulam would not have named so. */
export function cleanWorkFolder(work: string): void {
  for (const [part, pattern] of Object.entries(ENTRIES)) {
    const folder = join(work, part);
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
    for (const name of readdirSync(folder))
      if (pattern.test(name)) retryWhileInUseSync(() => rmSync(join(folder, name), { recursive: true }));
    removeIfEmpty(folder);
  }
  removeIfEmpty(work);
}
