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

const BARRIER_TYPES = ['down-and-out', 'down-and-in', 'up-and-out', 'up-and-in'] as const;

export interface BarrierParams extends MonitoredTerms {
  /** Default 85. A price at the barrier has touched it. There is no rebate. */
  barrier: number;
  /** Default `'down-and-out'`. */
  barrierType: (typeof BARRIER_TYPES)[number];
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
function continuousPrice(params: BarrierParams): number {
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

/** A discrete barrier acts like a continuous one a little further off (Broadie, Glasserman and Kou, 1997). */
function nearPrice(params: BarrierParams): number {
  const side = sideOf(params);
  const isShifted = params.monitoring === 'discrete' && side * (params.spot - params.barrier) > 0;
  const barrier = params.barrier * (isShifted ? exp(-0.5826 * side * logStep(params, params.nSteps).sd) : 1);
  const price = continuousPrice({ ...params, barrier });
  if (!Number.isNaN(price)) return price;
  // The path is all but certain, and touches the barrier if it ends beyond it.
  return side * (forwardOf(params) - barrier) > 0 === knocksOut(params) ? europeanPrice(params) : 0;
}

/**
 * A knock-out or knock-in option. Under continuous monitoring, a sample is the payoff times the chance that the
 * path, between its steps, leaves the option alive.
 */
export class BarrierOptionSimulation extends OptionSimulation<BarrierParams> {
  constructor(defaults?: BuiltInOptions<BarrierParams>) {
    super('Barrier Option', { ...MONITORED_DEFAULTS, barrier: 85, barrierType: 'down-and-out' }, defaults);
  }

  override validate(params: BarrierParams): void {
    checkMonitoredTerms(params);
    checkNumber('barrier', params.barrier, { above: 0 });
    checkChoice('barrierType', params.barrierType, BARRIER_TYPES);
  }

  singleSimulation(rng: Rng, given?: Partial<BarrierParams & Bridging>): number {
    const params = withDefaults<BarrierParams & Bridging>(this, given);
    const { spot, barrier, nSteps } = params;
    const { drift, sd } = logStep(params, nSteps);
    const side = sideOf(params);
    const firstGap = side * log(spot / barrier);
    const shock = shocksOf(rng, params, nSteps);
    let logReturn = 0;
    let gap = firstGap;
    let untouched = gap > 0 ? 1 : 0;
    for (let step = 0; step < nSteps; step++) {
      const before = gap;
      logReturn += drift + sd * shock(step, 0);
      gap = firstGap + side * logReturn;
      if (gap <= 0) untouched = 0;
      if (params.monitoring === 'continuous') {
        const exponent = (-2 / (sd * sd)) * before * gap;
        if (untouched > 0 && exponent > NEGLIGIBLE) untouched *= 1 - exp(exponent);
      }
    }
    return payoffOn(spot * exp(logReturn), params) * (knocksOut(params) ? untouched : 1 - untouched);
  }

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
