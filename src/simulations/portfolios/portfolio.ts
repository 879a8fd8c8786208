// @portable
import type { PrepareContext, Tuning } from '../../core/model/model.js';
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import { ONE_NUMBER } from '../../support/layout.js';
import { type BuiltInOptions, bridging, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Walk, finalPrice, walkArgs } from '../gbm.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { walkHoldings } from './holdings.js';
import { checkSavings } from './plan-checks.js';
import {
  type Observer,
  type RiskOutput,
  type SavingsParams,
  checkpointsOf,
  riskOf,
  ruinLevel,
  schedule,
} from './savings.js';
import { SAVINGS_DEFAULTS, SavingsSimulation, hasWithdrawals } from './savings-simulation.js';

/** The parameters of the portfolios of one asset. A run throws a `RangeError` for a value out of range. */
export interface PortfolioParams extends SavingsParams {
  /** The expected return for a year, continuously compounded. Default 0.07, which is 7%. */
  annualReturn: number;
  /** Of the return, per square root of a year; at least 0. Default 0.2. */
  volatility: number;
  /** True (the default) for normal log returns; false for normal simple returns. */
  useGbm: boolean;
}

const DEFAULTS: PortfolioParams = { ...SAVINGS_DEFAULTS, annualReturn: 0.07, volatility: 0.2, useGbm: true };

/** Wealth is multiplied by centre + volatility × z, or by its exponential, and then `cash` is added. */
interface Step {
  centre: number;
  volatility: number;
  cash: number;
}

function stepOf(
  { annualReturn, volatility, useGbm, annualContribution }: PortfolioParams,
  years: number,
): Step {
  const simple = 1 + annualReturn * years;
  // A certain return of -100% is ruin, however it rounds.
  const isAllLost = volatility === 0 && simple <= Number.EPSILON;
  return {
    centre: useGbm ? (annualReturn - 0.5 * volatility * volatility) * years : isAllLost ? 0 : simple,
    volatility: volatility * Math.sqrt(years),
    cash: annualContribution * years,
  };
}

/** Whether it has any of the terms that only `walkHoldings` follows. */
function hasPlan({ cashFlows, annualInflation, annualFee, returnHistory }: PortfolioParams): boolean {
  return !!(cashFlows?.length || returnHistory || annualInflation || annualFee);
}

/** Without cash flows, log returns just add up, and one exponential serves the whole path. */
function isPureGrowth(params: PortfolioParams): boolean {
  return params.useGbm && params.annualContribution === 0 && !hasPlan(params);
}

/** For a path without volatility. */
const NO_DRAWS = { normal: () => 0, sideNormal: () => 0 } as Rng;

function growthWalk(params: PortfolioParams): Walk {
  const { steps, partYears } = schedule(params);
  return {
    steps,
    start: params.initialValue,
    drift: stepOf(params, params.years).centre,
    stepVolatility: stepOf(params, 1 / params.stepsPerYear).volatility,
    hasPartStep: partYears > 0,
    partVolatility: stepOf(params, partYears).volatility,
  };
}

function steppedWealth(rng: Rng, params: PortfolioParams & Bridging, observe: Observer): number {
  if (hasPlan(params)) {
    const { annualReturn, volatility, useGbm } = params;
    const assets = [{ weight: 1, annualReturn, volatility }];
    return walkHoldings(rng, params, { assets, rebalancesPerYear: 0, useGbm }, observe);
  }
  const { steps, partYears, total } = schedule(params);
  const whole = stepOf(params, 1 / params.stepsPerYear);
  const part = stepOf(params, partYears);
  const shock = shocksOf(rng, params, total);
  const ruin = ruinLevel(params, params.annualReturn, 1);
  let wealth = params.initialValue;
  for (let index = 0; index < total; index++) {
    const step = index < steps ? whole : part;
    const change = shock(index, 0) * step.volatility + step.centre;
    const growth = params.useGbm ? exp(change) : change;
    wealth = wealth * growth + step.cash;
    if (!(growth > 0 && wealth > ruin)) return 0;
    observe(wealth, index, (index + 1) / params.stepsPerYear);
  }
  return wealth;
}

function wealthCheckpoints(rng: Rng, params: PortfolioParams & { intervals: number }): Float64Array {
  return checkpointsOf(rng, params, steppedWealth);
}

/** What the two portfolios of one asset share. */
export abstract class SingleAssetSimulation<Output extends number | RiskOutput> extends SavingsSimulation<
  PortfolioParams,
  Output
