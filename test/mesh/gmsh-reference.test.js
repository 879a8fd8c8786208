// The files in test/reference/gmsh were written by Gmsh 4.8.4, and expected.json holds what Gmsh says of them.
import { describe, expect, test } from 'vitest';
import { readGmsh, writeGmsh, writeGmshFields } from '../../src/mesh/index.ts';
import { contents, EXPECTED, pointsOf, reference, sum } from './gmsh-support.js';

const minus = (a, b) => a.map((x, k) => x - b[k]);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const range = (values) => [Math.min(...values), Math.max(...values)];
const column = (values, k, width) => values.filter((_, i) => i % width === k);

/** The length, area or volume of a first-order element. */
function measure(mesh, i) {
  const [origin, ...others] = pointsOf(mesh, i);
  const [u, v, w] = others.map((point) => minus(point, origin));
  return {
    15: () => 0,
    1: () => Math.hypot(...u),
    2: () => Math.hypot(...cross(u, v)) / 2,
    3: () => Math.hypot(...cross(v, minus(w, u))) / 2,
    4: () => sum(cross(u, v).map((x, k) => x * w[k])) / 6,
  }[mesh.elementTypes[i]]();
}

describe.each(Object.entries(EXPECTED))('%s', (file, expected) => {
  const mesh = readGmsh(reference(file));
  const total = (positions) => sum(Array.from(positions, (i) => measure(mesh, i)));

  test('has the nodes and elements that Gmsh finds', () => {
    const byType = {};
    for (const type of mesh.elementTypes) byType[type] = (byType[type] ?? 0) + 1;
    const extents = [0, 1, 2].map((axis) => range(column(mesh.coordinates, axis, 3)));
    expect(expected).toMatchObject({
      version: mesh.version,
      dimension: mesh.dimension,
      n_nodes: mesh.nodeCount,
      n_elements: mesh.elementCount,
      node_id_range: range(mesh.nodeIds),
      element_id_range: range(mesh.elementIds),
      bounding_box: [0, 1].map((side) => extents.map((extent) => extent[side])),
    });
    expect(byType).toEqual(expected.elements_by_type);
    const bulk = [...mesh.regions.keys()].filter((i) => mesh.elementDimensions[i] === mesh.dimension);
    expect(total(bulk)).toBeCloseTo(expected.total_measure, 10);
  });

  test('has its groups', () => {
    expect(mesh.physicalGroups).toEqual(
      expected.physical_groups.map(({ dim, tag, name }) => ({ dim, tag, name: name ?? '' })),
    );
    for (const { dim, tag, name, n_elements, measure } of expected.physical_groups) {
      const members = mesh.elementsIn(name ?? { dim, tag });
      expect(Array.from(members, (i) => mesh.regions[i])).toEqual(Array(n_elements).fill(tag));
      expect(total(members)).toBeCloseTo(measure, 10);
    }
  });

  test('has its element data', () => {
    const found = mesh.elementData.map(({ name, step, time, components, elementIds, values }) => ({
      name,
      step,
      time,
      n_components: components,
      n_rows: elementIds.length,
      first: { element: elementIds[0], values: [...values.subarray(0, components)] },
      component_sums: Array.from({ length: components }, (_, k) =>
        Number(sum(column(values, k, components)).toPrecision(12)),
      ),
    }));
    expect(found).toEqual(expected.element_data ?? []);
  });

  test.each([false, true])('is unchanged by writing and reading, binary %s', (binary) => {
    const bytes = writeGmsh(mesh, { binary });
    expect(contents(readGmsh(bytes))).toEqual(contents(mesh));
    expect(writeGmsh(readGmsh(bytes), { binary })).toEqual(bytes);
  });
});

test("the centres of the block's tetrahedra, weighted by volume, give each layer's centroid", () => {
  const mesh = readGmsh(reference('block_v41_binary.msh'));
  for (const [name, volume, centroid] of [
    ['granite', 2, [0.5, 1, 0.5]],
    ['weathered layer', 1, [0.5, 1, 1.25]],
  ]) {
    centroid.forEach((expected, axis) => {
      const moments = Array.from(mesh.elementsIn(name), (i) => measure(mesh, i) * mesh.centres[3 * i + axis]);
      expect(sum(moments) / volume).toBeCloseTo(expected, 12);
    });
  }
});

test.each([false, true])('fields alone are read back, binary %s', (binary) => {
  const { elementData } = readGmsh(reference('plate_data_v22_ascii.msh'));
  const read = readGmsh(writeGmshFields(elementData, { binary }));
  expect(read).toMatchObject({ nodeCount: 0, elementCount: 0, physicalGroups: [], elementData });
});
