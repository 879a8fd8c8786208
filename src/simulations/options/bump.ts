// How far to bump one parameter. The differences are tried on a price formula, where they have no noise, and
// their change when the bump is halved gives their bias (Richardson's estimate).
import { type Axis, type Stencil, stencilOf } from './stencil.js';

/** A bump that has shrunk a million times and still does not settle is at a kink. */
const MAX_HALVINGS = 20;
/** A formula is trusted to this many roundings. */
const FORMULA_ROUNDINGS = 64;
/** A bump is too wide for any run if it changes a Greek by this share. */
const GROSS = 0.003;
/** A bump that had to shrink goes on to this share, which is about what ordinary ones have. */
const FINE = 1e-5;
/** At a kink, the curvature doubles each time that the bump is halved. */
const KINK = 0.25;

/** A price along one axis. */
export interface Curve {
  /** NaN where it is not known. Then no bias is found. */
  price(at: number): number;
  /** The size of the numbers whose difference is the payoff. */
  size: number;
  /** A change of the price that is too small to shrink a bump for. */
  slight: number;
  /** 2 if the second derivative is a Greek too. */
  orders: 1 | 2;
}

export class Bump {
  readonly stencil: Stencil;
  readonly #axis: Axis;
  readonly #curve: Curve;
  #half: Bump | undefined;

  constructor(axis: Axis, curve: Curve) {
    this.stencil = stencilOf(axis);
    this.#axis = axis;
    this.#curve = curve;
  }

  get #halved(): Bump {
    return (this.#half ??= new Bump({ ...this.#axis, step: this.stencil.step / 2 }, this.#curve));
  }

  /** Of the formula. */
  derivative(order: number): number {
    const { points, weights } = this.stencil;
    const { price } = this.#curve;
    const base = price(this.#axis.at);
    return points.reduce((sum, point, i) => sum + weights[order - 1][i] * (price(point) - base), 0);
  }

  /** What rounding the prices can do to the derivative of this order. */
  rounding(order: number): number {
    const gain = this.stencil.weights[order - 1].reduce((sum, weight) => sum + Math.abs(weight), 0);
    return Number.EPSILON * this.#curve.size * gain;
  }

  /** The size of the bias in the derivative of this order, or 0 if it cannot be told from rounding. */
  bias(order: number): number {
    const change = Math.abs(this.derivative(order) - this.#halved.derivative(order));
    return change > FORMULA_ROUNDINGS * this.#halved.rounding(order) ? (16 / 15) * change : 0;
  }

  #isWithin(share: number): boolean {
    const { slight, orders } = this.#curve;
    const { step } = this.stencil;
    const holds = (order: number, allowed: number): boolean =>
      !(
        this.bias(order) >
        allowed * Math.abs(this.derivative(order)) + slight / (order > 1 ? step * step : step)
      );
    return holds(1, share) && holds(2, orders === 2 ? share : KINK);
  }

  /** The widest of this bump and its halvings that is good enough. Undefined if none is. */
  narrowed(isGood: (bump: Bump) => boolean, halvings = MAX_HALVINGS): Bump | undefined {
    if (isGood(this)) return this;
    return halvings > 0 ? this.#halved.narrowed(isGood, halvings - 1) : undefined;
  }

  /** This bump, unless it is plainly too wide. Undefined where the price has no derivative. */
  fitted(): Bump | undefined {
    const fair = this.narrowed((bump) => bump.#isWithin(GROSS));
    return fair === this ? fair : (fair?.narrowed((bump) => bump.#isWithin(FINE), 3) ?? fair);
  }
}
