import { exp } from '../../math/exp.js';
import { dot } from '../../math/linear-algebra.js';
import { forEachNode } from '../../math/lobatto.js';
import type { FamilyBasis } from '../bases/basis.js';
import type { Fit } from './problem.js';

/** The last index whose value is at most `limit`, short of the final one. */
function panelOf(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle;
    else high = middle;
  }
  return low;
}

/** A fitted density of t, from -1 to 1. */
export class Curve {
  readonly #basis: FamilyBasis;
  readonly #multipliers: Float64Array;
  readonly #logTotal: number;
  readonly #values: Float64Array;
  readonly #edges: readonly number[];
  /** The mass below each edge. */
  readonly #below = [0];

  constructor({ target: { basis }, multipliers, logTotal, edges }: Fit) {
    [this.#basis, this.#multipliers, this.#logTotal, this.#edges] = [basis, multipliers, logTotal, edges];
    this.#values = new Float64Array(basis.size);
    for (let i = 1; i < edges.length; i++) this.#below.push(this.#massBelow(edges[i], i - 1));
  }

  logPdf(t: number): number {
    this.#basis.fill(t, this.#values);
    return -dot(this.#multipliers, this.#values) - this.#logTotal;
  }

  cdf(t: number): number {
    return Math.min(1, this.#massBelow(t, panelOf(this.#edges, t)) / this.#total);
  }

  /** By Newton's method, with bisection wherever that would leave the bracket. */
  quantile(probability: number): number {
    const mass = probability * this.#total;
    const panel = panelOf(this.#below, mass);
    let [low, high] = [this.#edges[panel], this.#edges[panel + 1]];
    let t = (low + high) / 2;
    for (let step = 0; step < 200 && high - low > Number.EPSILON; step++) {
      const excess = this.#massBelow(t, panel) - mass;
      if (Math.abs(excess) <= 4 * Number.EPSILON * mass) break;
      if (excess > 0) high = t;
      else low = t;
      const next = t - excess / exp(this.logPdf(t));
      if (next === t) break;
      t = next > low && next < high ? next : (low + high) / 2;
    }
    return t;
  }

  get #total(): number {
    return this.#below[this.#below.length - 1];
  }

  #massBelow(t: number, panel: number): number {
    let sum = 0;
    forEachNode(this.#edges[panel], t, (node, weight) => (sum += weight * exp(this.logPdf(node))));
    return this.#below[panel] + sum;
  }
}
