// @portable
import type { ExactMean, Tuning } from '../../core/model/model.js';
import { exp } from '../../math/exp.js';
import { expm1 } from '../../math/near-zero.js';
import { SMALL_EXPONENT, expOfSmall } from '../../math/small-exp.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice } from '../../support/check.js';
import { type BuiltInOptions, checkSteps, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { black } from './formulas.js';
import { type Smoothness, lognormalSmoothness } from './greeks.js';
import { OptionSimulation, checkLognormalTerms } from './option.js';
import { LOGNORMAL_DEFAULTS, type LognormalTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';

export interface AsianParams extends LognormalTerms {
  /** Equally spaced, with the last at maturity. Today's price is not one of them. Default 252. */
  fixings: number;
  /** Default `'arithmetic'`. */
  average: 'arithmetic' | 'geometric';
}

/** `geometric` is the payoff of the geometric option on the same path. Its mean is known, so it can be a control. */
export interface AsianOutput {
  payoff: number;
  geometric: number;
}

/** The reach of `rng.normal()`. */
const GREATEST_SHOCK = 6.34;

function hasSmallSteps(params: AsianParams): boolean {
  const { drift, sd } = logStep(params, params.fixings);
  return Math.abs(drift) + GREATEST_SHOCK * sd <= SMALL_EXPONENT;
}

/** The geometric average is lognormal (Kemna and Vorst, 1990). The arithmetic one is only taken to be, about its own mean. */
function lognormalPrice(params: AsianParams): number {
  const { spot, strike, fixings } = params;
  const { drift, sd } = logStep(params, fixings);
  const variance = (sd * sd * (fixings + 1) * (2 * fixings + 1)) / (6 * fixings);
  const carry = drift + 0.5 * sd * sd;
  const arithmetic = carry === 0 ? 1 : expm1(carry * fixings) / (-expm1(-carry) * fixings);
  const growth = params.average === 'geometric' ? exp((drift * (fixings + 1) + variance) / 2) : arithmetic;
  return discountOf(params) * black(signOf(params), spot * growth, strike, Math.sqrt(variance));
}

/** A fixed-strike option on the average price. */
export class AsianOptionSimulation extends OptionSimulation<AsianParams, AsianOutput> {
  constructor(defaults?: BuiltInOptions<AsianParams>) {
    super('Asian Option', { ...LOGNORMAL_DEFAULTS, fixings: 252, average: 'arithmetic' }, defaults);
  }

  override validate(params: AsianParams): void {
    checkLognormalTerms(params);
    checkSteps('fixings', params.fixings);
    checkChoice('average', params.average, ['arithmetic', 'geometric']);
  }

  singleSimulation(rng: Rng, given?: Partial<AsianParams & Bridging>): AsianOutput {
    const params = withDefaults<AsianParams & Bridging>(this, given);
    const { spot, fixings } = params;
    const isArithmetic = params.average === 'arithmetic';
    const { drift, sd } = logStep(params, fixings);
    const shock = shocksOf(rng, params, fixings);
    const grow = hasSmallSteps(params) ? expOfSmall : exp;
    let growth = 1;
    let logReturn = 0;
    let logSum = 0;
    let sum = 0;
    for (let step = 0; step < fixings; step++) {
      const change = drift + sd * shock(step, 0);
      logSum += logReturn += change;
      if (isArithmetic) sum += growth *= grow(change);
    }
    const geometric = payoffOn(spot * exp(logSum / fixings), params);
    return { payoff: isArithmetic ? payoffOn(spot * (sum / fixings), params) : geometric, geometric };
  }

  override exactMean(params: AsianParams): ExactMean {
    if (!this.keepsModelOf(AsianOptionSimulation)) return undefined;
    const geometric = ifFinite(lognormalPrice({ ...params, average: 'geometric' }));
    return { payoff: params.average === 'geometric' ? geometric : undefined, geometric };
  }

  /** @internal */
  override tuning(params: AsianParams & Bridging): Tuning | undefined {
    const { isBridged, average, fixings, spot, strike } = params;
    if (isBridged || average !== 'arithmetic' || !hasSmallSteps(params)) return undefined;
    if (!this.keepsModelOf(AsianOptionSimulation)) return undefined;
    const { drift, sd } = logStep(params, fixings);
    const args = [fixings, drift, sd, spot, strike, signOf(params), discountOf(params)];
    const layout = [{ name: 'payoff' }, { name: 'geometric' }];
    return { kernel: { kind: 'tuned', name: 'asianOption', args, layout }, draws: fixings };
  }

  /** @internal */
  protected smoothness(params: AsianParams): Smoothness<AsianParams> {
    const smoothness = lognormalSmoothness(params, lognormalPrice);
    return { ...smoothness, spread: smoothness.spread / Math.sqrt(3) };
  }
}
