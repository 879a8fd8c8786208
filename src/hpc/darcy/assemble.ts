// The stiffness matrix of −div(K grad h) = 0, for linear elements on lines, triangles or tetrahedra.
import type { Mesh } from '../../mesh/mesh.js';

export interface ElementMatrix {
  nodes: Uint32Array;
  /** Row by row. */
  entries: Float64Array;
}

const FACTORIALS = [1, 1, 2, 6];

export function nodesOf({ elementNodes, elementOffsets }: Mesh, element: number): Uint32Array {
  return elementNodes.subarray(elementOffsets[element], elementOffsets[element + 1]);
}

/** Gauss-Jordan without pivoting, which suits a positive definite matrix. */
function invert(matrix: number[][]): { inverse: number[][]; determinant: number } {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => +(i === j))]);
  let determinant = 1;
  for (let k = 0; k < rows.length; k++) {
    const pivot = rows[k][k];
    determinant *= pivot;
    rows[k] = rows[k].map((x) => x / pivot);
    for (const [i, row] of rows.entries()) if (i !== k) rows[i] = row.map((x, j) => x - row[k] * rows[k][j]);
  }
  return { inverse: rows.map((row) => row.slice(rows.length)), determinant };
}

/** With G the Gram matrix of the edges from node 0, the products of the other nodes' gradients are G⁻¹. */
export function elementMatrix(mesh: Mesh, element: number, conductivity: number): ElementMatrix {
  const { coordinates, dimension, elementIds } = mesh;
  const nodes = nodesOf(mesh, element);
  if (nodes.length !== dimension + 1)
    throw new Error(`Element ${elementIds[element]} is not a first-order line, triangle or tetrahedron.`);
  const edges = Array.from(nodes.subarray(1), (node) =>
    [0, 1, 2].map((axis) => coordinates[3 * node + axis] - coordinates[3 * nodes[0] + axis]),
  );
  const { inverse, determinant } = invert(
    edges.map((a) => edges.map((b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2])),
  );
  if (!(determinant > 0)) throw new Error(`Element ${elementIds[element]} is flat.`);
  const scale = (conductivity * Math.sqrt(determinant)) / FACTORIALS[dimension];
  const minusSum = (values: number[]): number => -values.reduce((a, b) => a + b);
  const rows = inverse.map((row) => [minusSum(row), ...row]);
  const first = rows[0].map((_, j) => minusSum(rows.map((row) => row[j])));
  return { nodes, entries: Float64Array.from([...first, ...rows.flat()], (x) => scale * x) };
}

export function multiply(elements: readonly ElementMatrix[], x: Float64Array): Float64Array {
  const product = new Float64Array(x.length);
  for (const { nodes, entries } of elements)
    for (let i = 0, at = 0; i < nodes.length; i++)
      for (let j = 0; j < nodes.length; j++) product[nodes[i]] += entries[at++] * x[nodes[j]];
  return product;
}
