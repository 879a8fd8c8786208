// Integrals of exp(-λ·φ) from -1 to 1, on panels that are halved wherever that density needs it.
import { exp } from '../../math/exp.js';
import { dot } from '../../math/linear-algebra.js';
import { RULE_SIZE, forEachNode } from '../../math/lobatto.js';
import { log } from '../../math/log.js';
import { type Coordinates, panelsFor } from './coordinates.js';

/** Halving a panel may change the total mass by this share. */
const TOLERANCE = 1e-13;
/** A density that needs more, or narrower ones, is collapsing into spikes. */
const MAX_PANELS = 400;
const NARROWEST = 1e-9;

class Panel {
  readonly low: number;
  readonly high: number;
  readonly weights = new Float64Array(RULE_SIZE);
  /** The working functions at each node. */
  readonly values: Float64Array[] = [];
  readonly #coordinates: Coordinates;
  #halves: Panel[] | undefined;

  constructor(coordinates: Coordinates, low: number, high: number) {
    [this.#coordinates, this.low, this.high] = [coordinates, low, high];
    forEachNode(low, high, (t, weight, i) => {
      this.weights[i] = weight;
      this.values.push(coordinates.at(t));
    });
  }

  get halves(): Panel[] {
    const [coordinates, middle] = [this.#coordinates, (this.low + this.high) / 2];
    return (this.#halves ??= [
      new Panel(coordinates, this.low, middle),
      new Panel(coordinates, middle, this.high),
    ]);
  }

  mass(multipliers: Float64Array, logTotal: number): number {
    let sum = 0;
    for (let i = 0; i < RULE_SIZE; i++)
      sum += this.weights[i] * exp(-dot(multipliers, this.values[i]) - logTotal);
    return sum;
  }
}

export class Quadrature {
  readonly #coordinates: Coordinates;
  #panels: Panel[];

  constructor(coordinates: Coordinates) {
    this.#coordinates = coordinates;
    this.#panels = panelsFor(coordinates.basis).map(([low, high]) => new Panel(coordinates, low, high));
  }

  get edges(): number[] {
    return [-1, ...this.#panels.map(({ high }) => high)];
  }

  /** The logarithm of the integral, and each node's share of it. */
  integrate(multipliers: Float64Array): { logTotal: number; shares: Float64Array } {
    const panels = this.#panels;
    const shares = new Float64Array(panels.length * RULE_SIZE);
    let [peak, total] = [-Infinity, 0];
    for (let p = 0, at = 0; p < panels.length; p++) {
      for (let i = 0; i < RULE_SIZE; i++)
        peak = Math.max(peak, (shares[at++] = -dot(multipliers, panels[p].values[i])));
    }
    for (let p = 0, at = 0; p < panels.length; p++) {
      for (let i = 0; i < RULE_SIZE; i++, at++)
        total += shares[at] = panels[p].weights[i] * exp(shares[at] - peak);
    }
    for (let at = 0; at < shares.length; at++) shares[at] /= total;
    return { logTotal: peak + log(total), shares };
  }

  /** The mean and covariance of the working functions, under the shares that `integrate` gave. */
  moments(shares: Float64Array): { mean: Float64Array; covariance: Float64Array[] } {
    const panels = this.#panels;
    const mean = new Float64Array(this.#coordinates.rows.length);
    const deviations = Array.from(mean, () => new Float64Array(shares.length));
    const roots = shares.map(Math.sqrt);
    deviations.forEach((deviation, k) => {
      let sum = 0;
      for (let p = 0, at = 0; p < panels.length; p++) {
        for (let i = 0; i < RULE_SIZE; i++, at++)
          sum += shares[at] * (deviation[at] = panels[p].values[i][k]);
      }
      for (let at = 0; at < shares.length; at++) deviation[at] = roots[at] * (deviation[at] - sum);
      mean[k] = sum;
    });
    const covariance = Array.from(mean, () => new Float64Array(mean.length));
    for (let j = 0; j < mean.length; j++) {
      for (let k = 0; k <= j; k++) covariance[j][k] = covariance[k][j] = dot(deviations[j], deviations[k]);
    }
    return { mean, covariance };
  }

  /** How far rounding can move λ·φ. */
  rounding(multipliers: Float64Array): number {
    const { rows, sizes } = this.#coordinates;
    let sum = 1;
    for (let j = 0; j < rows.length; j++) {
      for (let k = 0; k < sizes.length; k++) sum += Math.abs(multipliers[j] * rows[j][k]) * sizes[k];
    }
    return 8 * Number.EPSILON * sum;
  }

  /** Halves, once, each panel that is too coarse for this density. */
  refine(multipliers: Float64Array, logTotal: number): 'resolved' | 'refined' | 'exhausted' {
    const rounding = this.rounding(multipliers);
    const panels = this.#panels.flatMap((panel) => {
      const [left, right] = panel.halves;
      const coarse = panel.mass(multipliers, logTotal);
      const fine = left.mass(multipliers, logTotal) + right.mass(multipliers, logTotal);
      return Math.abs(fine - coarse) <= TOLERANCE + rounding * coarse ? [panel] : panel.halves;
    });
    if (panels.length === this.#panels.length) return 'resolved';
    if (panels.length > MAX_PANELS || panels.some(({ low, high }) => high - low < NARROWEST))
      return 'exhausted';
    this.#panels = panels;
    return 'refined';
  }
}
