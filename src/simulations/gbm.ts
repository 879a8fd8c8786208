// @portable
// Geometric Brownian motion. assembly/gbm.ts does the same operations in the same order.
import { exp } from '../math/exp.js';
import type { Rng } from '../random/rng.js';
import { checkNumber } from '../support/check.js';
import { checkSteps } from './built-in.js';
import { type Bridging, shocksOf } from './shocks.js';

/** A price path of equal steps, and perhaps one shorter step at the end. */
export interface Walk {
  steps: number;
  start: number;
  /** The mean of the whole path's log return. */
  drift: number;
  stepVolatility: number;
  hasPartStep: boolean;
  partVolatility: number;
}

/** The parameters of {@link BlackScholesPathSimulation}: a stock's price under geometric Brownian motion. */
export interface GbmParams {
  /** Today's price; default 100. */
  spot: number;
  /** The length of the path, in years. Default 1. */
  maturity: number;
  /** The risk-free rate, continuously compounded; default 0.05. */
  rate: number;
  /** The annual volatility: the standard deviation of a year's log return. Default 0.2. */
  volatility: number;
  /** The annual dividend yield, continuously compounded. Default 0. */
  dividendYield: number;
  /** How many time steps the path has, all of which are simulated. Default 252. */
  nSteps: number;
}

export const GBM_DEFAULTS: GbmParams = {
  spot: 100,
  maturity: 1,
  rate: 0.05,
  volatility: 0.2,
  dividendYield: 0,
  nSteps: 252,
};

export function checkGbm({ spot, maturity, rate, volatility, dividendYield, nSteps }: GbmParams): void {
  checkNumber('spot', spot, { above: 0 });
  checkNumber('maturity', maturity, { min: 0 });
  checkNumber('rate', rate);
  checkNumber('volatility', volatility, { min: 0 });
  checkNumber('dividendYield', dividendYield);
  checkSteps('nSteps', nSteps);
}

export function riskNeutralWalk({
  spot,
  maturity,
  rate,
  volatility,
  dividendYield,
  nSteps,
}: GbmParams): Walk {
  return {
    steps: nSteps,
    start: spot,
    drift: (rate - dividendYield - 0.5 * volatility * volatility) * maturity,
    stepVolatility: volatility * Math.sqrt(maturity / nSteps),
    hasPartStep: false,
    partVolatility: 0,
  };
}

export function finalPrice(rng: Rng, walk: Walk, bridging: Bridging): number {
  const shock = shocksOf(rng, bridging, walk.steps + (walk.hasPartStep ? 1 : 0));
  let shocks = 0;
  for (let step = 0; step < walk.steps; step++) shocks += shock(step, 0);
  let logReturn = shocks * walk.stepVolatility + walk.drift;
  if (walk.hasPartStep) logReturn += shock(walk.steps, 0) * walk.partVolatility;
  return walk.start * exp(logReturn);
}

/** The price at the start and after each whole step. */
export function pricePath(rng: Rng, walk: Walk, bridging: Bridging): Float64Array {
  const shock = shocksOf(rng, bridging, walk.steps);
  const prices = new Float64Array(walk.steps + 1);
  prices[0] = walk.start;
  let shocks = 0;
  for (let step = 1; step <= walk.steps; step++) {
    shocks += shock(step - 1, 0);
    prices[step] = walk.start * exp(shocks * walk.stepVolatility + walk.drift * (step / walk.steps));
  }
  return prices;
}

/** The arguments of the kernels in assembly/gbm.ts. */
export function walkArgs(walk: Walk): number[] {
  return [walk.steps, walk.start, walk.drift, walk.stepVolatility, +walk.hasPartStep, walk.partVolatility];
}
