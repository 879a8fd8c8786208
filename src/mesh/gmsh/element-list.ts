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
    if (start + length > this.nodes.length) {
      const grown = new Uint32Array(2 * (start + length));
      grown.set(this.nodes);
      this.nodes = grown;
    }
    const { nodes } = this;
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
}
