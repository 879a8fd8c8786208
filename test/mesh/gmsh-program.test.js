// Against the real Gmsh, in both directions.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { readGmsh, writeGmsh, writeGmshFields } from '../../src/mesh/index.ts';
import { makeFolder, succeed } from '../support/commands.js';
import { needProgram } from '../support/tools.js';
import { contents, nodesOf, pointsOf, reference } from './gmsh-support.js';

const scratch = inject('scratch');

/** Runs a script, and returns a function that gives the files it wrote. Any error of Gmsh's fails the test. */
async function gmsh(context, script, files = {}) {
  const program = needProgram(context, 'gmsh');
  const cwd = makeFolder(scratch, { ...files, 'script.geo': `${script}\n` });
  await succeed(program, ['script.geo', '-', '-v', '2'], { cwd, env: { HOME: cwd } });
  return (name) => readFileSync(join(cwd, name));
}

const FORMATS = ['1-0', '2.2-0', '2.2-1', '4-0', '4.1-0', '4.1-1'];
const save = (format, prefix = '') => {
  const [version, binary] = format.split('-');
  return `Mesh.MshFileVersion = ${version}; Mesh.Binary = ${binary}; Save "${prefix}${format}.msh";`;
};
const saveAll = (prefix) => FORMATS.map((format) => save(format, prefix)).join('\n');

/** Where elements are, whatever their ids and their order. */
const places = (mesh, positions = mesh.regions.keys()) =>
  Array.from(positions, (i) => {
    const centre = Array.from(mesh.centres.subarray(3 * i, 3 * i + 3), (x) => Math.round(x * 1e6 + 0.123));
    return `${mesh.elementDimensions[i]}: ${centre}`;
  }).sort();
const layout = (mesh) => ({
  all: places(mesh),
  groups: mesh.physicalGroups.map(({ dim, tag }) => [dim, tag, places(mesh, mesh.elementsIn({ dim, tag }))]),
});

// Line groups and surface groups share tags, the surface is in two groups, and one group reverses a line.
const SQUARE = `
  Point(1) = {0, 0, 0, 0.25}; Point(2) = {1, 0, 0, 0.25}; Point(3) = {1, 1, 0, 0.25}; Point(4) = {0, 1, 0, 0.25};
  Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
  Transfinite Curve{1:4} = 5; Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Surface{1};
  Physical Point("two corners", 1) = {1, 3};
  Physical Curve("bottom", 1) = {1}; Physical Curve("wall", 2) = {-1, 2};
  Physical Surface("žula 花崗岩", 1) = {1}; Physical Surface("all rock", 2) = {1};`;

function expectSquare(mesh) {
  expect([mesh.nodeCount, mesh.elementCount]).toEqual([25, 2 + 8 + 32]);
  const sizes = mesh.physicalGroups.map((group) => [group.dim, group.tag, mesh.elementsIn(group).length]);
  expect(sizes.join(' ')).toBe('0,1,2 1,1,4 1,2,8 2,1,32 2,2,32');
  if (mesh.version === '1') return;
  const names = mesh.physicalGroups.map(({ name }) => name);
  expect(names).toEqual(['two corners', 'bottom', 'wall', 'žula 花崗岩', 'all rock']);
}

test.for([
  ['plain', 'Mesh 2;'],
  ['parametric', 'Mesh 2; Mesh.SaveParametric = 1;'],
  ['periodic', 'Periodic Curve{3} = {-1} Translate{0, 1, 0}; Mesh 2;'],
  ['partitioned', 'Mesh 2; PartitionMesh 3;'],
  ['partitioned, with ghost cells', 'Mesh 2; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;'],
  ['partitioned, without topology', 'Mesh 2; Mesh.PartitionCreateTopology = 0; PartitionMesh 3;'],
])('every format gives the same elements and overlapping groups: %s', async ([, steps], context) => {
  const file = await gmsh(context, `${SQUARE} ${steps} ${saveAll()}`);
  expect(file('4.1-1.msh').includes('4.1 1 8')).toBe(true);
  const meshes = FORMATS.map((format) => readGmsh(file(`${format}.msh`)));
  for (const mesh of meshes) {
    expectSquare(mesh);
    expect(layout(mesh)).toEqual(layout(meshes[0]));
    expect(contents(readGmsh(writeGmsh(mesh)))).toEqual(contents(mesh));
  }
});

