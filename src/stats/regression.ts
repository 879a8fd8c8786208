// The mean of independent units and its error, with a control regressed out of them.
import { LEAF_SIZE, leafMoments } from './leaf.js';
import { skewOf, unitOf } from './moments.js';

export interface Estimate {
  mean: number;
  /** NaN if there are too few units. */
  stdError: number;
  df: number;
  /** The skewness of the units, after the control is regressed out. */
  skew: number;
  /** How many units carry their variance: (Σd²)² / Σd⁴. It is 0 if they differ only by rounding. */
  support: number;
  /** The multiple of the control's error that was taken off the mean. */
  coefficient: number;
}

/**
 * This many first units give the skewness, which hardly matters with more. Later residuals use the line fitted to them.
 */
const FIRST_UNITS = LEAF_SIZE;

/** Least squares of y on x, by Welford's updates. */
export class Regression {
  count = 0;
  meanX = 0;
  meanY = 0;
  xx = 0;
  xy = 0;
  yy = 0;
  /** How many x are 0. */
  #zeros = 0;
  readonly #first: number[] = [];
  #line = { slope: 0, intercept: 0 };
  #laterSquares = 0;
  #laterFourths = 0;

  /** A constant x explains nothing. */
  get #slope(): number {
    return this.xx === 0 ? 0 : this.xy / this.xx;
  }

  add(x: number, y: number): void {
    const dx = x - this.meanX;
    const dy = y - this.meanY;
    const share = 1 / ++this.count;
    if (x === 0) this.#zeros++;
    this.meanX += dx * share;
    this.meanY += dy * share;
    this.xx += dx * (x - this.meanX);
    this.xy += dx * (y - this.meanY);
    this.yy += dy * (y - this.meanY);
    if (this.count > FIRST_UNITS) {
      const residual = y - this.#line.intercept - this.#line.slope * x;
      this.#laterSquares += residual * residual;
      this.#laterFourths += residual * residual * (residual * residual);
      return;
    }
    this.#first.push(x, y);
    if (this.count < FIRST_UNITS) return;
    this.#line = { slope: this.#slope, intercept: this.meanY - this.#slope * this.meanX };
  }

  /** The fitted y where x is 0, and its standard error. */
  intercept(rounding: number): Estimate {
    const { count, meanX, meanY, xx, xy, yy } = this;
    const coefficient = this.#slope;
    const [leverage, df] = xx === 0 ? [0, count - 1] : [(meanX * meanX) / xx, count - 2];
    const variance = df < 1 ? NaN : Math.max(0, yy - coefficient * xy) / df;
    return {
      mean: meanY - coefficient * meanX,
      stdError: Math.sqrt(variance * (1 / count + leverage)),
      df,
      ...this.#shape(coefficient, rounding),
      coefficient,
    };
  }

  /** As if every x and y so far had been multiplied by these powers of two. */
  rescale(byX: number, byY: number): void {
    this.meanX *= byX;
    this.meanY *= byY;
    // One factor at a time, since their product may overflow where a sum is still 0.
    this.xx = this.xx * byX * byX;
    this.xy = this.xy * byX * byY;
    this.yy = this.yy * byY * byY;
    for (let i = 0; i < this.#first.length; i++) this.#first[i] *= i % 2 ? byY : byX;
    this.#line = { slope: (this.#line.slope * byY) / byX, intercept: this.#line.intercept * byY };
    this.#laterSquares = this.#laterSquares * byY * byY;
    this.#laterFourths = this.#laterFourths * byY * byY * byY * byY;
  }

  /** As if every x so far had been 1. */
  resetX(): void {
    this.meanX = Math.min(this.count, 1);
    this.xx = this.xy = this.#zeros = 0;
    for (let i = 0; i < this.#first.length; i += 2) this.#first[i] = 1;
    this.#line = { slope: this.meanY, intercept: 0 };
  }

  /** Σy / Σx, and its standard error by linearisation (Cochran, 1977). Units whose x is 0 tell nothing. */
  ratio(rounding: number): Estimate {
    const { count, meanX, meanY, xx, xy, yy } = this;
    const df = count - this.#zeros - 1;
    const mean = df < 0 ? NaN : meanY / meanX;
    const squares = Math.max(0, yy - mean * (2 * xy - mean * xx));
    const stdError = df < 1 ? NaN : Math.sqrt((squares * (df + 1)) / df) / (count * meanX);
    const { skew, support } = this.#shape(mean, rounding);
    return { mean, stdError, df, skew: skew * Math.sqrt((df + 1) / count), support, coefficient: 0 };
  }

  #shape(coefficient: number, rounding: number): Pick<Estimate, 'skew' | 'support'> {
    const first = this.#first;
    const residuals = Float64Array.from(
      { length: first.length / 2 },
      (_, i) => first[2 * i + 1] - coefficient * first[2 * i],
    );
    const moments = leafMoments(residuals, 0);
    const { m2, m4 } = moments;
    const unit = unitOf(moments) * unitOf(moments);
    const [squares, fourths] = [m2 * unit + this.#laterSquares, m4 * unit * unit + this.#laterFourths];
    return {
      skew: skewOf(moments),
      support: Math.sqrt(squares / this.count) > rounding ? (squares / fourths) * squares : 0,
    };
  }
}
