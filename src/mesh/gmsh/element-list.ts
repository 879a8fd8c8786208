import type { Overlap } from '../mesh.js';
import { ELEMENT_TYPES, type ElementType } from './element-types.js';
import type { IdIndex } from './id-index.js';
import type { Scanner } from './scanner.js';

/** The elements of a file, as they are read. */
export class ElementList {
  count = 0;
  readonly ids: Float64Array;
  readonly types: Uint8Array;
  readonly dimensions: Uint8Array;
  readonly regions: Int32Array;
  readonly offsets: Uint32Array;
  nodes: Uint32Array;
  readonly overlaps: Overlap[] = [];
  readonly usedTags = [0, 1, 2, 3].map(() => new Set<number>());

  constructor(
    private readonly scanner: Scanner,
    private readonly nodeIndex: IdIndex,
    capacity: number,
  ) {
    this.ids = new Float64Array(capacity);
    this.types = new Uint8Array(capacity);
    this.dimensions = new Uint8Array(capacity);
    this.regions = new Int32Array(capacity);
    this.offsets = new Uint32Array(capacity + 1);
    this.nodes = new Uint32Array(4 * capacity);
  }

  describeType(type: number): ElementType {
    return ELEMENT_TYPES[type] ?? this.scanner.fail(`element type ${type} is not supported`);
  }

  /** Adds an element, and reads its nodes, which end the row. */
  read(id: number, type: number, region: number): void {
    const { scanner, nodeIndex, count } = this;
    const { dim, nodes: length } = this.describeType(type);
    const start = this.offsets[count];
    const nodes = this.reserve(start + length);
    for (let k = start; k < start + length; k++) {
      const nodeId = scanner.size('a node id');
      const position = nodeIndex.positionOf(nodeId);
      if (position < 0) scanner.fail(`element ${id} uses node ${nodeId}, which the file does not have`);
      nodes[k] = position;
    }
    scanner.endRow();
    this.ids[count] = id;
    this.types[count] = type;
    this.dimensions[count] = dim;
    this.regions[count] = region;
    this.offsets[++this.count] = start + length;
  }

  /** Adds a block of MSH 4.1, whose rows are an id and its nodes. */
  readBlock(rows: number, type: number, region: number): void {
    const { scanner, count: first } = this;
    const { dim, nodes: length } = this.describeType(type);
    scanner.checkRoom(rows, 'elements', 1 + length);
    this.reserve(this.offsets[first] + rows * length);
    scanner.copyRows(rows, 1 + length, ({ words }, _, offered) => this.copyRows(words, offered, length));
    this.types.fill(type, first, this.count);
    this.dimensions.fill(dim, first, this.count);
    if (region !== 0) this.regions.fill(region, first, this.count);
    while (this.count < first + rows) this.read(scanner.size('an element id'), type, region);
  }

  /** Whether the last two elements have the same type and nodes. A group may reverse the nodes' order. */
  endsWithTwins(): boolean {
    const { count, types, offsets, nodes } = this;
    if (count < 2 || types[count - 1] !== types[count - 2]) return false;
    const [first, second, end] = [offsets[count - 2], offsets[count - 1], offsets[count]];
    let same = 0;
    while (second + same < end && nodes[first + same] === nodes[second + same]) same++;
    if (second + same === end) return true;
    const sorted = nodes.slice(first, second).sort();
    return nodes
      .slice(second, end)
      .sort()
      .every((node, k) => node === sorted[k]);
  }

  /** Puts the elements from `start` up to `end` in several groups. */
  addOverlap(start: number, end: number, tags: number[]): void {
    const last = this.overlaps.at(-1);
    const continues =
      last?.end === start &&
      (last.tags === tags ||
        (last.tags.length === tags.length && last.tags.every((tag, i) => tag === tags[i])));
    if (continues) last.end = end;
    else if (end > start) this.overlaps.push({ start, end, tags });
  }

  private reserve(length: number): Uint32Array {
    if (length > this.nodes.length) {
      const grown = new Uint32Array(Math.max(length, 2 * this.nodes.length));
      grown.set(this.nodes.subarray(0, this.offsets[this.count]));
      this.nodes = grown;
    }
    return this.nodes;
  }

  /** Declines rows with an id above 2³¹ − 1 or an unknown node. `| 0` spares the engine its overflow checks. */
  private copyRows(words: Int32Array, rows: number, length: number): boolean {
    const { ids, offsets, nodes, count, nodeIndex } = this;
    const start = offsets[count] | 0;
    let highHalves = 0;
    let signs = 0;
    let next = start;
    // Where ids count from 1, as Gmsh's do, this loop finds the positions too.
    const shift = nodeIndex.countsFromOne ? 1 : 0;
    const last = nodeIndex.countsFromOne ? (nodeIndex.count - 1) | 0 : 0x7fffffff;
    for (let row = count | 0, at = 0; row < count + rows; row++) {
      const id = words[at];
      ids[row] = id;
      signs |= id;
      highHalves |= words[(at + 1) | 0];
      at = (at + 2) | 0;
      for (const end = (next + length) | 0; next < end; next++, at = (at + 2) | 0) {
        const node = (words[at] - shift) | 0;
        signs |= node | (last - node);
        highHalves |= words[(at + 1) | 0];
        nodes[next] = node;
      }
      offsets[row + 1] = next;
    }
    if (shift === 0) for (let k = start; k < next; k++) signs |= nodes[k] = nodeIndex.positionOf(nodes[k]);
    if (highHalves !== 0 || signs < 0) return false;
    this.count += rows;
    return true;
  }
}
