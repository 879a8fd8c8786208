// @portable
import type { ParamOverrides } from '../../core/model/params.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice, checkNumber } from '../../support/check.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { corridor, forwardOf } from './formulas.js';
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

/**
 * A knock-out or knock-in option. Under continuous monitoring, a sample is the payoff times the chance that the
 * path, between its steps, leaves the option alive.
 */
export class BarrierOptionSimulation extends OptionSimulation<BarrierParams> {
  constructor(defaults?: ParamOverrides<BarrierParams>) {
    super('Barrier Option', { ...MONITORED_DEFAULTS, barrier: 85, barrierType: 'down-and-out' }, defaults);
  }

  override validate(params: BarrierParams): void {
    checkMonitoredTerms(params);
    checkNumber('barrier', params.barrier, { above: 0 });
    checkChoice('barrierType', params.barrierType, BARRIER_TYPES);
  }

  singleSimulation(rng: Rng, params: BarrierParams & Bridging): number {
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

  /** By reflection in the barrier (Reiner and Rubinstein, 1991). */
  override exactMean(params: BarrierParams): number | undefined {
    if (params.monitoring === 'discrete' || !this.keepsModelOf(BarrierOptionSimulation)) return undefined;
    const { spot, strike, barrier } = params;
    const { drift, sd } = logStep(params, 1);
    const [sign, side] = [signOf(params), sideOf(params)];
    const [low, high] = sign > 0 ? [strike, Infinity] : [0, strike];
    const alive = side > 0 ? [Math.max(low, barrier), high] : [low, Math.min(high, barrier)];
    const valueFrom = (start: number, [from, to]: number[]): number =>
      discountOf(params) * corridor(sign, forwardOf({ ...params, spot: start }), strike, sd, from, to);
    const weight = exp((2 * drift * log(barrier / spot)) / (sd * sd));
    const out =
      side * (spot - barrier) > 0
        ? valueFrom(spot, alive) - weight * valueFrom((barrier * barrier) / spot, alive)
        : 0;
    // Near zero volatility, the weight overflows.
    if (!Number.isFinite(out)) return undefined;
    return knocksOut(params) ? out : valueFrom(spot, [low, high]) - out;
  }

  /** @internal */
  protected smoothness(params: BarrierParams): Smoothness {
    return monitoredSmoothness(params, params.barrier, sideOf(params) < 0);
  }
}