test.for(['4.1-0', '4.1-1'])(
  'a file for each partition, with ghosts, adds up to the mesh: %s',
  async (format, context) => {
    const split = 'Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3; Mesh.PartitionSplitMeshFiles = 1;';
    const file = await gmsh(
      context,
      `${reference('block.geo')} Mesh 3; ${save(format)} ${split} ${save(format, 'part-')}`,
    );
    const parts = [1, 2, 3].map((k) => file(`part-${format}_${k}.msh`));
    for (const part of parts) expect(part.includes('$GhostElements')).toBe(true);
    const whole = readGmsh(file(`${format}.msh`));
    expect(parts.flatMap((part) => places(readGmsh(part))).sort()).toEqual(places(whole));
  },
);

// Prisms and hexahedra, under tetrahedra that meet the quadrangles through pyramids.
const EVERY_SHAPE = `
  Point(1) = {0, 0, 0, 9};
  edge[] = Extrude{1, 0, 0}{Point{1}; Layers{1};};
  square[] = Extrude{0, 1, 0}{Curve{edge[1]}; Layers{1}; Recombine;};
  halves[] = Extrude{0, -1, 0}{Curve{edge[1]}; Layers{1};};
  solid[] = Extrude{0, 0, 1}{Surface{square[1], halves[1]}; Layers{1}; Recombine;};
  Extrude{0, 0, 1}{Surface{solid[0]};}
  Mesh 3;`;
const ORDERS = [1, 2, 3, 4, 5];

test.for([0, 1])('every shape is read at orders 1 to 5, incomplete %i', async (incomplete, context) => {
  const formats = ['1-0', '4.1-1'];
  const steps = ORDERS.map(
    (order) => `SetOrder ${order}; ${formats.map((f) => save(f, `${order}-`)).join(' ')}`,
  );
  const file = await gmsh(
    context,
    `${EVERY_SHAPE} Mesh.SecondOrderIncomplete = ${incomplete}; ${steps.join('\n')}`,
  );
  const linear = readGmsh(file('1-1-0.msh'));
  expect(new Set(linear.elementTypes)).toEqual(new Set([15, 1, 2, 3, 4, 5, 6, 7]));
  const types = new Set();
  for (const order of ORDERS) {
    for (const format of formats) {
      // MSH 1 states each element's number of nodes, and the reader holds its own table to that.
      const mesh = readGmsh(file(`${order}-${format}.msh`));
      expect(places(mesh)).toEqual(places(linear));
      expect(nodesOf(mesh, mesh.elementDimensions.indexOf(1))).toHaveLength(order + 1);
      for (const type of mesh.elementTypes) types.add(type);
    }
  }
  expect(types.size).toBe(1 + 7 * ORDERS.length);
});

test('MSH 3 is refused by name, and the advice works', async (context) => {
  const file = await gmsh(context, `${SQUARE} Mesh 2; ${save('3-0')}`);
  const advice = 'old.msh -save -format msh41 -o new.msh';
  expect(() => readGmsh(file('3-0.msh'))).toThrow(`MSH 3.0 is not supported. Convert it: gmsh ${advice}`);
  const cwd = makeFolder(scratch, { 'old.msh': file('3-0.msh') });
  await succeed('gmsh', advice.split(' '), { cwd, env: { HOME: cwd } });
  expectSquare(readGmsh(readFileSync(join(cwd, 'new.msh'))));
});

