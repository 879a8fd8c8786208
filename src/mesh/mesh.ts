import { describe, suggestion } from '../support/check.js';
import { ELEMENT_TYPES } from './gmsh/element-types.js';

/** Tags are numbered separately in each dimension. */
export interface PhysicalGroup {
  readonly dim: number;
  readonly tag: number;
  /** Empty if the file gives none. */
  readonly name: string;
}

/** One field at one time: a row of `components` values for each of `elementIds`. */
export interface ElementData {
  readonly name: string;
  readonly time: number;
  readonly step: number;
  readonly components: number;
  readonly elementIds: Float64Array;
  readonly values: Float64Array;
}

/** The elements from `start` up to `end` are each in all of these groups. */
export interface Overlap {
  start: number;
  end: number;
  tags: readonly number[];
}

export type MeshParts = Omit<Mesh, 'nodeCount' | 'elementCount' | 'dimension' | 'centres' | 'elementsIn'>;

/** An unstructured mesh. Ids are the file's own labels; positions count from 0 in these arrays. */
export class Mesh {
  readonly nodeCount: number;
  readonly elementCount: number;
  /** The highest dimension of any element. */
  readonly dimension: number;
  /** Of the file's format, such as `'2.2'`. */
  declare readonly version: string;
  declare readonly nodeIds: Float64Array;
  /** x, y and z of each node. */
  declare readonly coordinates: Float64Array;
  declare readonly elementIds: Float64Array;
  /** Gmsh's type numbers: 1 is a line, 2 a triangle, 4 a tetrahedron… */
  declare readonly elementTypes: Uint8Array;
  declare readonly elementDimensions: Uint8Array;
  /** Node positions. Element i has those from `elementOffsets[i]` up to `elementOffsets[i + 1]`. */
  declare readonly elementNodes: Uint32Array;
  declare readonly elementOffsets: Uint32Array;
  /** Each element's physical tag: the first if it has several, and 0 if none. */
  declare readonly regions: Int32Array;
  /** In order of dimension, then tag. */
  declare readonly physicalGroups: readonly PhysicalGroup[];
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

  /** x, y and z of each element: the mean of its corner nodes. */
  get centres(): Float64Array {
    return (this.#centres ??= findCentres(this));
  }

  /** The positions of a group's elements, in rising order. A name stands for every group that bears it. */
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
