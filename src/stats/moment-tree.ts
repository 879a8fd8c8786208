import { LEAF_SIZE, leafMoments } from './leaf.js';
import { type Moments, NO_MOMENTS, mergeMoments } from './moments.js';

/** A complete subtree: `size` is LEAF_SIZE times a power of two, and `start` is a multiple of it. */
export interface Subtree {
  start: number;
  size: number;
  moments: Moments;
}

/** A leaf is usually opened just after one is closed, and allocating it takes longer than summing it. */
const spareLeaves: Float64Array[] = [];
const NO_VALUES: Float64Array = /* @__PURE__ */ new Float64Array(0);

/**
 * Reduces samples along one binary tree over their indices. Pieces may arrive in any order and any size,
 * and the answer has the same bits.
 */
export class MomentTree {
  readonly #subtrees = new Map<number, Subtree>();
  readonly #openLeaves = new Map<number, { values: Float64Array; filled: number }>();

  addValues(start: number, values: Float64Array): void {
    for (let used = 0; used < values.length;) {
      const position = (start + used) % LEAF_SIZE;
      const piece = values.subarray(used, used + LEAF_SIZE - position);
      const leafStart = start + used - position;
      if (piece.length === LEAF_SIZE) this.#addLeaf(leafStart, piece);
      else this.#addPiece(leafStart, position, piece);
      used += piece.length;
    }
  }

  addSubtree({ start, size, moments }: Subtree): void {
    for (; ; size *= 2) {
      const isLeft = (start / size) % 2 === 0;
      const sibling = this.#subtrees.get(isLeft ? start + size : start - size);
      if (sibling?.size !== size) break;
      this.#subtrees.delete(sibling.start);
      moments = isLeft ? mergeMoments(moments, sibling.moments) : mergeMoments(sibling.moments, moments);
      start = Math.min(start, sibling.start);
    }
    this.#subtrees.set(start, { start, size, moments });
  }

  /** The complete subtrees so far, in order. */
  subtrees(): Subtree[] {
    return [...this.#subtrees.values()].sort((a, b) => a.start - b.start);
  }

  /** The moments of all samples, which must run from index 0 without a gap. */
  total(): Moments {
    const parts = this.subtrees().map((subtree) => subtree.moments);
    for (const [start, { values, filled }] of this.#openLeaves) {
      parts.push(leafMoments(values.subarray(0, filled), start));
    }
    return parts.reduceRight((right, left) => mergeMoments(left, right), NO_MOMENTS);
  }

  #addLeaf(start: number, values: Float64Array): void {
    this.addSubtree({ start, size: LEAF_SIZE, moments: leafMoments(values, start) });
  }

  #addPiece(leafStart: number, position: number, piece: Float64Array): void {
    const leaf = this.#openLeaves.get(leafStart) ?? { values: spareLeaves.pop() ?? NO_VALUES, filled: 0 };
    this.#openLeaves.set(leafStart, leaf);
    // Grown as needed, since there may be a million trees with a few samples each.
    if (leaf.values.length < position + piece.length) {
      const held = leaf.values;
      leaf.values = new Float64Array(Math.min(LEAF_SIZE, 2 * (position + piece.length)));
      leaf.values.set(held);
    }
    leaf.values.set(piece, position);
    leaf.filled += piece.length;
    if (leaf.filled < LEAF_SIZE) return;
    this.#openLeaves.delete(leafStart);
    this.#addLeaf(leafStart, leaf.values);
    if (spareLeaves.length === 0) spareLeaves.push(leaf.values);
  }
}
