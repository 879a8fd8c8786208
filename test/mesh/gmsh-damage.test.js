import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MeshError, readGmsh } from '../../src/mesh/index.ts';
import { ROOT, succeed } from '../support/commands.js';
import { EXPECTED, reference, referencePath } from './gmsh-support.js';

const FILES = Object.keys(EXPECTED);

test('damaged files give a sound mesh or a MeshError with the place, in little memory', async () => {
  const [seed, trials] = [process.env.ULAM_SEED ?? '1', process.env.ULAM_MESHES ?? '1000'];
  const command = [join(ROOT, 'test/mesh/gmsh-fuzzer.js'), seed, trials, ...FILES.map(referencePath)];
  const tally = JSON.parse(await succeed(process.execPath, ['--max-old-space-size=48', ...command]));
  expect(tally.faults).toEqual([]);
  expect(tally.refused + tally.read).toBe(trials * FILES.length);
  expect(tally.refused).toBeGreaterThan(tally.read);
  // No array is more than a few times the size of the file.
  expect(tally.worstGrowth).toBeLessThan(8);
});

test.each(FILES.filter((file) => file.startsWith('plate')))('%s is refused wherever it is cut', (file) => {
  const bytes = reference(file);
  const text = bytes.latin1Slice();
  const accepted = [];
  for (let length = 0; length < bytes.length; length++) {
    // Every cut near a heading or an ending, and one in seven of the rest.
    if (length % 7 !== 0 && !text.slice(Math.max(0, length - 60), length + 30).includes('$')) continue;
    try {
      expect(readGmsh(bytes.subarray(0, length)).elementCount).toBe(EXPECTED[file].n_elements);
      accepted.push(length);
    } catch (error) {
      if (!(error instanceof MeshError && /at (line|byte) \d+/.test(error.message))) throw error;
    }
  }
  // The format has no closing mark, so a cut between sections that follow the whole mesh leaves a valid file.
  const ends = [...text.matchAll(/\$(ENDELM|EndElements|EndElementData)\n/g)].map(
    (end) => end.index + end[0].length,
  );
  expect(accepted).toEqual(ends.flatMap((end) => [end - 1, end]).slice(0, -1));
});

// prettier-ignore
test.each([
  ['plate_v22_ascii', '$Nodes\n108', '$Nodes\n4000000000', 'line 14, in $Nodes: 4000000000 nodes cannot fit'],
  ['plate_v22_ascii', '$Nodes\n108', '$Nodes\n-5', 'line 14, in $Nodes: expected the number of nodes, but found "-5"'],
  ['plate_v22_ascii', '$Nodes\n108', '$Nodes\n107', 'line 122, in $Nodes: expected $EndNodes, but found "108"'],
  ['plate_data_v22_ascii', '\n1 0.75 1 0', '\n1 0,75 1 0', 'line 15, in $Nodes: expected a coordinate, but found "0,75"'],
  ['plate_data_v22_ascii', '\n1 0.75 1 0', '\n1 nan 1 0', 'line 15, in $Nodes: a coordinate is NaN'],
  ['plate_data_v22_ascii', '\n1 0.75 1 0', '\n1 0.75 1 0 0', 'line 15, in $Nodes: this line has too many values'],
  ['plate_data_v22_ascii', '\n1 0.75 1 0', '\n2 0.75 1 0', 'line 13, in $Nodes: two nodes have the id 2'],
  ['plate_data_v22_ascii', '\n1 15 2 31 5 1', '\n2 15 2 31 5 1', 'line 124, in $Elements: two elements have the id 2'],
  ['plate_data_v22_ascii', '\n1 15 2 31 5 1', '\n1 15 2 31 5 109', 'line 126, in $Elements: element 1 uses node 109'],
  ['plate_data_v22_ascii', '\n1 15 2 31 5 1', '\n1 34 2 31 5 1', 'line 126, in $Elements: element type 34 is not supported'],
  ['plate_v22_ascii', '"ground"', '"gro\xfcnd"', 'line 10, in $PhysicalNames: this name is not in UTF-8'],
  ['plate_v22_ascii', '"ground"', '"ground', 'line 10, in $PhysicalNames: this name does not end with a quote'],
  ['plate_v22_ascii', '$Elements', '$Nodes\n0\n$EndNodes\n$Elements', 'line 124, in $Nodes: this section comes twice'],
  ['plate_v22_ascii', '$Elements', '$Notes\n$Elements', 'line 124, in $Notes: the file ends before $EndNotes'],
  ['plate_v22_ascii', '$MeshFormat', 'solid cube', 'line 1: expected $MeshFormat, with which a Gmsh file begins'],
  ['plate_v1', '\n1 15 31 5 1 5', '\n1 15 31 5 2 5 6', 'line 114, in $ELM: an element of type 15 must have 1 nodes'],
  ['plate_v41_ascii', '15 108 1 108', '15 109 1 108', 'line 32, in $Nodes: 109 nodes are declared, but the blocks hold 108'],
  ['plate_v41_ascii', '15 108 1 108', '15 107 1 108', 'in $Nodes: the blocks hold more than the 107 nodes declared'],
  ['plate_v41_ascii', '\n0 5 15 1', '\n0 50 15 1', 'in $Elements: $Entities has no entity of dimension 0 with tag 50'],
  ['plate_v41_ascii', '\n0 5 15 1', '\n1 5 15 1', 'in $Elements: element type 15 has dimension 0, but its block has 1'],
  ['plate_v22_binary', '8\n\x01', '8\n\x02', 'byte 20, in $MeshFormat: the mark of byte order must be 1, but is 2'],
  ['plate_v22_binary', '2.2 1 8', '2.2 1 4', 'byte 18, in $MeshFormat: a data size of 4 is not supported'],
  ['plate_v41_binary', '$Nodes\n\x0f\0\0\0\0', '$Nodes\n\x0f\0\0\0\x01', 'in $Nodes: 4294967311 blocks cannot fit'],
  ['plate_data_v22_ascii', '\n1\n120\n', '\n1000000\n120\n', 'line 291, in $ElementData: 120 rows cannot fit'],
])('%s with %j as %j', (file, good, bad, message) => {
  const text = reference(`${file}.msh`).latin1Slice().replace(good, () => bad);
  expect(() => readGmsh(Buffer.from(text, 'latin1'))).toThrow(message);
});
