import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT, makeFolder } from '../support/commands.js';
import { project } from '../support/project.js';
import { missing, needProgram } from '../support/tools.js';

export const CLI = join(ROOT, 'dist/cli.js');

/** A new folder whose name a shell would misread. */
export function awkwardFolder() {
  const folder = join(makeFolder(project), `it's "a" $(touch x) %j é`);
  mkdirSync(folder);
  return folder;
}

/** Polls until `find` gives something. The test's own timeout ends a hang. */
export async function until(find) {
  for (; ; await sleep(50)) {
    const found = await find();
    if (found) return found;
  }
}

/** A zombie has ended, though nobody has reaped it. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Only the private Slurm of .ci/slurm is used, never a cluster that this machine belongs to. */
export function needSlurm(context) {
  const { ULAM_SLURM_CONF } = process.env;
  if (!ULAM_SLURM_CONF)
    missing(context, 'no test Slurm is running; start one with .ci/slurm, and set ULAM_SLURM_CONF');
  process.env.SLURM_CONF = ULAM_SLURM_CONF;
  needProgram(context, 'sbatch');
}
