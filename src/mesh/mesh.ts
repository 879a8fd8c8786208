import { describe, suggestion } from '../support/check.js';
import { ELEMENT_TYPES } from './gmsh/element-types.js';

/** One of a mesh's physical groups: a set of elements, such as a material or a boundary. */
export interface PhysicalGroup {
  /** The dimension of its elements, from 0 to 3. */
  readonly dim: number;
  /** Its number in the file. Each dimension has its own numbers. */
  readonly tag: number;
  /** Its name. Empty if the file gives none. */
  readonly name: string;
}

/** The values of one field on a mesh's elements at one time, as in a file's `$ElementData` section. */
export interface ElementData {
  /** The field's name. */
  readonly name: string;
  /** The time that the values belong to. */
  readonly time: number;
  /** The number of that time step. */
  readonly step: number;
  /** How many values each element has: 1 for a scalar, 3 for a vector, 9 for a tensor. */
  readonly components: number;
  /** The ids of the elements that have values. */
  readonly elementIds: Float64Array;
  /** A row of `components` values for each of `elementIds`. */
  readonly values: Float64Array;
}

/** The elements from `start` up to `end` are each in all of these groups. */
export interface Overlap {
  start: number;
  end: number;
  tags: readonly number[];
}

export type MeshParts = Omit<Mesh, 'nodeCount' | 'elementCount' | 'dimension' | 'centres' | 'elementsIn'>;

/**
 * An unstructured mesh, from {@link readGmsh}. An id is the file's own label for a node or an element, and
 * a position counts from 0 in these arrays.
 */
export class Mesh {
  /** How many nodes it has. */
  readonly nodeCount: number;
  /** How many elements it has, of all dimensions, with those of boundaries. */
  readonly elementCount: number;
  /** The highest dimension of any element. */
  readonly dimension: number;
  /** The version of the file's format, such as `'2.2'`. */
  declare readonly version: string;
  /** The id of each node. */
  declare readonly nodeIds: Float64Array;
  /** The x, y and z of each node, one node after another. */
  declare readonly coordinates: Float64Array;
  /** The id of each element. */
  declare readonly elementIds: Float64Array;
  /** Each element's type, by Gmsh's numbers: 1 is a line, 2 a triangle, 3 a quadrangle, 4 a tetrahedron… */
  declare readonly elementTypes: Uint8Array;
  /** The dimension of each element, from 0 to 3. */
  declare readonly elementDimensions: Uint8Array;
  /** The positions of every element's nodes, one element after another, in Gmsh's order. */
  declare readonly elementNodes: Uint32Array;
  /**
   * Where each element's nodes lie in `elementNodes`: those of element i run from `elementOffsets[i]` up to
   * `elementOffsets[i + 1]`.
   */
  declare readonly elementOffsets: Uint32Array;
  /** Each element's physical tag: the first if it has several, and 0 if none. */
  declare readonly regions: Int32Array;
  /** The physical groups, in order of dimension and then tag. */
  declare readonly physicalGroups: readonly PhysicalGroup[];
  /** The fields in the file, one for each `$ElementData` section. */
  declare readonly elementData: readonly ElementData[];
  /** The sections that `skipDamagedData` left out, and why. Absent if there are none. */
  declare readonly warnings?: readonly string[];
  /** @internal In order of position. */
  declare readonly overlaps: readonly Overlap[];
  #centres: Float64Array | undefined;

  /** @internal */
  constructor(parts: MeshParts) {
    this.nodeCount = parts.nodeIds.length;
    this.elementCount = parts.elementIds.length;
    this.dimension = [3, 2, 1].find((dim) => parts.elementDimensions.includes(dim)) ?? 0;
    Object.assign(this, parts);
  }

  /** The x, y and z of each element's centre: the mean of its corner nodes. */
  get centres(): Float64Array {
    return (this.#centres ??= findCentres(this));
  }

  /**
   * Returns the positions of a physical group's elements, in rising order. A name stands for every group
   * that has it. Throws `RangeError` if there is no such group.
   */
  elementsIn(group: string | Pick<PhysicalGroup, 'dim' | 'tag'>): Uint32Array {
    const { elementCount, elementDimensions, regions } = this;
    const isMember = new Uint8Array(elementCount);
    for (const { dim, tag } of findGroups(this.physicalGroups, group)) {
      for (let i = 0; i < elementCount; i++) {
        if (regions[i] === tag && elementDimensions[i] === dim) isMember[i] = 1;
      }
      for (const { start, end, tags } of this.overlaps) {
        if (!tags.includes(tag)) continue;
        for (let i = start; i < end; i++) if (elementDimensions[i] === dim) isMember[i] = 1;
      }
    }
    const positions = new Uint32Array(elementCount);
    let count = 0;
    for (let i = 0; i < elementCount; i++) if (isMember[i]) positions[count++] = i;
    return positions.slice(0, count);
  }
}

function findGroups(
  groups: readonly PhysicalGroup[],
  wanted: string | Pick<PhysicalGroup, 'dim' | 'tag'>,
): PhysicalGroup[] {
  if (typeof wanted === 'string') {
    const named = groups.filter(({ name }) => name !== '');
    const found = named.filter(({ name }) => name === wanted);
    if (found.length > 0) return found;
    const names = named.map(({ name }) => name);
    const listed = names.slice(0, 20).map(describe).join(', ') + (names.length > 20 ? '…' : '');
    const known = names.length > 0 ? `It has ${listed}.` : 'It names none.';
    throw new RangeError(
      `The mesh has no physical group ${describe(wanted)}.${suggestion(wanted, names)} ${known}`,
    );
  }
  if (typeof wanted?.dim !== 'number' || typeof wanted.tag !== 'number') {
    throw new TypeError(`group must be a name or { dim, tag }; got ${describe(wanted)}.`);
  }
  const found = groups.filter(({ dim, tag }) => dim === wanted.dim && tag === wanted.tag);
  if (found.length > 0) return found;
  throw new RangeError(`The mesh has no physical group of dimension ${wanted.dim} with tag ${wanted.tag}.`);
}

function findCentres(mesh: Mesh): Float64Array {
  const { elementCount, elementTypes, elementNodes, elementOffsets, coordinates } = mesh;
  const centres = new Float64Array(3 * elementCount);
  for (let i = 0; i < elementCount; i++) {
    // Gmsh lists the corners first, at every order.
    const { corners } = ELEMENT_TYPES[elementTypes[i]]!;
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let k = 0; k < corners; k++) sum += coordinates[3 * elementNodes[elementOffsets[i] + k] + axis];
      centres[3 * i + axis] = sum / corners;
    }
  }
  return centres;
}
