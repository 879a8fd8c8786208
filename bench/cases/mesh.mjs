import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readGmsh } from 'ulam/mesh';
import { compare, formatSeconds, timed } from '../measure.mjs';
import { python } from '../peers/python.mjs';

/** Cubes along each edge, for 1,053,696 tetrahedra. */
const CELLS = 56;

async function withMeshFile(cells, version, binary, use) {
  const folder = mkdtempSync(join(tmpdir(), 'ulam-bench-'));
  try {
    const path = join(folder, 'cube.msh');
    await python('meshio_write', { path, cells, file_version: version, binary });
    return await use(path);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** From the file, as meshio does. */
const read = (path) =>
  timed(() => {
    const { elementCount, coordinates, elementNodes } = readGmsh(readFileSync(path));
    return elementCount + coordinates[3 * elementNodes.at(-1)];
  });

async function bestSeconds(path) {
  let best = Infinity;
  for (let round = 0; round < 7; round++) best = Math.min(best, (await read(path)()).seconds);
  return best;
}

export default [
  ...['2.2', '4.1'].flatMap((version) =>
    [false, true].map((binary) => ({
      name: `A million elements of MSH ${version} ${binary ? 'binary' : 'ASCII'}, against meshio`,
      atLeast: 1,
      measure: () =>
        withMeshFile(CELLS, version, binary, (path) =>
          compare(read(path), () => python('meshio_read', { path }), {
            agreement: 0,
            rounds: binary ? 11 : 3,
          }),
        ),
    })),
  ),
  {
    name: 'Time per element, in a mesh eight times as large',
    atMost: 1.5,
    async measure() {
      const small = await withMeshFile(CELLS / 2, '4.1', false, bestSeconds);
      const large = await withMeshFile(CELLS, '4.1', false, bestSeconds);
      return { figure: large / small / 8, detail: [large, small].map(formatSeconds).join(' against ') };
    },
  },
];
