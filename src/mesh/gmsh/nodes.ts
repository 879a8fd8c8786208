import { openBlocks } from './blocks.js';
import { type IdIndex, indexIds } from './id-index.js';
import type { Scanner } from './scanner.js';

export interface Nodes {
  ids: Float64Array;
  coordinates: Float64Array;
  index: IdIndex;
}

/** MSH 1 and 2: a row for each node. */
export function readNodeRows(scanner: Scanner): Nodes {
  const { mark: start, section } = scanner;
  const count = scanner.count('nodes', 4);
  const [ids, coordinates] = [new Float64Array(count), new Float64Array(3 * count)];
  scanner.beginData();
  for (let i = 0; i < count; i++) {
    ids[i] = scanner.size('a node id');
    readPoint(scanner, coordinates, i);
    // MSH 1 has no heading of its own for parametric nodes.
    if (section === '$ParametricNodes' || (section === '$NOD' && !scanner.isAtLineEnd())) {
      const dim = scanner.dimension();
      scanner.int('an entity tag');
      skipParameters(scanner, dim === 3 ? 0 : dim);
    }
    scanner.endRow();
  }
  return { ids, coordinates, index: indexIds(scanner, ids, 'nodes', start) };
}

/** MSH 4.1: for each entity, its nodes' ids and then their coordinates. */
export function readNodeBlocks(scanner: Scanner): Nodes {
  const start = scanner.mark;
  const { total, forEachBlock } = openBlocks(scanner, 'nodes', 4);
  const [ids, coordinates] = [new Float64Array(total), new Float64Array(3 * total)];
  forEachBlock(({ dim, kind, first, count }) => {
    if (kind !== 0 && kind !== 1) scanner.fail(`the parametric flag must be 0 or 1, but is ${kind}`);
    for (let i = first; i < first + count; i++) ids[i] = scanner.size('a node id');
    for (let i = first; i < first + count; i++) {
      readPoint(scanner, coordinates, i);
      skipParameters(scanner, kind * dim);
      scanner.endRow();
    }
  });
  return { ids, coordinates, index: indexIds(scanner, ids, 'nodes', start) };
}

function readPoint(scanner: Scanner, coordinates: Float64Array, position: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const value = scanner.double('a coordinate');
    if (!Number.isFinite(value)) scanner.fail(`a coordinate is ${value}`);
    coordinates[3 * position + axis] = value;
  }
}

function skipParameters(scanner: Scanner, count: number): void {
  for (let i = 0; i < count; i++) scanner.double('a parametric coordinate');
}
