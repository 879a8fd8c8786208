// @portable
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { normalCdf } from '../../math/normal-cdf.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice, checkNumber } from '../../support/check.js';
import { type BuiltInOptions, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { europeanPrice } from './formulas.js';
import { type Smoothness, lognormalSmoothness, monitoredSmoothness } from './greeks.js';
import { OptionSimulation, checkMonitoredTerms } from './option.js';
import { MONITORED_DEFAULTS, type MonitoredTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';

/** The parameters of `LookbackOptionSimulation`. */
export interface LookbackParams extends MonitoredTerms {
  /**
   * `'floating'` (the default) ignores `strike`: a call buys at the lowest price, and a put sells at the highest.
   * `'fixed'` is a call on the highest price, or a put on the lowest.
   */
  strikeType: 'floating' | 'fixed';
  /**
   * The extreme so far, today's price included: the lowest price for a floating call or a fixed put, and the highest
   * for a floating put or a fixed call. One on the wrong side of the spot is a `RangeError`. Greeks hold it fixed.
   * The default, null, is for an option that starts today, whose extreme moves with the spot.
   */
  pastExtreme?: number | null;
}

/** Within this of 0, the exact price's division by the carry loses more digits than interpolation does. */
const SMALL_CARRY = 1e-5;

/** 1 if the option is on the highest price, and -1 if on the lowest. */
function sideOf(params: LookbackParams): number {
  return params.strikeType === 'fixed' ? signOf(params) : -signOf(params);
}

/** The higher of two prices for side 1, and the lower for side -1. */
function further(side: number, a: number, b: number): number {
  return side > 0 ? Math.max(a, b) : Math.min(a, b);
}

/** The price that the path must pass for its extreme to matter. Undefined for a new option with a floating strike. */
function levelOf(params: LookbackParams): number | undefined {
  const { strike, strikeType, pastExtreme } = params;
  if (strikeType === 'floating') return pastExtreme ?? undefined;
  return further(sideOf(params), strike, pastExtreme ?? strike);
}

/** A lookback bends like a European option. Once the spot is the extreme to beat, that option is at the money. */
function nearPrice(params: LookbackParams): number {
  const { spot } = params;
  return europeanPrice({ ...params, strike: further(sideOf(params), spot, levelOf(params) ?? spot) });
}

/** Goldman, Sosin and Gatto (1979), and Conze and Viswanathan (1991). NaN without volatility or time. */
function continuousPrice(params: LookbackParams): number {
  const { spot, strike, rate, dividendYield, volatility } = params;
  const [side, { sd }] = [sideOf(params), logStep(params, 1)];
  const level = further(side, spot, levelOf(params) ?? spot);
  const distance = log(spot / level);
  // What the extreme adds to a European option at the level. `carry` is the drift over half the variance.
  const bonus = (carry: number): number => {
    const d = distance / sd + (sd * (1 + carry)) / 2;
    const reflected = exp(-carry * distance) * normalCdf(side * (d - carry * sd));
    return (side * (exp((carry * sd * sd) / 2) * normalCdf(side * d) - reflected)) / carry;
  };
  const carry = (2 * (rate - dividendYield)) / (volatility * volatility);
  const share = (1 + carry / SMALL_CARRY) / 2;
  const added =
    share > 0 && share < 1 ? share * bonus(SMALL_CARRY) + (1 - share) * bonus(-SMALL_CARRY) : bonus(carry);
  const earned = params.strikeType === 'fixed' ? side * (level - strike) : 0;
  return nearPrice(params) + discountOf(params) * (spot * added + earned);
}

/**
 * An option on the highest or lowest price up to maturity. For one that is already running, give `pastExtreme`.
 *
 * @example
 * ```js
 * import { LookbackOptionSimulation } from 'ulam';
 *
 * // A call that buys at the lowest price, which so far is 92.
 * const option = new LookbackOptionSimulation({ pastExtreme: 92, maturity: 0.5, nSteps: 4 });
 * const { mean, stdError } = await option.run(20_000, { seed: 1 });
 * console.log(mean, stdError);
 * ```
 */
export class LookbackOptionSimulation extends OptionSimulation<LookbackParams> {
  /** Takes new defaults, and a `name`. An unknown parameter, or one of the wrong type, is a `TypeError`. */
  constructor(defaults?: BuiltInOptions<LookbackParams>) {
    super('Lookback Option', { ...MONITORED_DEFAULTS, strikeType: 'floating', pastExtreme: null }, defaults);
  }

  /** Throws a `RangeError` that names any parameter out of its range. Every run calls it first. */
  override validate(params: LookbackParams): void {
    checkMonitoredTerms(params);
    checkChoice('strikeType', params.strikeType, ['floating', 'fixed']);
    const { spot, strikeType, optionType, pastExtreme } = params;
    const side = sideOf(params);
    if (side * (checkNumber('pastExtreme', pastExtreme ?? spot, { above: 0 }) - spot) < 0)
      throw new RangeError(
        `pastExtreme must be at ${side > 0 ? 'least' : 'most'} the spot, ${spot}; got ${pastExtreme}. For a ${strikeType}-strike ` +
          `${optionType} it is the ${side > 0 ? 'highest' : 'lowest'} price so far, today's included.`,
      );
  }

  /** One discounted payoff. Parameters that are left out take the model's defaults, and ranges are not checked. */
  singleSimulation(rng: Rng, given?: Partial<LookbackParams & Bridging>): number {
    const params = withDefaults<LookbackParams & Bridging>(this, given);
    const { spot, nSteps } = params;
    const isFixed = params.strikeType === 'fixed';
    const { drift, sd } = logStep(params, nSteps);
    // The path is turned over where the lowest price is wanted.
    const side = sideOf(params);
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
    const reached = spot * exp(side * highest);
    const extreme = further(side, reached, params.pastExtreme ?? reached);
    return isFixed
      ? payoffOn(extreme, params)
      : discountOf(params) * Math.abs(extreme - spot * exp(side * height));
  }

  /** The exact price under continuous monitoring, if `pastExtreme` is given. For a new option, give the spot. */
  override exactMean(params: LookbackParams): number | undefined {
    const isKnown = params.monitoring === 'continuous' && params.pastExtreme;
    return isKnown && this.keepsModelOf(LookbackOptionSimulation)
      ? ifFinite(continuousPrice(params))
      : undefined;
  }

  /** @internal */
  protected smoothness(params: LookbackParams): Smoothness<LookbackParams> {
    const level = levelOf(params);
    if (level === undefined) return lognormalSmoothness(params, nearPrice);
    const smoothness = monitoredSmoothness(params, nearPrice, level, sideOf(params) < 0);
    if (params.spot !== level) return smoothness;
    const edgeWarning =
      `${params.monitoring === 'discrete' ? 'The delta and gamma are' : 'The gamma is'} undefined with the spot on a ` +
      (params.pastExtreme
        ? "lookback's past extreme. What is shown is for a spot that moves back from it."
        : "lookback's fixed strike. What is shown is for the side that is out of the money. For the other side, move " +
          'the spot a little into the money.');
    return { ...smoothness, edgeWarning };
  }
}
