// @portable
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice, checkNumber } from '../../support/check.js';
import { type BuiltInOptions, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { corridor, europeanPrice, forwardOf } from './formulas.js';
import { type Smoothness, monitoredSmoothness } from './greeks.js';
import { OptionSimulation, checkMonitoredTerms } from './option.js';
import { MONITORED_DEFAULTS, type MonitoredTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';
import { touchDiscount, touchValue } from './touch.js';

const BARRIER_TYPES = ['down-and-out', 'down-and-in', 'up-and-out', 'up-and-in'] as const;

/** The parameters of `BarrierOptionSimulation`. */
export interface BarrierParams extends MonitoredTerms {
  /** A price above 0; default 85. A price at the barrier, or beyond it, has touched it. So may today's. */
  barrier: number;
  /** Whether the barrier is below or above the price, and whether a touch ends the option or starts it. Default `'down-and-out'`. */
  barrierType: (typeof BARRIER_TYPES)[number];
  /**
   * Cash, at least 0; default 0. A knock-out pays it at the moment of the touch, which is today if the spot is on or
   * beyond the barrier. A knock-in pays it at maturity, if the barrier was never touched.
   */
  rebate?: number;
}

/** Below e to this power, the chance of a touch is lost in rounding. */
const NEGLIGIBLE = -38;

/** 1 if the price starts above the barrier, and -1 if below. */
function sideOf({ barrierType }: BarrierParams): number {
  return barrierType === 'down-and-out' || barrierType === 'down-and-in' ? 1 : -1;
}

function knocksOut({ barrierType }: BarrierParams): boolean {
  return barrierType === 'down-and-out' || barrierType === 'up-and-out';
}

/** By reflection in the barrier (Reiner and Rubinstein, 1991). Near zero volatility it may overflow. */
function priceWithoutRebate(params: BarrierParams): number {
  const { spot, strike, barrier } = params;
  const { drift, sd } = logStep(params, 1);
  const [sign, side] = [signOf(params), sideOf(params)];
  if (side * (spot - barrier) <= 0) return knocksOut(params) ? 0 : europeanPrice(params);
  const [low, high] = sign > 0 ? [strike, Infinity] : [0, strike];
  const [above, below] = [
    [Math.max(low, barrier), high],
    [low, Math.min(high, barrier)],
  ];
  const [alive, beyond] = side > 0 ? [above, below] : [below, above];
  const valueFrom = (start: number, [from, to]: number[]): number =>
    discountOf(params) * corridor(sign, forwardOf({ ...params, spot: start }), strike, sd, from, to);
  const weight = exp((2 * drift * log(barrier / spot)) / (sd * sd));
  const returned = weight * valueFrom((barrier * barrier) / spot, alive);
  if (!Number.isFinite(returned)) return NaN;
  return Math.max(
    0,
    knocksOut(params) ? valueFrom(spot, alive) - returned : valueFrom(spot, beyond) + returned,
  );
}

function continuousPrice(params: BarrierParams): number {
  const { spot, barrier, rate, maturity, rebate = 0 } = params;
  const price = priceWithoutRebate(params);
  if (rebate === 0) return price;
  const { drift, sd } = logStep(params, 1);
  const side = sideOf(params);
  const gap = side * log(spot / barrier);
  const touch = (decay: number): number => (gap > 0 ? touchValue(gap, side * drift, sd, decay) : 1);
  const value = knocksOut(params) ? touch(rate * maturity) : discountOf(params) * (1 - touch(0));
  return Number.isFinite(value) ? price + rebate * value : NaN;
}

/** A discrete barrier acts like a continuous one a little further off (Broadie, Glasserman and Kou, 1997). */
function nearPrice(params: BarrierParams): number {
  const side = sideOf(params);
  const isShifted = params.monitoring === 'discrete' && side * (params.spot - params.barrier) > 0;
  const barrier = params.barrier * (isShifted ? exp(-0.5826 * side * logStep(params, params.nSteps).sd) : 1);
  const price = continuousPrice({ ...params, barrier });
  if (!Number.isNaN(price)) return price;
  // The path is all but certain, and touches the barrier if it ends beyond it.
  const [forward, { spot, rate, maturity, rebate = 0 }] = [forwardOf(params), params];
  if (side * (forward - barrier) > 0 === knocksOut(params)) return europeanPrice(params);
  const share = knocksOut(params) ? log(barrier / spot) / log(forward / spot) : 1;
  return rebate && rebate * exp(-rate * maturity * share);
}

/**
 * A knock-out or knock-in option, perhaps with a rebate. Under continuous monitoring, a sample is the payoff times the
 * chance that the path, between its steps, leaves the option alive. The rebate is weighted in the same way.
 *
 * @example
 * ```js
 * import { BarrierOptionSimulation } from 'ulam';
 *
 * const option = new BarrierOptionSimulation({ barrierType: 'down-and-out', barrier: 90, rebate: 2, nSteps: 4 });
 * const { mean, stdError } = await option.run(20_000, { seed: 1 });
 * console.log(mean, stdError, option.exactMean(option.defaults));
 * ```
 */
export class BarrierOptionSimulation extends OptionSimulation<BarrierParams> {
  /** Takes new defaults, and a `name`. An unknown parameter, or one of the wrong type, is a `TypeError`. */
  constructor(defaults?: BuiltInOptions<BarrierParams>) {
    const own = { barrier: 85, barrierType: 'down-and-out', rebate: 0 } as const;
    super('Barrier Option', { ...MONITORED_DEFAULTS, ...own }, defaults);
  }

  /** Throws a `RangeError` that names any parameter out of its range. Every run calls it first. */
  override validate(params: BarrierParams): void {
    checkMonitoredTerms(params);
    checkNumber('barrier', params.barrier, { above: 0 });
    checkChoice('barrierType', params.barrierType, BARRIER_TYPES);
    checkNumber('rebate', params.rebate ?? 0, { min: 0 });
  }

  /** One discounted payoff. Parameters that are left out take the model's defaults, and ranges are not checked. */
  singleSimulation(rng: Rng, given?: Partial<BarrierParams & Bridging>): number {
    const params = withDefaults<BarrierParams & Bridging>(this, given);
    const { spot, barrier, nSteps, rebate = 0 } = params;
    const { drift, sd } = logStep(params, nSteps);
    const side = sideOf(params);
    const firstGap = side * log(spot / barrier);
    const shock = shocksOf(rng, params, nSteps);
    const isContinuous = params.monitoring === 'continuous';
    const paysAtTouch = rebate > 0 && knocksOut(params);
    const decay = (params.rate * params.maturity) / nSteps;
    // From the side stream, so that a rebate leaves the path as it was. One draw serves all steps, since their terms only add.
    const timing = paysAtTouch && isContinuous ? sd * rng.sideNormal() : 0;
    let logReturn = 0;
    let gap = firstGap;
    let untouched = gap > 0 ? 1 : 0;
    let paid = 1 - untouched;
    for (let step = 0; step < nSteps; step++) {
      const before = gap;
      const alive = untouched;
      logReturn += drift + sd * shock(step, 0);
      gap = firstGap + side * logReturn;
      if (gap <= 0) untouched = 0;
      if (isContinuous) {
        const exponent = (-2 / (sd * sd)) * before * gap;
        if (untouched > 0 && exponent > NEGLIGIBLE) untouched *= 1 - exp(exponent);
      }
      if (paysAtTouch && untouched < alive) {
        const within = isContinuous ? touchDiscount(before, Math.abs(gap), timing, decay) : exp(-decay);
        paid += (alive - untouched) * exp(-decay * step) * within;
      }
    }
    const payoff = payoffOn(spot * exp(logReturn), params) * (knocksOut(params) ? untouched : 1 - untouched);
    if (rebate === 0) return payoff;
    return payoff + rebate * (paysAtTouch ? paid : discountOf(params) * untouched);
  }

  /** The exact price under continuous monitoring, with the rebate. Undefined if discrete, and at times near volatility or maturity 0. */
  override exactMean(params: BarrierParams): number | undefined {
    const isKnown = params.monitoring === 'continuous' && this.keepsModelOf(BarrierOptionSimulation);
    return isKnown ? ifFinite(continuousPrice(params)) : undefined;
  }

  /** @internal */
  protected smoothness(params: BarrierParams): Smoothness<BarrierParams> {
    const smoothness = monitoredSmoothness(params, nearPrice, params.barrier, sideOf(params) < 0);
    if (params.spot !== params.barrier) return smoothness;
    const edgeWarning =
      'The delta and gamma are undefined with the spot on the barrier. Those shown are for a barrier that has been ' +
      'touched. For the other side, move the spot a little off the barrier.';
    return { ...smoothness, edgeWarning };
  }
}
