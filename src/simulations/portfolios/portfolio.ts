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
import {
  type RiskOutput,
  type SavingsParams,
  checkpointsOf,
  riskOf,
  ruinLevel,
  schedule,
} from './savings.js';
import { SAVINGS_DEFAULTS, SavingsSimulation, checkSavings } from './savings-simulation.js';

export interface PortfolioParams extends SavingsParams {
  /** The expected return, as a continuously compounded rate; default 0.07. */
  annualReturn: number;
  /** Per square root of a year; default 0.2. */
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

/** Without cash flows, log returns just add up, and one exponential serves the whole path. */
function isPureGrowth({ useGbm, annualContribution }: PortfolioParams): boolean {
  return useGbm && annualContribution === 0;
}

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

function steppedWealth(
  rng: Rng,
  params: PortfolioParams & Bridging,
  observe: (wealth: number, step: number) => void,
): number {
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
    observe(wealth, index);
  }
  return wealth;
}

function wealthCheckpoints(rng: Rng, params: PortfolioParams & { intervals: number }): Float64Array {
  return checkpointsOf(rng, params, steppedWealth);
}

export abstract class SingleAssetSimulation<Output extends number | RiskOutput> extends SavingsSimulation<
  PortfolioParams,
  Output
> {
  override validate(params: PortfolioParams): void {
    checkSavings(params);
    checkNumber('annualReturn', params.annualReturn);
    checkNumber('volatility', params.volatility, { min: 0 });
  }

  override prepare(_: PortfolioParams, context: PrepareContext): Bridging {
    return bridging(context);
  }

  /** @internal */
  protected checkpointModel(): typeof wealthCheckpoints {
    return wealthCheckpoints;
  }
}

/** The paths of `PortfolioSimulation`, with two more outputs: ruin, and the maximum drawdown. */
export class PortfolioRiskSimulation extends SingleAssetSimulation<RiskOutput> {
  constructor(defaults?: BuiltInOptions<PortfolioParams>) {
    super('Portfolio Risk', DEFAULTS, defaults);
  }

  singleSimulation(rng: Rng, given?: Partial<PortfolioParams & Bridging>): RiskOutput {
    const params = withDefaults<PortfolioParams & Bridging>(this, given);
    return riskOf(rng, params, steppedWealth);
  }
}

/** Final wealth. Ruin, by a return of -100% or worse or by withdrawals, is final and counts as 0. */
export class PortfolioSimulation extends SingleAssetSimulation<number> {
  constructor(defaults?: BuiltInOptions<PortfolioParams>) {
    super('Portfolio Simulation', DEFAULTS, defaults);
  }

  singleSimulation(rng: Rng, given?: Partial<PortfolioParams & Bridging>): number {
    const params = withDefaults<PortfolioParams & Bridging>(this, given);
    if (isPureGrowth(params)) return finalPrice(rng, growthWalk(params), params);
    return steppedWealth(rng, params, () => undefined);
  }

  override exactMean(params: PortfolioParams): number | undefined {
    const isKnown = isPureGrowth(params) && this.keepsModelOf(PortfolioSimulation);
    return isKnown ? ifFinite(params.initialValue * exp(params.annualReturn * params.years)) : undefined;
  }

  /** @internal */
  override tuning(params: PortfolioParams & Bridging): Tuning | undefined {
    if (params.isBridged || !this.keepsModelOf(PortfolioSimulation)) return undefined;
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