> {
  /** Throws if a parameter is out of range. */
  override validate(params: PortfolioParams): void {
    checkSavings(params);
    checkNumber('annualReturn', params.annualReturn);
    checkNumber('volatility', params.volatility, { min: 0 });
  }

  /** Notes whether the run's sampling mode calls for a Brownian bridge. */
  override prepare(_: PortfolioParams, context: PrepareContext): Bridging {
    return bridging(context);
  }

  /** @internal */
  protected changedReturns(params: PortfolioParams): string[] {
    return (['annualReturn', 'volatility', 'useGbm'] as const).filter(
      (name) => params[name] !== DEFAULTS[name],
    );
  }

  /** @internal */
  protected checkpointModel(): typeof wealthCheckpoints {
    return wealthCheckpoints;
  }
}

/**
 * The paths of `PortfolioSimulation`, with more outputs: ruin, and the maximum drawdown.
 *
 * @example
 * ```js
 * import { PortfolioRiskSimulation } from 'ulam';
 *
 * const plan = new PortfolioRiskSimulation({
 *   years: 50,
 *   stepsPerYear: 12,
 *   cashFlows: [
 *     { amount: 1000, perYear: 12, to: 25 },
 *     { amount: -2500, perYear: 12, from: 25 },
 *   ],
 * });
 * const { outputs } = await plan.run(2000, { seed: 1 });
 * console.log(outputs.ruined.mean, outputs.yearsLasted.percentiles[5]);
 * ```
 */
export class PortfolioRiskSimulation extends SingleAssetSimulation<RiskOutput> {
  /** Takes new defaults, and a `name`. It throws a `TypeError` for an unknown parameter or a wrong type. */
  constructor(defaults?: BuiltInOptions<PortfolioParams>) {
    super('Portfolio Risk', DEFAULTS, defaults);
  }

  /** One path. A parameter that is left out takes the model's default. */
  singleSimulation(rng: Rng, given?: Partial<PortfolioParams & Bridging>): RiskOutput {
    const params = withDefaults<PortfolioParams & Bridging>(this, given);
    return riskOf(rng, params, steppedWealth);
  }
}

/**
 * The final wealth of one asset. Ruin, by a return of -100% or worse or by withdrawals, is final and counts as 0.
 *
 * @example
 * ```js
 * import { PortfolioSimulation } from 'ulam';
 *
 * const savings = new PortfolioSimulation({ initialValue: 50_000, years: 20, stepsPerYear: 12, annualFee: 0.005 });
 * const result = await savings.run(5000, { seed: 1 });
 * console.log('Median final wealth:', result.percentiles[50]);
 * ```
 */
export class PortfolioSimulation extends SingleAssetSimulation<number> {
  /** Takes new defaults, and a `name`. It throws a `TypeError` for an unknown parameter or a wrong type. */
  constructor(defaults?: BuiltInOptions<PortfolioParams>) {
    super('Portfolio Simulation', DEFAULTS, defaults);
  }

  /** One path's final wealth. A parameter that is left out takes the model's default. */
  singleSimulation(rng: Rng, given?: Partial<PortfolioParams & Bridging>): number {
    const params = withDefaults<PortfolioParams & Bridging>(this, given);
    if (isPureGrowth(params)) return finalPrice(rng, growthWalk(params), params);
    return steppedWealth(rng, params, (wealth) => wealth);
  }

  /** Known for lognormal returns without withdrawals, unless `annualContribution` is the plan's only term. */
  override exactMean(params: PortfolioParams): number | undefined {
    if (!this.keepsModelOf(PortfolioSimulation)) return undefined;
    if (isPureGrowth(params)) return ifFinite(params.initialValue * exp(params.annualReturn * params.years));
    if (!hasPlan(params) || !params.useGbm || params.returnHistory || hasWithdrawals(params))
      return undefined;
    // Without ruin, wealth is linear in each step's growth, so its mean is the path without volatility.
    return ifFinite(steppedWealth(NO_DRAWS, { ...params, volatility: 0 }, (wealth) => wealth));
  }

  /** @internal */
  override tuning(params: PortfolioParams & Bridging): Tuning | undefined {
    if (params.isBridged || hasPlan(params) || !this.keepsModelOf(PortfolioSimulation)) return undefined;
    const { steps, partYears } = schedule(params);
    if (isPureGrowth(params)) {
      const args = walkArgs(growthWalk(params));
      return { kernel: { kind: 'tuned', name: 'gbmTerminal', args, layout: ONE_NUMBER }, draws: steps };
    }
    const stepArgs = [1 / params.stepsPerYear, partYears]
      .map((years) => stepOf(params, years))
      .flatMap(({ centre, volatility, cash }) => [centre, volatility, cash]);
    const ruin = ruinLevel(params, params.annualReturn, 1);
    const args = [steps, +(partYears > 0), params.initialValue, +params.useGbm, ...stepArgs, ruin];
    return { kernel: { kind: 'tuned', name: 'steppedWealth', args, layout: ONE_NUMBER }, draws: steps };
  }
}
