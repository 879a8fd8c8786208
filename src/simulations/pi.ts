// @portable
import type { Tuning } from '../core/model/model.js';
import type { Rng } from '../random/rng.js';
import { ONE_NUMBER } from '../support/layout.js';
import { type BuiltInOptions, BuiltInSimulation, checkSteps } from './built-in.js';
import { withDefaults } from './defaults.js';

/** The parameters of `PiEstimationSimulation`. */
export interface PiParams {
  /** Points in one sample: a whole number from 1 to 1e9, or a run throws a `RangeError`. Default 10,000. */
  nPoints: number;
  /** Pair each point (x, y) with (1 - x, 1 - y), which lowers the variance. Default false. */
  antithetic: boolean;
}

function hit(x: number, y: number): number {
  return x * x + y * y <= 1 ? 1 : 0;
}

/**
 * Four times the share of random points of the unit square that fall inside the quarter disc.
 *
 * @example
 * ```js
 * import { PiEstimationSimulation } from 'ulam';
 *
 * const { mean, stdError } = await new PiEstimationSimulation().run(200, { seed: 1 });
 * console.log(mean, '±', stdError);
 * ```
 */
export class PiEstimationSimulation extends BuiltInSimulation<PiParams> {
  /** Takes new defaults, and a `name`. It throws a `TypeError` for an unknown parameter or a wrong type. */
  constructor(defaults?: BuiltInOptions<PiParams>) {
    super('Pi Estimation', { nPoints: 10_000, antithetic: false }, defaults);
  }

  /** Throws if `nPoints` is out of range. */
  override validate({ nPoints }: PiParams): void {
    checkSteps('nPoints', nPoints);
  }

  /** One estimate of π. A parameter that is left out takes the model's default. */
  singleSimulation(rng: Rng, given?: Partial<PiParams>): number {
    const { nPoints, antithetic } = withDefaults<PiParams>(this, given);
    const mirrored = antithetic ? Math.floor(nPoints / 2) : 0;
    let hits = 0;
    for (let i = 0; i < nPoints - mirrored; i++) {
      const x = rng.random();
      const y = rng.random();
      hits += hit(x, y);
      if (i < mirrored) hits += hit(1 - x, 1 - y);
    }
    return (4 * hits) / nPoints;
  }

  /** π, or undefined for a subclass that has its own `singleSimulation`. */
  override exactMean(): number | undefined {
    return this.keepsModelOf(PiEstimationSimulation) ? Math.PI : undefined;
  }

  /** @internal */
  override tuning({ nPoints, antithetic }: PiParams): Tuning | undefined {
    if (!this.keepsModelOf(PiEstimationSimulation)) return undefined;
    return {
      kernel: { kind: 'tuned', name: 'pi', args: [nPoints, +antithetic], layout: ONE_NUMBER },
      draws: nPoints,
    };
  }
}
