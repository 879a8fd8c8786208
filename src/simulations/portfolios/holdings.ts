// @portable
// The path of a portfolio of any assets, with every term that a plan may have.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Rng } from '../../random/rng.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { SAME_DATE, paymentDate } from './cash-flows.js';
import { nextPeriod, returnIn } from './return-history.js';
import { type Observer, type SavingsParams, ruinLevel, schedule, stepsPerYearOf } from './savings.js';

/** One lognormal asset of a portfolio. A run throws a `RangeError` for a value out of range. */
export interface Asset {
  /** Its share of the portfolio, from 0 to 1, at the start and after rebalancing. The weights add up to 1. */
  weight: number;
  /** The expected return for a year, continuously compounded: 0.07 is 7%. */
  annualReturn: number;
  /** Of its log return, per square root of a year; at least 0. */
  volatility: number;
}

interface Investments {
  assets: Asset[];
  /** The Cholesky factor of the correlations. It is absent for independent assets. */
  factor?: Float64Array;
  rebalancesPerYear: number;
  /** False for normal simple returns. */
  useGbm: boolean;
}

/** How many times the portfolio has been rebalanced after this many steps. */
function rebalancesBy(steps: number, perStep: number): number {
  return Math.floor(steps * (perStep * (1 + 1e-14)));
}

function bestReturn(assets: Asset[]): number {
  let best = 0;
  for (const { annualReturn } of assets) best = Math.max(best, annualReturn);
  return best;
}

/** A payment between two steps cuts its step into pieces, so that it earns from its own date. */
export function walkHoldings(
  rng: Rng,
  params: SavingsParams & Bridging,
  { assets, factor, rebalancesPerYear, useGbm }: Investments,
  observe: Observer,
): number {
  const { years, cashFlows = [], annualInflation, annualFee, returnHistory: history } = params;
  const weights = history?.weights ?? assets.map(({ weight }) => weight);
  const count = weights.length;
  const stepsPerYear = stepsPerYearOf(params);
  const perStep = rebalancesPerYear / stepsPerYear;
  const { steps, partYears, total } = schedule(params);
  const shock = shocksOf(rng, history ? {} : params, total, count);
  const hasFlows = cashFlows.length > 0;
  // For the rest of the step: a lognormal asset's standard normal, or another's log return a year.
  const draws = new Float64Array(count);
  const normals = new Float64Array(count);
  const holdings = new Float64Array(count);
  const paid = new Float64Array(cashFlows.length);
  const ruin = ruinLevel(params, bestReturn(assets), count);
  const feeRate = annualFee ? log(1 - annualFee) : 0;
  const inflationRate = annualInflation ? log(1 + annualInflation) : 0;
  let wealth = params.initialValue;
  let reported = wealth;
  let period = 0;
  let due = 0;
  for (let i = 0; i < count; i++) holdings[i] = wealth * weights[i];
  for (let step = 0; step < total; step++) {
    const dt = step < steps ? 1 / stepsPerYear : partYears;
    const end = step + 1 < total ? (step + 1) / stepsPerYear : years;
    if (history) period = nextPeriod(rng, history, step, period);
    for (let i = 0; i < count; i++) {
      if (history) draws[i] = log(1 + returnIn(history, period, i)) * stepsPerYear;
      else if (useGbm) draws[i] = shock(step, i);
      else {
        const growth =
          1 + assets[i].annualReturn * dt + assets[i].volatility * Math.sqrt(dt) * shock(step, i);
        if (growth <= Number.EPSILON) return observe(0, step, end);
        draws[i] = log(growth) / dt;
      }
    }
    for (let left = dt; ;) {
      const isLast = !hasFlows || due > end - SAME_DATE;
      const time = isLast ? end : due;
      const span = isLast ? left : Math.max(0, left - (end - due));
      let grown = 0;
      for (let i = 0; i < count; i++) {
        let change = draws[i] * span;
        if (useGbm && !history) {
          normals[i] = draws[i];
          if (!isLast) {
            // A rotation splits the normal into two independent ones. The side stream leaves later steps their draws.
            const [now, later, other] = [
              Math.sqrt(span / left),
              Math.sqrt(1 - span / left),
              rng.sideNormal(),
            ];
            normals[i] = now * draws[i] + later * other;
            draws[i] = later * draws[i] - now * other;
          }
          const { annualReturn, volatility } = assets[i];
          let z = factor ? 0 : normals[i];
          if (factor) for (let j = 0; j <= i; j++) z += factor[i * count + j] * normals[j];
          change = (annualReturn - 0.5 * volatility * volatility) * span + volatility * Math.sqrt(span) * z;
        }
        grown += holdings[i] *= exp(annualFee ? change + feeRate * span : change);
      }
      const priceLevel = annualInflation ? exp(inflationRate * time) : 1;
      let cash = isLast ? params.annualContribution * dt * priceLevel : 0;
      if (hasFlows && due <= time + SAME_DATE) {
        due = years + 1;
        cashFlows.forEach((flow, i) => {
          let date = paymentDate(flow, paid[i], years);
          if (date <= time + SAME_DATE) {
            cash += flow.indexed === false ? flow.amount : flow.amount * priceLevel;
            date = paymentDate(flow, ++paid[i], years);
          }
          due = Math.min(due, date);
        });
      }
      wealth = grown + cash;
      // An account may stand empty until its first payment.
      if (!(wealth > ruin * Math.max(1, priceLevel)) && (!hasFlows || cash < 0))
        return observe(0, step, time);
      // Money goes in by the weights, and comes out in proportion to what is held.
      const isDue = isLast && rebalancesBy(step + 1, perStep) > rebalancesBy(step, perStep);
      const kept = isDue ? 0 : cash < 0 ? wealth / grown : 1;
      const added = isDue ? wealth : Math.max(cash, 0);
      for (let i = 0; i < count; i++) holdings[i] = holdings[i] * kept + added * weights[i];
      reported = observe(params.inTodaysMoney ? wealth / priceLevel : wealth, isLast ? step : step - 1, time);
      if (isLast) break;
      left -= span;
    }
  }
  return reported;
}
