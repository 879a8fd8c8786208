// Gmsh's Lagrange elements. The type numbers are those of its manual and of GmshDefines.h.

export interface ElementType {
  dim: number;
  corners: number;
  nodes: number;
}

interface Shape {
  dim: number;
  edges: number;
  /** The nodes of a complete element that has n along each edge. */
  nodes: (n: number) => number;
  /** Type numbers, from order 1. */
  complete: number[];
  /** From order 2. These have nodes on their edges only. */
  incomplete: number[];
}

const SHAPES: Shape[] = [
  { dim: 0, edges: 0, nodes: () => 1, complete: [15], incomplete: [] },
  { dim: 1, edges: 1, nodes: (n) => n, complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], incomplete: [] },
  // Triangles and quadrangles.
  {
    dim: 2,
    edges: 3,
    nodes: (n) => (n * (n + 1)) / 2,
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    incomplete: [9, 20, 22, 24, 52, 53, 54, 55, 56],
  },
  {
    dim: 2,
    edges: 4,
    nodes: (n) => n * n,
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    incomplete: [16, 39, 40, 41, 57, 58, 59, 60, 61],
  },
  // Tetrahedra, hexahedra, prisms and pyramids.
  {
    dim: 3,
    edges: 6,
    nodes: (n) => (n * (n + 1) * (n + 2)) / 6,
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    incomplete: [11, 137, 32, 33, 79, 80, 81, 82, 83],
  },
  {
    dim: 3,
    edges: 12,
    nodes: (n) => n * n * n,
    complete: [5, 12, 92, 93, 94, 95, 96, 97, 98],
    incomplete: [17, 99, 100, 101, 102, 103, 104, 105],
  },
  {
    dim: 3,
    edges: 9,
    nodes: (n) => (n * n * (n + 1)) / 2,
    complete: [6, 13, 90, 91, 106, 107, 108, 109, 110],
    incomplete: [18, 111, 112, 113, 114, 115, 116, 117],
  },
  {
    dim: 3,
    edges: 8,
    nodes: (n) => (n * (n + 1) * (2 * n + 1)) / 6,
    complete: [7, 14, 118, 119, 120, 121, 122, 123, 124],
    incomplete: [19, 125, 126, 127, 128, 129, 130, 131],
  },
];

function listTypes(): (ElementType | undefined)[] {
  const types: (ElementType | undefined)[] = [];
  for (const { dim, edges, nodes, complete, incomplete } of SHAPES) {
    const corners = nodes(2);
    complete.forEach((type, i) => (types[type] = { dim, corners, nodes: nodes(i + 2) }));
    incomplete.forEach((type, i) => (types[type] = { dim, corners, nodes: corners + edges * (i + 1) }));
  }
  return types;
}

/** By type number. */
export const ELEMENT_TYPES = /* @__PURE__ */ listTypes();
