// @portable
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice } from '../../support/check.js';
import type { BuiltInOptions } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { europeanPrice } from './formulas.js';
import { type Smoothness, lognormalSmoothness, monitoredSmoothness } from './greeks.js';
import { OptionSimulation, checkMonitoredTerms } from './option.js';
import { MONITORED_DEFAULTS, type MonitoredTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';

export interface LookbackParams extends MonitoredTerms {
  /**
   * `'floating'` (the default) ignores `strike`: a call buys at the lowest price, and a put sells at the highest.
   * `'fixed'` is a call on the highest price, or a put on the lowest.
   */
  strikeType: 'floating' | 'fixed';
}

/** A lookback bends like a European option. Once the spot is the extreme to beat, that option is at the money. */
function nearPrice(params: LookbackParams): number {
  const { spot, strike, strikeType } = params;
  const isOut = strikeType === 'fixed' && signOf(params) * (spot - strike) < 0;
  return europeanPrice({ ...params, strike: isOut ? strike : spot });
}

/** An option on the highest or lowest price from today to maturity. */
export class LookbackOptionSimulation extends OptionSimulation<LookbackParams> {
  constructor(defaults?: BuiltInOptions<LookbackParams>) {
    super('Lookback Option', { ...MONITORED_DEFAULTS, strikeType: 'floating' }, defaults);
  }

  override validate(params: LookbackParams): void {
    checkMonitoredTerms(params);
    checkChoice('strikeType', params.strikeType, ['floating', 'fixed']);
  }

  singleSimulation(rng: Rng, given?: Partial<LookbackParams & Bridging>): number {
    const params = withDefaults<LookbackParams & Bridging>(this, given);
    const { spot, nSteps } = params;
    const isFixed = params.strikeType === 'fixed';
    const { drift, sd } = logStep(params, nSteps);
    // The path is turned over where the lowest price is wanted.
    const side = isFixed ? signOf(params) : -signOf(params);
    const shock = shocksOf(rng, params, nSteps);
    let height = 0;
    let highest = 0;
    for (let step = 0; step < nSteps; step++) {
      const rise = side * drift + side * sd * shock(step, 0);
      // The greatest rise within a step is that of a Brownian bridge, drawn by inversion.
      const greatest =
        params.monitoring === 'continuous'
          ? (rise + Math.sqrt(rise * rise - 2 * sd * sd * log(rng.random()))) / 2
          : rise;
      if (height + greatest > highest) highest = height + greatest;
      height += rise;
    }
    const extreme = spot * exp(side * highest);
    return isFixed
      ? payoffOn(extreme, params)
      : discountOf(params) * Math.abs(extreme - spot * exp(side * height));
  }

  /** @internal */
  protected smoothness(params: LookbackParams): Smoothness<LookbackParams> {
    if (params.strikeType === 'floating') return lognormalSmoothness(params, nearPrice);
    const smoothness = monitoredSmoothness(params, nearPrice, params.strike, params.optionType === 'put');
    if (params.spot !== params.strike) return smoothness;
    const edgeWarning =
      `${params.monitoring === 'discrete' ? 'The delta and gamma are' : 'The gamma is'} undefined with the spot on a ` +
      "lookback's fixed strike. What is shown is for the side that is out of the money. For the other side, move " +
      'the spot a little into the money.';
    return { ...smoothness, edgeWarning };
  }
}
