// @portable
import type { ExactMean, Tuning } from '../../core/model/model.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { expm1 } from '../../math/near-zero.js';
import { SMALL_EXPONENT, expOfSmall } from '../../math/small-exp.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice, checkNumber } from '../../support/check.js';
import { type BuiltInOptions, checkSteps, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { black } from './formulas.js';
import { type Smoothness, lognormalSmoothness } from './greeks.js';
import { OptionSimulation, checkLognormalTerms } from './option.js';
import { LOGNORMAL_DEFAULTS, type LognormalTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';

/** The parameters of `AsianOptionSimulation`. */
export interface AsianParams extends LognormalTerms {
  /**
   * How many prices are still to come; default 252. They are equally spaced, with the last at maturity, and today's
   * price is not one of them. A whole number from 1 to 1e9, or 0 if there are `pastFixings`.
   */
  fixings: number;
  /** How the prices are averaged. Default `'arithmetic'`. */
  average: 'arithmetic' | 'geometric';
  /** The prices that are already fixed, each above 0; default none. They have the same weight as each of the `fixings` to come. */
  pastFixings?: ArrayLike<number>;
}

/** One sample of `AsianOptionSimulation`. */
export interface AsianOutput {
  /** The option's discounted payoff. */
  payoff: number;
  /** That of the geometric option on the same path. Its mean is known, so it can be a control. */
  geometric: number;
}

/** The reach of `rng.normal()`. */
const GREATEST_SHOCK = 6.34;

function hasSmallSteps(params: AsianParams): boolean {
  const { drift, sd } = logStep(params, params.fixings);
  return Math.abs(drift) + GREATEST_SHOCK * sd <= SMALL_EXPONENT;
}

/** How many prices the average has, and the sums of the past ones and of their logs, with the spot as their unit. */
function startOf({ spot, fixings, pastFixings = [] }: AsianParams): {
  count: number;
  sum: number;
  logSum: number;
} {
  let sum = 0;
  let logSum = 0;
  for (let i = 0; i < pastFixings.length; i++) {
    sum += pastFixings[i] / spot;
    logSum += log(pastFixings[i] / spot);
  }
  return { count: fixings + pastFixings.length, sum, logSum };
}

/** True if the past alone says whether an arithmetic option ends in the money. Its payoff is then linear, or 0. */
function isDecided(params: AsianParams): boolean {
  const { count, sum } = startOf(params);
  return sum > 0 && (params.fixings === 0 || params.spot * (sum / count) >= params.strike);
}

/**
 * The geometric average is lognormal (Kemna and Vorst, 1990). Of the arithmetic one, the part to come is only taken to
 * be, about its own mean. That is exact once the option is decided.
 */
function lognormalPrice(params: AsianParams): number {
  const { spot, strike } = params;
  const { count, sum, logSum } = startOf(params);
  const [sign, weight, fixings] = [signOf(params), params.fixings / count, params.fixings || 1];
  const { drift, sd } = logStep(params, fixings);
  const variance = (sd * sd * (fixings + 1) * (2 * fixings + 1)) / (6 * fixings);
  if (params.average === 'geometric') {
    const growth = exp(logSum / count + (weight * (drift * (fixings + 1) + weight * variance)) / 2);
    return discountOf(params) * black(sign, spot * growth, strike, weight * Math.sqrt(variance));
  }
  const carry = drift + 0.5 * sd * sd;
  const toCome = weight * spot * (carry === 0 ? 1 : expm1(carry * fixings) / (-expm1(-carry) * fixings));
  const lacking = strike - spot * (sum / count);
  return (
    discountOf(params) *
    (isDecided(params)
      ? Math.max(sign * (toCome - lacking), 0)
      : black(sign, toCome, lacking, Math.sqrt(variance)))
  );
}

/**
 * A fixed-strike option on the average price. For one that is already running, give `pastFixings`, and let `fixings` and
 * `maturity` be what is left.
 *
 * @example
 * ```js
 * import { AsianOptionSimulation } from 'ulam';
 *
 * // Two of twelve monthly prices are in.
 * const option = new AsianOptionSimulation({ pastFixings: [101, 99.5], fixings: 10, maturity: 10 / 12 });
 * const { mean, stdError } = await option.run(20_000, { seed: 1, control: 'geometric' });
 * console.log(mean, stdError);
 * ```
 */
export class AsianOptionSimulation extends OptionSimulation<AsianParams, AsianOutput> {
  /** Takes new defaults, and a `name`. An unknown parameter, or one of the wrong type, is a `TypeError`. */
  constructor(defaults?: BuiltInOptions<AsianParams>) {
    const own = { fixings: 252, average: 'arithmetic', pastFixings: [] } as const;
    super('Asian Option', { ...LOGNORMAL_DEFAULTS, ...own }, defaults);
  }

  /** Throws a `RangeError` that names any parameter out of its range. Every run calls it first. */
  override validate(params: AsianParams): void {
    checkLognormalTerms(params);
    const { fixings, pastFixings = [] } = params;
    for (let i = 0; i < pastFixings.length; i++)
      checkNumber(`pastFixings[${i}]`, pastFixings[i], { above: 0 });
    if (fixings !== 0 || pastFixings.length === 0) checkSteps('fixings', fixings);
    checkChoice('average', params.average, ['arithmetic', 'geometric']);
  }

  /** One discounted payoff. Parameters that are left out take the model's defaults, and ranges are not checked. */
  singleSimulation(rng: Rng, given?: Partial<AsianParams & Bridging>): AsianOutput {
    const params = withDefaults<AsianParams & Bridging>(this, given);
    const { spot, fixings } = params;
    const isArithmetic = params.average === 'arithmetic';
    const { drift, sd } = logStep(params, fixings);
    const shock = shocksOf(rng, params, fixings || 1);
    const grow = hasSmallSteps(params) ? expOfSmall : exp;
    let growth = 1;
    let logReturn = 0;
    const start = startOf(params);
    let { sum, logSum } = start;
    for (let step = 0; step < fixings; step++) {
      const change = drift + sd * shock(step, 0);
      logSum += logReturn += change;
      if (isArithmetic) sum += growth *= grow(change);
    }
    const geometric = payoffOn(spot * exp(logSum / start.count), params);
    return { payoff: isArithmetic ? payoffOn(spot * (sum / start.count), params) : geometric, geometric };
  }

  /** The exact price of the geometric option. That of the arithmetic one is known only once `pastFixings` decide whether it pays. */
  override exactMean(params: AsianParams): ExactMean {
    if (!this.keepsModelOf(AsianOptionSimulation)) return undefined;
    const geometric = ifFinite(lognormalPrice({ ...params, average: 'geometric' }));
    const isKnown = params.average === 'geometric' || isDecided(params);
    return { payoff: isKnown ? ifFinite(lognormalPrice(params)) : undefined, geometric };
  }

  /** @internal */
  override tuning(params: AsianParams & Bridging): Tuning | undefined {
    const { isBridged, average, fixings, spot, strike } = params;
    if (isBridged || average !== 'arithmetic' || !hasSmallSteps(params)) return undefined;
    if (!this.keepsModelOf(AsianOptionSimulation)) return undefined;
    const { drift, sd } = logStep(params, fixings);
    const { count, sum, logSum } = startOf(params);
    const args = [fixings, drift, sd, spot, strike, signOf(params), discountOf(params), count, sum, logSum];
    const layout = [{ name: 'payoff' }, { name: 'geometric' }];
    return { kernel: { kind: 'tuned', name: 'asianOption', args, layout }, draws: fixings };
  }

  /** @internal */
  protected smoothness(params: AsianParams): Smoothness<AsianParams> {
    const smoothness = lognormalSmoothness(params, lognormalPrice);
    return { ...smoothness, spread: smoothness.spread / Math.sqrt(3) };
  }
}