test.for([false, true])('Gmsh reads a mesh that counts from 0, with binary %s', async (binary, context) => {
  const mesh = readGmsh(reference('../files/node-id-zero.msh').toString().replace('\n1 2 2 7', '\n0 2 2 7'));
  const files = { 'zero.msh': writeGmsh(mesh, { binary }) };
  const file = await gmsh(context, `Merge "zero.msh"; ${save('2.2-0')}`, files);
  expect(layout(readGmsh(file('2.2-0.msh')))).toEqual(layout(mesh));
});

/** For each field, its values at each element's place. */
const fieldsByPlace = (mesh) =>
  mesh.elementData.map(({ elementIds, values, ...field }) => ({
    ...field,
    rows: Array.from(elementIds, (id, row) => {
      const place = places(mesh, [mesh.elementIds.indexOf(id)]);
      return `${place} ${values.subarray(row * field.components, (row + 1) * field.components)}`;
    }).sort(),
  }));

test.for([
  [false, false],
  [true, false],
  [false, true],
  [true, true],
])('Gmsh reads our mesh and data: binary %s, fields apart %s', async ([binary, isApart], context) => {
  const mesh = readGmsh(reference('plate_data_v22_ascii.msh'));
  const files = {
    'mesh.msh': writeGmsh(mesh, { binary, elementData: isApart ? [] : undefined }),
    'fields.msh': writeGmshFields(mesh.elementData, { binary }),
  };
  const views = FORMATS.slice(1).map((format) => {
    const saves = [0, 1].map((view) => `Save View[${view}] "${view}-${format}.msh";`);
    return `${save(format)} ${saves.join(' ')}`;
  });
  const file = await gmsh(
    context,
    `Merge "mesh.msh"; ${isApart ? 'Merge "fields.msh";' : ''} ${views.join('\n')}`,
    files,
  );
  for (const format of FORMATS.slice(1)) {
    const again = readGmsh(file(`${format}.msh`));
    expect(again.physicalGroups).toEqual(mesh.physicalGroups);
    expect(layout(again)).toEqual(layout(mesh));
    const fields = [0, 1].flatMap((view) => fieldsByPlace(readGmsh(file(`${view}-${format}.msh`))));
    expect(fields).toEqual(fieldsByPlace(mesh));
  }
});

test.for([false, true])(
  'Gmsh reads our overlapping groups and longest name: binary %s',
  async (binary, context) => {
    const original = await gmsh(context, `${SQUARE} Mesh 2; ${save('4.1-1')}`);
    const mesh = readGmsh(original('4.1-1.msh'));
    const name = 'é'.repeat(125);
    const elementData = [{ name, elementIds: mesh.elementIds, values: mesh.elementIds.map((id) => id / 3) }];
    const script = `Merge "ours.msh"; ${save('4.1-1')} Save View[0] "view.msh";`;
    const file = await gmsh(context, script, { 'ours.msh': writeGmsh(mesh, { binary, elementData }) });
    // Gmsh keeps the repeated rows of MSH 2 as elements, from its own files too, so compare without repeats.
    const shapes = (of) =>
      of.physicalGroups.map((group) => [
        group,
        new Set(Array.from(of.elementsIn(group), (i) => `${pointsOf(of, i)}`)),
      ]);
    const again = readGmsh(file('4.1-1.msh'));
    expect(again.physicalGroups).toEqual(mesh.physicalGroups);
    expect(shapes(again)).toEqual(shapes(mesh));
    expect(readGmsh(file('view.msh')).elementData).toMatchObject(elementData);
  },
);

test("data that Gmsh writes for elements in two groups lands on the mesh's own ids", async (context) => {
  const view = 'Plugin(NewView).Type = "ElementData"; Plugin(NewView).Value = 7; Plugin(NewView).Run;';
  const file = await gmsh(
    context,
    `${SQUARE} Mesh 2; ${view} Mesh.MshFileVersion = 2.2; Save View[0] "view.msh";`,
  );
  const mesh = readGmsh(file('view.msh'));
  const ids = new Set(mesh.elementData[0].elementIds);
  expect([...mesh.elementsIn('all rock')].filter((i) => ids.has(mesh.elementIds[i]))).toHaveLength(32);
});
