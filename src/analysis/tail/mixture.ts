// A mixture of normals over the inputs' scores, and the weight of a point that is drawn from it.
import { exp } from '../../math/exp.js';
import { dot } from '../../math/linear-algebra.js';
import { log } from '../../math/log.js';
import type { Proposal } from './proposal.js';

export interface Component {
  centre: number[];
  scales: number[];
  /** Its chance, up to a common factor. */
  share: number;
}

/** The length of a proposal's tables. */
const MAX_COMPONENTS = 80;
/** A term that is smaller than the largest by e to this power adds nothing. */
const NEGLIGIBLE = 37;

export class Mixture {
  readonly components: readonly Component[];
  readonly proposal: Proposal;
  readonly #size: number;
  readonly #inverseScales: Float64Array;
  /** For each component, the log of its share minus the logs of its scales. */
  readonly #logs: number[];
  readonly #terms: Float64Array;

  constructor(components: readonly Component[]) {
    const total = components.reduce((sum, { share }) => sum + share, 0);
    const size = (this.#size = components[0].centre.length);
    const upTo = new Float64Array(MAX_COMPONENTS).fill(2);
    const [centres, scales] = [0, 1].map((fill) => new Float64Array(MAX_COMPONENTS * size).fill(fill));
    components.forEach((component, k) => {
      if (k < components.length - 1) upTo[k] = (upTo[k - 1] ?? 0) + component.share / total;
      centres.set(component.centre, k * size);
      scales.set(component.scales, k * size);
    });
    this.components = components;
    this.proposal = { upTo, centres, scales };
    this.#inverseScales = scales.map((scale) => 1 / scale);
    this.#logs = components.map((each) =>
      each.scales.reduce((sum, scale) => sum - log(scale), log(each.share / total)),
    );
    this.#terms = new Float64Array(components.length);
  }

  /**
   * The log of the standard normal's density over the mixture's. `parts` gets each component's part of the mixture's.
   */
  logWeight(point: readonly number[], parts?: Float64Array): number {
    const [size, terms, inverses, { centres }] = [
      this.#size,
      this.#terms,
      this.#inverseScales,
      this.proposal,
    ];
    let peak = -Infinity;
    for (let k = 0; k < terms.length; k++) {
      let distance = 0;
      for (let j = 0; j < size; j++) {
        const gap = (point[j] - centres[k * size + j]) * inverses[k * size + j];
        distance += gap * gap;
      }
      terms[k] = this.#logs[k] - distance / 2;
      if (terms[k] > peak) peak = terms[k];
    }
    let sum = 0;
    for (let k = 0; k < terms.length; k++)
      sum += terms[k] = terms[k] > peak - NEGLIGIBLE ? exp(terms[k] - peak) : 0;
    for (let k = 0; parts && k < terms.length; k++) parts[k] = terms[k] / sum;
    return -dot(point, point) / 2 - peak - log(sum);
  }
}

export function squaredDistance(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}
