import { existsSync } from 'node:fs';
import { mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readGmsh } from '../../mesh/gmsh/read.js';
import { messageOf } from '../../support/errors.js';
import { digestOf, removeScratch, withLog, writeWhole } from '../files.js';
import { isInUse } from '../windows.js';
import { partOf } from '../work-folder.js';
import { type AnyExternal, DEFAULT_TIMEOUT, type TextSource, isText } from './definition.js';
import { runProgram } from './program.js';

/** A file stays where it is, so that what it includes is found. */
async function fileOf(geometry: TextSource, folder: string): Promise<string> {
  if (!isText(geometry)) return geometry instanceof URL ? fileURLToPath(geometry) : resolve(geometry);
  await writeFile(join(folder, 'geometry.geo'), geometry.text);
  return 'geometry.geo';
}

/** Has Gmsh mesh the geometry. The file is named after its contents, so a changed mesh makes another job. */
export async function makeMesh(
  definition: AnyExternal,
  step: number,
  work: string,
  signal: AbortSignal | undefined,
): Promise<string> {
  const { geometry, dimension = 2, gmsh = 'gmsh', timeout = DEFAULT_TIMEOUT } = definition;
  const folder = await mkdtemp(join(tmpdir(), 'ulam-mesh-'));
  const log = join(folder, 'gmsh.log');
  try {
    // On several threads, Gmsh does not always make the same mesh.
    const flags = [
      `-${dimension}`,
      '-clscale',
      String(step),
      '-nt',
      '1',
      '-v',
      '2',
      '-format',
      'msh2',
      '-o',
      'out.msh',
    ];
    await runProgram([gmsh, await fileOf(geometry as TextSource, folder), ...flags], {
      folder,
      log,
      timeout,
      signal,
    });
    const bytes = await readFile(join(folder, 'out.msh'));
    const mesh = readGmsh(bytes);
    if (mesh.dimension !== dimension)
      throw new Error(`The mesh has dimension ${mesh.dimension}, not ${dimension}.`);
    const { physicalGroups } = mesh;
    if (
      physicalGroups.length > 0 &&
      physicalGroups.every(({ name }) => name && mesh.elementsIn(name).length === 0)
    )
      throw new Error(
        'No element is in a physical group. Take Mesh.SaveAll out of the geometry: in MSH 2 it drops them.',
      );
    const path = join(partOf(work, 'meshes'), `${digestOf(bytes)}.msh`);
    await writeWhole(path, bytes).catch((error: unknown) => {
      // Another run is reading the same mesh.
      if (!isInUse(error) || !existsSync(path)) throw error;
    });
    return path;
  } catch (cause) {
    signal?.throwIfAborted();
    throw new Error(await withLog(`Meshing failed at the step ${step}. ${messageOf(cause)}`, log), { cause });
  } finally {
    await removeScratch(folder);
  }
}
