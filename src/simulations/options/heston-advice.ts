// What to change when a Heston run contradicts the exact price.
import { MAX_STEPS } from '../built-in.js';
import { explosionTime } from './heston-price.js';
import { type HestonParams, meanVariance } from './heston-variance.js';

/** With this variance of the log price, rare paths hold much of a call's value. */
const HEAVY_VARIANCE = 4;

/** The steps for which docs/guides/options.md bounds the bias. */
function enoughSteps(params: HestonParams): number {
  const { kappa, xi, maturity } = params;
  const typical = meanVariance(params) / maturity;
  return Math.ceil(Math.max(32, 10 * kappa * maturity, (xi * xi * maturity) / typical || 0));
}

export function hestonAdvice(params: HestonParams): string {
  const { optionType, maturity, nSteps } = params;
  const enough = enoughSteps(params);
  const steps = `nSteps from ${nSteps} to ${Math.min(MAX_STEPS, Math.max(enough, 4 * nSteps))}`;
  const isHeavy = explosionTime(2, params) <= maturity || meanVariance(params) > HEAVY_VARIANCE;
  if (optionType === 'call' && isHeavy)
    return (
      "Very rare paths hold much of this call's value, and more steps will not find them. Price the put, and add " +
      `spot × exp(-dividendYield × maturity) - strike × exp(-rate × maturity).${nSteps < enough ? ` Also raise ${steps}.` : ''}`
    );
  return nSteps < 4 * enough
    ? `The steps may be too long: raise ${steps}.`
    : `The steps are short already, so take more samples first. If the gap stays, raise ${steps}.`;
}
