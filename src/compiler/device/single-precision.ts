// How the library's functions differ in a single-precision program. docs/reference/single-precision.md lists the limits.
import { expm1, log1p } from '../../math/near-zero.js';
import { hypot, logInBase } from '../../math/power.js';
import * as maths from '../../math/single.js';
import { nearest, reduceAngle } from '../../math/trigonometric.js';
import { Rng } from '../../random/rng.js';
import { isSuccess, weightedIndex } from '../../random/samplers/choices.js';
import { invertSmall, poissonCount, rareSuccesses } from '../../random/samplers/counts.js';
import { gammaParts } from '../../random/samplers/gamma.js';
import { fineNormal, standardExponential } from '../../random/samplers/inverses.js';
import * as samplers from '../../random/samplers/single.js';
import type { Limit, SinglePrecision } from '../front/context.js';
import { firstSlot, firstSlotSingle } from '../front/portable/tables.js';
import type { HostFunction } from '../source/parse.js';

export function singlePrecision(): SinglePrecision {
  return {
    substitutes: new Map<unknown, HostFunction>([
      [log1p, maths.log1p],
      [expm1, maths.expm1],
      [logInBase, maths.logInBase],
      [hypot, maths.hypot],
      [nearest, maths.nearest],
      [reduceAngle, maths.reduceAngle],
      [Rng.prototype.standardUniform, samplers.standardUniform],
      [Rng.prototype.sideRandom, samplers.sideRandom],
      [Rng.prototype.standardUniform64, samplers.standardUniform64],
      [standardExponential, samplers.standardExponential],
      [fineNormal, samplers.fineNormal],
      [isSuccess, samplers.isSuccess],
      [weightedIndex, samplers.weightedIndex],
      [firstSlot, firstSlotSingle],
      [invertSmall, samplers.invertSmall],
    ]),
    limits: new Map<unknown, Limit>([
      [reduceAngle, { holds: maths.isSmallAngle, rule: 'an angle of at most 1e5' }],
      [gammaParts, { holds: samplers.isSingleShape, rule: 'a shape (or df / 2) from 1e-4 to 1e8' }],
      [poissonCount, { holds: samplers.isSingleRate, rule: 'a Poisson rate of at most 1e6' }],
      [rareSuccesses, { holds: samplers.areSingleTrials, rule: 'at most 1e6 trials, or a mean below 10' }],
    ]),
  };
}
