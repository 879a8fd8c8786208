import type { MeshParts } from '../mesh.js';
import { openBlocks } from './blocks.js';
import { ElementList } from './element-list.js';
import type { Entities } from './entities.js';
import { type IdIndex, indexIds } from './id-index.js';
import type { Scanner } from './scanner.js';

export interface Elements {
  parts: Omit<
    MeshParts,
    'version' | 'nodeIds' | 'coordinates' | 'physicalGroups' | 'elementData' | 'warnings'
  >;
  /** The physical tags that occur in each dimension. */
  usedTags: Set<number>[];
  /** The ids of repeats that were merged away, and of the elements that they repeat. */
  repeatIds: number[];
  originalIds: number[];
}

/** MSH 1 and 2. An element in several groups has consecutive rows, each with its own id; they become one element. */
export function readElementRows(scanner: Scanner, nodeIndex: IdIndex): Elements {
  const start = scanner.mark;
  const isVersion1 = scanner.section === '$ELM';
  const total = scanner.count('elements', scanner.isBinaryFile ? 2 : 4);
  const list = new ElementList(scanner, nodeIndex, total);
  const [repeatIds, originalIds]: number[][] = [[], []];
  let [type, tagCount, leftInBlock, lastType, lastEntity] = [0, 2, 0, 0, 0];
  // The groups of the last element, once it has more than one.
  let groups: Set<number> | undefined;
  scanner.beginData();
  for (let row = 0; row < total; row++) {
    if (scanner.isBinaryFile) {
      while (leftInBlock === 0) {
        list.describeType((type = scanner.int('an element type')));
        leftInBlock = scanner.size('the number of elements');
        if (row + leftInBlock > total)
          scanner.fail(`the blocks hold more than the ${total} elements declared`);
        tagCount = scanner.size('the number of tags');
      }
      leftInBlock--;
    }
    const id = scanner.size('an element id');
    if (!scanner.isBinaryFile) {
      list.describeType((type = scanner.int('an element type')));
      if (!isVersion1) tagCount = scanner.size('the number of tags');
    }
    const region = tagCount > 0 ? Math.abs(scanner.int('a physical tag')) : 0;
    const entity = tagCount > 1 ? scanner.int('an entity tag') : 0;
    for (let k = 2; k < tagCount; k++) scanner.int('a tag');
    if (isVersion1 && scanner.size('the number of nodes') !== list.describeType(type).nodes) {
      scanner.fail(`an element of type ${type} must have ${list.describeType(type).nodes} nodes`);
    }
    list.read(id, type, region);

    const previous = list.count - 2;
    const lastRegion = previous < 0 ? 0 : list.regions[previous];
    if (region !== lastRegion || type !== lastType) list.usedTags[list.describeType(type).dim].add(region);
    const isNewGroup = region !== lastRegion && region !== 0 && lastRegion !== 0 && !groups?.has(region);
    if (isNewGroup && entity === lastEntity && list.endsWithTwins()) {
      list.count--;
      (groups ??= new Set([lastRegion])).add(region);
      repeatIds.push(id);
      originalIds.push(list.ids[previous]);
    } else if (groups) {
      list.addOverlap(previous, previous + 1, [...groups]);
      groups = undefined;
    }
    lastEntity = entity;
    lastType = type;
  }
  if (groups) list.addOverlap(list.count - 1, list.count, [...groups]);
  return { ...finish(scanner, list, start), repeatIds, originalIds };
}

/** MSH 4: a block for each entity and type. */
export function readElementBlocks(
  scanner: Scanner,
  nodeIndex: IdIndex,
  entities: Entities,
  version: string,
): Elements {
  const start = scanner.mark;
  const { total, forEachBlock } = openBlocks(scanner, 'elements', 2, version);
  const list = new ElementList(scanner, nodeIndex, total);
  const countBytes = scanner.sizeBytes;
  forEachBlock(({ dim, entity, kind: type, count }) => {
    const shape = list.describeType(type);
    if (shape.dim !== dim)
      scanner.fail(`element type ${type} has dimension ${shape.dim}, but its block has ${dim}`);
    const tags = entities.tagsOf(scanner, dim, entity);
    // In MSH 4.0 an id is narrower than a count.
    if (version === '4.0') scanner.sizeBytes = 4;
    if (tags) list.readBlock(count, type, tags[0] ?? 0);
    else for (let left = count * (1 + shape.nodes); left > 0; left--) scanner.size('an id');
    scanner.sizeBytes = countBytes;
    if (!tags) return;
    if (count > 0) for (const tag of tags) list.usedTags[dim].add(tag);
    if (tags.length > 1) list.addOverlap(list.count - count, list.count, tags);
  });
  return finish(scanner, list, start);
}

function trim<T extends { length: number; slice(start: number, end: number): T }>(
  array: T,
  length: number,
): T {
  return array.length === length ? array : array.slice(0, length);
}

function finish(scanner: Scanner, list: ElementList, start: number): Elements {
  const { count } = list;
  const elementIds = trim(list.ids, count);
  indexIds(scanner, elementIds, 'elements', start);
  const parts = {
    elementIds,
    elementTypes: trim(list.types, count),
    elementDimensions: trim(list.dimensions, count),
    elementNodes: trim(list.nodes, list.offsets[count]),
    elementOffsets: trim(list.offsets, count + 1),
    regions: trim(list.regions, count),
    overlaps: list.overlaps,
  };
  return { parts, usedTags: list.usedTags, repeatIds: [], originalIds: [] };
}

/** What a file without a mesh has. */
export function noElements(scanner: Scanner, nodeIndex: IdIndex): Elements {
  return finish(scanner, new ElementList(scanner, nodeIndex, 0), 0);
}
