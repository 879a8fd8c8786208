import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { checkType } from '../../support/check.js';
import { checkVector } from '../check-arrays.js';

/** An interval, as its lower and upper end. Both are finite, and included. */
export type Domain = readonly [low: number, high: number];

/** Maps a domain onto t from -1 to 1, linearly in x or in log x. */
export class Axis {
  readonly low: number;
  readonly high: number;
  readonly isLog: boolean;
  /** The length of the domain in x, or in log x, for each unit of t. */
  readonly halfWidth: number;
  readonly #start: number;

  constructor(domain: Domain, isLog: boolean) {
    const [low, high] = checkVector('domain', domain, 2);
    checkType('log', isLog, 'boolean');
    if (isLog && low <= 0)
      throw new RangeError(`domain must be above 0 with log: true; got [${low}, ${high}].`);
    [this.low, this.high, this.isLog] = [low, high, isLog];
    this.#start = isLog ? log(low) : low;
    this.halfWidth = ((isLog ? log(high) : high) - this.#start) / 2;
    if (!(this.halfWidth > 0 && this.halfWidth < Infinity))
      throw new RangeError(`domain must be [low, high], with a finite width above 0; got [${low}, ${high}].`);
  }

  contains(x: number): boolean {
    return typeof x === 'number' && x >= this.low && x <= this.high;
  }

  toReference(x: number): number {
    return ((this.isLog ? log(x) : x) - this.#start) / this.halfWidth - 1;
  }

  fromReference(t: number): number {
    const along = this.#start + (t + 1) * this.halfWidth;
    return Math.min(this.high, Math.max(this.low, this.isLog ? exp(along) : along));
  }

  /** dx / dt at x. */
  stretch(x: number): number {
    return this.isLog ? x * this.halfWidth : this.halfWidth;
  }
}
