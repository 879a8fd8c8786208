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

/** MSH 4: a block for each entity. In 4.0 it has a row for each node, and in 4.1 the ids and then the coordinates. */
export function readNodeBlocks(scanner: Scanner, version: string): Nodes {
  const start = scanner.mark;
  const { total, forEachBlock } = openBlocks(scanner, 'nodes', 4, version);
  const [ids, coordinates] = [new Float64Array(total), new Float64Array(3 * total)];
  forEachBlock(({ dim, kind, first, count }) => {
    if (kind !== 0 && kind !== 1) scanner.fail(`the parametric flag must be 0 or 1, but is ${kind}`);
    if (version === '4.0') {
      for (let i = first; i < first + count; i++) {
        ids[i] = scanner.size('a node id', 4);
        readPoint(scanner, coordinates, i);
        skipParameters(scanner, dim === 3 ? 0 : kind * dim);
        scanner.endRow();
      }
      return;
    }
    const copiedIds = scanner.copyRows(count, 1, ({ words }, done, rows) =>
      copyIds(words, rows, ids, first + done),
    );
    for (let i = first + copiedIds; i < first + count; i++) ids[i] = scanner.size('a node id');
    const copiedPoints = scanner.copyRows(kind * dim === 0 ? count : 0, 3, ({ doubles }, done, rows) => {
      coordinates.set(doubles.subarray(0, 3 * rows), 3 * (first + done));
      return areFinite(doubles, 3 * rows);
    });
    for (let i = first + copiedPoints; i < first + count; i++) {
      readPoint(scanner, coordinates, i);
      skipParameters(scanner, kind * dim);
      scanner.endRow();
    }
  });
  return { ids, coordinates, index: indexIds(scanner, ids, 'nodes', start) };
}

/** False if an id is above 2³² − 1. */
function copyIds(words: Int32Array, rows: number, ids: Float64Array, first: number): boolean {
  let highHalves = 0;
  for (let row = 0; row < rows; row++) {
    ids[first + row] = words[2 * row] >>> 0;
    highHalves |= words[2 * row + 1];
  }
  return highHalves === 0;
}

function areFinite(values: Float64Array, count: number): boolean {
  for (let i = 0; i < count; i++) if (!Number.isFinite(values[i])) return false;
  return true;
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
