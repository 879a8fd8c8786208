import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const referencePath = (name) => fileURLToPath(new URL(`../reference/gmsh/${name}`, import.meta.url));
export const reference = (name) => readFileSync(referencePath(name));
export const EXPECTED = JSON.parse(reference('expected.json')).files;

export const nodesOf = (mesh, i) => [
  ...mesh.elementNodes.subarray(mesh.elementOffsets[i], mesh.elementOffsets[i + 1]),
];
export const pointsOf = (mesh, i) =>
  nodesOf(mesh, i).map((node) => [...mesh.coordinates.subarray(3 * node, 3 * node + 3)]);
export const sum = (values) => values.reduce((a, b) => a + b, 0);

/** All that a mesh holds, but for the version of its file. */
export const contents = (mesh) => ({
  ...mesh,
  version: undefined,
  members: mesh.physicalGroups.map((group) => mesh.elementsIn(group)),
});
