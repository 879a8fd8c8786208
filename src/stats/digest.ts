// What a worker makes of a column that the run keeps, to spare the calling thread.
import { MomentTree, type Subtree } from './moment-tree.js';
import { RankIndex, type Sieve, type Sifted } from './rank-index.js';

export interface Digest {
  readonly subtrees: readonly Subtree[];
  readonly sifted?: Sifted;
}

/** The values must be whole leaves. */
export function digestOf(start: number, values: Float64Array, sieve: Sieve | null): Digest {
  const tree = new MomentTree();
  tree.addValues(start, values);
  const index = sieve && new RankIndex(sieve, values.length);
  index?.add(values);
  return { subtrees: tree.subtrees(), sifted: index?.sifted };
}
