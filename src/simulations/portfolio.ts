// @portable
import type { Tuning } from '../core/model.js';
import type { ParamOverrides } from '../core/params.js';
import { exp } from '../math/exp.js';
import type { Rng } from '../random/rng.js';
import { checkNumber } from '../support/check.js';
import { ONE_NUMBER } from '../support/layout.js';
import { BuiltInSimulation, MAX_STEPS } from './built-in.js';
import { type Walk, finalPrice, walkArgs } from './gbm.js';

export interface PortfolioParams {
  /** Default 10,000. */
  initialValue: number;
  /** The expected return, as a continuously compounded rate; default 0.07. */
  annualReturn: number;
  /** Per square root of a year; default 0.2. */
  volatility: number;
  /** Default 10. A part of a step at the end counts too. */
  years: number;
  /** True (the default) for normal log returns; false for normal simple returns. */
  useGbm: boolean;
  /** Default 252. */
  stepsPerYear: number;
  /** Paid in evenly, at the end of each step. Negative for withdrawals. Default 0. */
  annualContribution: number;
}

const DEFAULTS: PortfolioParams = {
  initialValue: 10_000,
  annualReturn: 0.07,
  volatility: 0.2,
  years: 10,
  useGbm: true,
  stepsPerYear: 252,
  annualContribution: 0,
};

/** Wealth is multiplied by centre + volatility × z, or by its exponential, and then `cash` is added. */
interface Step {
  centre: number;
  volatility: number;
  cash: number;
}

/** The whole steps in the horizon, and the years left over. */
function schedule({ years, stepsPerYear }: PortfolioParams): { steps: number; partYears: number } {
  const exact = years * stepsPerYear;
  // A horizon such as 17 / 252 is a whole number of steps, whatever rounding makes of it.
  const steps = Math.floor(exact * (1 + 1e-14));
  return { steps, partYears: exact - steps > 1e-14 * exact ? (exact - steps) / stepsPerYear : 0 };
}

function stepOf(
  { annualReturn, volatility, useGbm, annualContribution }: PortfolioParams,
  years: number,
): Step {
  return {
    centre: useGbm ? (annualReturn - 0.5 * volatility * volatility) * years : 1 + annualReturn * years,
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

function steppedWealth(rng: Rng, params: PortfolioParams): number {
  const { steps, partYears } = schedule(params);
  const whole = stepOf(params, 1 / params.stepsPerYear);
  const part = stepOf(params, partYears);
  let wealth = params.initialValue;
  for (let index = 0; index < steps + (partYears > 0 ? 1 : 0); index++) {
    const step = index < steps ? whole : part;
    const change = rng.normal() * step.volatility + step.centre;
    const growth = params.useGbm ? exp(change) : change;
    wealth = wealth * growth + step.cash;
    if (!(growth > 0 && wealth > 0)) return 0;
  }
  return wealth;
}

/** Final wealth. Ruin, by a return of -100% or worse or by withdrawals, is final and counts as 0. */
export class PortfolioSimulation extends BuiltInSimulation<PortfolioParams> {
  constructor(defaults?: ParamOverrides<PortfolioParams>) {
    super('Portfolio Simulation', DEFAULTS, defaults);
  }

  override validate(params: PortfolioParams): void {
    checkNumber('initialValue', params.initialValue, { min: 0 });
    checkNumber('annualReturn', params.annualReturn);
    checkNumber('volatility', params.volatility, { min: 0 });
    checkNumber('years', params.years, { min: 0 });
    checkNumber('stepsPerYear', params.stepsPerYear, { above: 0 });
    checkNumber('annualContribution', params.annualContribution);
    checkNumber('years × stepsPerYear', params.years * params.stepsPerYear, { min: 0, max: MAX_STEPS });
  }

  singleSimulation(rng: Rng, params: PortfolioParams): number {
    return isPureGrowth(params) ? finalPrice(rng, growthWalk(params)) : steppedWealth(rng, params);
  }

  /** @internal */
  override tuning(params: PortfolioParams): Tuning | undefined {
    if (!this.keepsModelOf(PortfolioSimulation)) return undefined;
    const { steps, partYears } = schedule(params);
    if (isPureGrowth(params)) {
      const args = walkArgs(growthWalk(params));
      return { kernel: { kind: 'tuned', name: 'gbmTerminal', args, layout: ONE_NUMBER }, draws: steps };
    }
    const stepArgs = [1 / params.stepsPerYear, partYears]
      .map((years) => stepOf(params, years))
      .flatMap(({ centre, volatility, cash }) => [centre, volatility, cash]);
    const args = [steps, +(partYears > 0), params.initialValue, +params.useGbm, ...stepArgs];
    return { kernel: { kind: 'tuned', name: 'steppedWealth', args, layout: ONE_NUMBER }, draws: steps };
  }
}
