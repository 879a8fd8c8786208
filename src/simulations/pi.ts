// @portable
import type { Tuning } from '../core/model/model.js';
import type { Rng } from '../random/rng.js';
import { ONE_NUMBER } from '../support/layout.js';
import { type BuiltInOptions, BuiltInSimulation, checkSteps } from './built-in.js';
import { withDefaults } from './defaults.js';

export interface PiParams {
  /** Points in one sample; default 10,000. */
  nPoints: number;
  /** Pair each point (x, y) with (1 - x, 1 - y), which lowers the variance. */
  antithetic: boolean;
}

function hit(x: number, y: number): number {
  return x * x + y * y <= 1 ? 1 : 0;
}

/** Four times the share of random points of the unit square that fall inside the quarter disc. */
export class PiEstimationSimulation extends BuiltInSimulation<PiParams> {
  constructor(defaults?: BuiltInOptions<PiParams>) {
    super('Pi Estimation', { nPoints: 10_000, antithetic: false }, defaults);
  }

  override validate({ nPoints }: PiParams): void {
    checkSteps('nPoints', nPoints);
  }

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
