// @portable
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { expm1 } from '../../math/near-zero.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import { formatNumber } from '../../support/text.js';
import { type BuiltInOptions, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { black, europeanPrice, forwardOf } from './formulas.js';
import { type Smoothness, lognormalSmoothness } from './greeks.js';
import { OptionSimulation, checkLognormalTerms } from './option.js';
import { LOGNORMAL_DEFAULTS, type LognormalTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';

/** The parameters of `MertonSimulation`. `volatility` is that between jumps. */
export interface MertonParams extends LognormalTerms {
  /** The mean number of jumps a year. At least 0, and at most 1e9 over the maturity; default 1. */
  jumpIntensity: number;
  /** The mean of the log of a jump's factor, from -100 to 100; default -0.1. */
  jumpMean: number;
  /** The standard deviation of that log, from 0 to 10; default 0.15. */
  jumpVolatility: number;
}

/** With more jumps expected, the first terms of Merton's series underflow. */
const MAX_SERIES_JUMPS = 500;

/** With fewer expected, a run of ordinary length may see none. */
const RARE_JUMPS = 0.01;

/** The log of a jump's mean factor. */
function jumpGrowth({ jumpMean, jumpVolatility }: MertonParams): number {
  return jumpMean + 0.5 * jumpVolatility * jumpVolatility;
}

/** Merton's sum over the number of jumps. NaN if there are too many. */
function seriesPrice(params: MertonParams): number {
  const [expected, growth] = [params.jumpIntensity * params.maturity, jumpGrowth(params)];
  if (expected === 0) return europeanPrice(params);
  const most = expected * Math.max(1, exp(growth));
  if (most > MAX_SERIES_JUMPS) return NaN;
  const { strike, jumpVolatility } = params;
  const { sd } = logStep(params, 1);
  let sum = 0;
  for (let jumps = 0, chance = exp(-expected); jumps < 2 * most + 60; chance *= expected / ++jumps) {
    const forward = forwardOf(params) * exp(jumps * growth - expected * expm1(growth));
    sum +=
      chance *
      black(signOf(params), forward, strike, Math.sqrt(sd * sd + jumps * jumpVolatility * jumpVolatility));
  }
  return discountOf(params) * sum;
}

/**
 * A European option under Merton's (1976) jump diffusion. The final price is drawn exactly, with no steps.
 *
 * @example
 * ```js
 * import { MertonSimulation } from 'ulam';
 *
 * const put = new MertonSimulation({ optionType: 'put', strike: 90, jumpIntensity: 0.3, jumpMean: -0.4 });
 * const { mean, stdError } = await put.run(20_000, { seed: 1 });
 * console.log(mean, stdError);
 * ```
 */
export class MertonSimulation extends OptionSimulation<MertonParams> {
  /** Takes new defaults, and a `name`. An unknown parameter, or one of the wrong type, is a `TypeError`. */
  constructor(defaults?: BuiltInOptions<MertonParams>) {
    const jumps = { jumpIntensity: 1, jumpMean: -0.1, jumpVolatility: 0.15 };
    super('Merton Jump Option', { ...LOGNORMAL_DEFAULTS, ...jumps }, defaults);
  }

  /** Throws a `RangeError` that names any parameter out of its range. Every run calls it first. */
  override validate(params: MertonParams): void {
    checkLognormalTerms(params);
    checkNumber('jumpIntensity', params.jumpIntensity, { min: 0 });
    checkNumber('jumpMean', params.jumpMean, { min: -100, max: 100 });
    checkNumber('jumpVolatility', params.jumpVolatility, { min: 0, max: 10 });
    checkNumber('jumpIntensity × maturity', params.jumpIntensity * params.maturity, { min: 0, max: 1e9 });
  }

  /** One discounted payoff. Parameters that are left out take the model's defaults, and ranges are not checked. */
  singleSimulation(rng: Rng, given?: Partial<MertonParams>): number {
    const params = withDefaults<MertonParams>(this, given);
    const { drift, sd } = logStep(params, 1);
    const expected = params.jumpIntensity * params.maturity;
    const diffusion = drift - expected * expm1(jumpGrowth(params)) + sd * rng.normal();
    const size = rng.normal();
    const jumps = rng.poisson(expected);
    const jumped = jumps * params.jumpMean + Math.sqrt(jumps) * params.jumpVolatility * size;
    return payoffOn(params.spot * exp(diffusion + jumped), params);
  }

  /** Merton's series for the price. Undefined beyond about 500 expected jumps. */
  override exactMean(params: MertonParams): number | undefined {
    return this.keepsModelOf(MertonSimulation) ? ifFinite(seriesPrice(params)) : undefined;
  }

  /** @internal The draw is exact, so a run can only be off by missing jumps. */
  override biasAdvice({ jumpIntensity, maturity }: MertonParams): string | undefined {
    const expected = jumpIntensity * maturity;
    if (!(expected > 0 && expected < RARE_JUMPS)) return undefined;
    return `Only one path in ${formatNumber(Math.round(1 / expected))} has a jump. Run enough samples to hold hundreds of those.`;
  }

  /** @internal Paths without a jump bend the price only where they end near the strike. Elsewhere jumps smooth it. */
  protected smoothness(params: MertonParams): Smoothness<MertonParams> {
    const smoothness = lognormalSmoothness(params, seriesPrice);
    const compensation = params.jumpIntensity * params.maturity * expm1(jumpGrowth(params));
    const distance = Math.abs(log(forwardOf(params) / params.strike) - compensation);
    return {
      ...smoothness,
      spread: Math.max(smoothness.spread, Math.min(distance, params.jumpVolatility) / 2),
    };
  }
}
