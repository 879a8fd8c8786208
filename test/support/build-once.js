import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inject } from 'vitest';

/** Resolves to a folder that `build` has filled. Test files are separate processes: one builds, the rest wait. */
export async function buildOnce(name, build) {
  const folder = join(inject('scratch'), name);
  const outcome = `${folder}.outcome`;
  // This returns a path only to the caller that made the folder.
  if (mkdirSync(folder, { recursive: true })) {
    const problem = await build(folder).then(() => '', String);
    writeFileSync(`${outcome}.part`, problem);
    renameSync(`${outcome}.part`, outcome);
  }
  while (!existsSync(outcome)) await sleep(50);
  const problem = readFileSync(outcome, 'utf8');
  if (problem) throw new Error(problem);
  return folder;
}
