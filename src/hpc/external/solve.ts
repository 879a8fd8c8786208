// One sample of an external model, in a folder of its own.
import { constants, copyFile, mkdir, mkdtemp, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { writeGmshFields } from '../../mesh/gmsh/write.js';
import { describe, isList, isRecord } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { removeScratch, withLog } from '../files.js';
import { isInUse, retryWhileInUse } from '../windows.js';
import { partOf } from '../work-folder.js';
import { type AnyExternal, DEFAULT_TIMEOUT, FIELDS_FILE, LOG_FILE, MESH_FILE } from './definition.js';
import type { Inputs, Setup } from './inputs.js';
import { runProgram } from './program.js';

const SIDES = ['fine', 'coarse'];

function checkOutput(output: unknown, depth = 0): void {
  const parts = depth < 2 && (isList(output) || isRecord(output)) ? Object.values(output) : undefined;
  if (parts?.length) for (const part of parts) checkOutput(part, depth + 1);
  else if (typeof output !== 'boolean' && !Number.isFinite(output))
    throw new Error(`extract must give finite numbers; got ${describe(output)}`);
}

async function writeInputs(folder: string, { files, mesh, fields }: Inputs): Promise<void> {
  await mkdir(folder, { recursive: true });
  // A copy, since a solver may write to it.
  if (mesh) await copyFile(mesh, join(folder, MESH_FILE), constants.COPYFILE_FICLONE);
  if (fields.length > 0) await writeFile(join(folder, FIELDS_FILE), writeGmshFields(fields));
  for (const [name, bytes] of files) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), bytes);
  }
}

async function solveOnce(
  definition: AnyExternal,
  inputs: Inputs,
  folder: string,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  const { solver, timeout = DEFAULT_TIMEOUT } = definition;
  await writeInputs(folder, inputs);
  await runProgram(inputs.command, { folder, log: join(folder, LOG_FILE), timeout, signal });
  try {
    const output = await solver.extract(folder);
    checkOutput(output);
    return output;
  } catch (cause) {
    throw new Error(`The solver's output is bad: ${messageOf(cause).replace(/\.$/, '')}.`, { cause });
  }
}

/** Gives the place where it then is. Windows cannot move a folder in which some program is still at work. */
async function moveToFailed(folder: string, work: string): Promise<string> {
  const kept = join(partOf(work, 'failed'), basename(folder));
  try {
    await retryWhileInUse(() => rename(folder, kept));
    return kept;
  } catch (error) {
    if (isInUse(error)) return folder;
    throw error;
  }
}

/** Gives each side's result. The folder of a sample that fails moves to `failed`. */
export async function solveSample(
  definition: AnyExternal,
  id: string,
  sides: Inputs[],
  { work, keep }: Setup,
  signal: AbortSignal | undefined,
): Promise<unknown[]> {
  const folder = await mkdtemp(join(partOf(work, 'samples'), `${id}-`));
  const sideIn = (parent: string, side: number): string =>
    sides.length > 1 ? join(parent, SIDES[side]) : parent;
  const outputs: unknown[] = [];
  try {
    for (const [side, inputs] of sides.entries())
      outputs.push(await solveOnce(definition, inputs, sideIn(folder, side), signal));
  } catch (cause) {
    if (!signal?.aborted) {
      const place = sideIn(await moveToFailed(folder, work), outputs.length);
      throw new Error(
        await withLog(`${messageOf(cause)} Its files are in ${place}.`, join(place, LOG_FILE)),
        { cause },
      );
    }
  }
  if (!keep) await removeScratch(folder);
  signal?.throwIfAborted();
  return outputs;
}
