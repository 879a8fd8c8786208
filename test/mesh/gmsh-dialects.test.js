// Meshes as other programs write them, and as people edit them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readGmsh, writeGmsh } from '../../src/mesh/index.ts';
import { contents, pointsOf, reference } from './gmsh-support.js';

const sample = (name) => reference(`../files/${name}`);
const SAMPLES = Object.entries(JSON.parse(sample('expected.json')).files).filter(([name]) =>
  name.endsWith('.msh'),
);
const plate = reference('plate_data_v22_ascii.msh').toString();
const triangle = `${sample('toolkit-rewritten-names.msh').toString().trimEnd()}\n`;
const field = (name, rows, count = rows.length) =>
  `$ElementData\n1\n"${name}"\n1\n0\n3\n0\n1\n${count}\n${rows.join('\n')}\n$EndElementData\n`;

function expectWritable(mesh) {
  for (const binary of [false, true])
    expect(contents(readGmsh(writeGmsh(mesh, { binary })))).toEqual(contents(mesh));
}

test.for(SAMPLES)('%s is read, and can be written', ([name, expected]) => {
  const mesh = readGmsh(sample(name));
  const elementData = mesh.elementData.map((each) => ({
    ...each,
    elementIds: [...each.elementIds],
    values: [...each.values],
  }));
  expect({ ...mesh, elementData }).toMatchObject(expected);
  expectWritable(mesh);
});

test("meshio's binary MSH 4.0", () => {
  const mesh = readGmsh(sample('version-4.0-binary.msh'));
  expect([mesh.version, ...mesh.elementTypes]).toEqual(['4.0', 1, 2, 2]);
  expect(pointsOf(mesh, 2).join(' ')).toBe('3,0,0 3,3,0 0,3,0');
});

test.for([
  ['2', '1 5 "edge"', 'edge'],
  ['2', '1 5 edge', 'edge'],
  ['2', '5 "2 edges"', '2 edges'],
  ['2', '5 2 edges', '2 edges'],
  ['2.2', '1 5 """edge"""', 'edge'],
  ['2.2', '1 5 "edge #1" # the "first"', 'edge #1'],
  ['2.2', '1 5 #1', '#1'],
  ['2.2', '1 5 "6" pipe"', '6" pipe'],
  ['2.2', `1 5 "a\t${'é'.repeat(200)}"`, `a\t${'é'.repeat(200)}`],
])('a name in MSH %s: %#', ([version, row, name]) => {
  const mesh = readGmsh(triangle.replace('2.2', version).replace('1 5 ""edge""', row));
  expect(mesh.physicalGroups[0]).toEqual({ dim: 1, tag: 5, name });
  expectWritable(mesh);
});

test('comments anywhere, and any text between sections, change nothing', () => {
  const notes = fc.array(fc.tuple(fc.nat(), fc.constantFrom('\n# 1 2 3', '\n  // $Nodes', ' # é', '\n#')), {
    maxLength: 30,
  });
  const property = fc.property(
    fc.constantFrom(plate, reference('plate_v41_ascii.msh').toString()),
    notes,
    fc.constantFrom('', '/* a\nnote */\n', '1 2 3\n', 'costs $5\n'),
    (text, added, between) => {
      const lines = text.split('\n');
      for (const [at, note] of added) lines[at % lines.length] += note;
      const edited = between + lines.join('\n').replace(/^\$End.*\n/gm, (ending) => ending + between);
      expect(contents(readGmsh(edited))).toEqual(contents(readGmsh(text)));
    },
  );
  fc.assert(property, { numRuns: 60 });
});

test('a section that lost its heading is not taken for a note', () => {
  expect(() => readGmsh(plate.replace('$ElementData', 'ElementData'))).toThrow('found "$EndElementData"');
});

test.for(
  Object.entries({
    'too few rows': field('k', ['1 0.5'], 2),
    'too many rows': field('k', ['1 0.5', '2 0.5'], 1),
    'a word': field('k', ['1 high']),
    'no ending': field('k', ['1 0.5']).replace('$EndElementData\n', ''),
  }),
)('a field with %s names itself, and can be left out', ([, damaged]) => {
  const text = triangle + field('before', ['1 1']) + damaged + field('after', ['2 2']);
  expect(() => readGmsh(text)).toThrow(/line \d+, in \$ElementData: .*the field "k".*skipDamagedData: true/);
  const mesh = readGmsh(text, { skipDamagedData: true });
  expect(mesh.elementData.map(({ name, values }) => [name, ...values]).join(' ')).toBe('before,1 after,2');
  expect(mesh.warnings).toEqual([expect.stringMatching(/left out.*line \d+.*"k"/)]);
});

test('data that is cut short can be left out, but a damaged mesh cannot', () => {
  const options = { skipDamagedData: true };
  const binary = writeGmsh(readGmsh(triangle + field('k', ['1 1', '2 2'])), { binary: true });
  for (const cut of [binary.subarray(0, -25), `${triangle}$NodeData\n1\n"p"\n`])
    expect(readGmsh(cut, options)).toMatchObject({
      elementCount: 2,
      elementData: [],
      warnings: [expect.any(String)],
    });
  expect(() => readGmsh(triangle.replace('3.0', 'x'), options)).toThrow(/in \$Nodes: .*"x"\.$/);
  expect([triangle].map(readGmsh)[0].warnings).toBeUndefined();
});

test('a field is written as it was read, even with ids that repeat or that no element has', () => {
  expectWritable(readGmsh(triangle + field('say "k"', ['0 1', '2 2', '2 3', '9 4'])));
});

test('ids too large for MSH 2.2 are written with the option that the error names', () => {
  const mesh = readGmsh(triangle.replace('\n2 2 2 7', '\n5000000000 2 2 7') + field('k', ['5000000000 0.5']));
  expect(() => writeGmsh(mesh)).toThrow('{ renumber: true }');
  const written = readGmsh(writeGmsh(mesh, { renumber: true }));
  expect(contents(written)).toEqual(contents(readGmsh(triangle + field('k', ['2 0.5']))));
});
