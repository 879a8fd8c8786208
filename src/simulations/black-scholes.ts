// @portable
import type { Tuning } from '../core/model.js';
import type { ParamOverrides } from '../core/params.js';
import { exp } from '../math/exp.js';
import type { Rng } from '../random/rng.js';
import { checkChoice, checkNumber } from '../support/check.js';
import { ONE_NUMBER } from '../support/layout.js';
import { BuiltInSimulation } from './built-in.js';
import {
  MARKET_DEFAULTS,
  type MarketParams,
  checkMarket,
  finalPrice,
  riskNeutralWalk,
  walkArgs,
} from './gbm.js';

export interface BlackScholesParams extends MarketParams {
  /** Default 100. */
  strike: number;
  optionType: 'call' | 'put';
  exerciseType: 'european';
}

function signOf({ optionType }: BlackScholesParams): number {
  return optionType === 'call' ? 1 : -1;
}

function discountOf({ rate, maturity }: MarketParams): number {
  return exp(-rate * maturity);
}

/** An option's discounted payoff. Its mean is the price. */
export class BlackScholesSimulation extends BuiltInSimulation<BlackScholesParams> {
  constructor(defaults?: ParamOverrides<BlackScholesParams>) {
    const option = { strike: 100, optionType: 'call', exerciseType: 'european' } as const;
    super('Black-Scholes Option Pricing', { ...MARKET_DEFAULTS, ...option }, defaults);
  }

  override validate(params: BlackScholesParams): void {
    checkMarket(params);
    checkNumber('strike', params.strike, { min: 0 });
    checkChoice('optionType', params.optionType, ['call', 'put']);
    checkChoice('exerciseType', params.exerciseType, ['european']);
  }

  singleSimulation(rng: Rng, params: BlackScholesParams): number {
    const gain = signOf(params) * (finalPrice(rng, riskNeutralWalk(params)) - params.strike);
    return discountOf(params) * Math.max(gain, 0);
  }

  /** @internal */
  override tuning(params: BlackScholesParams): Tuning | undefined {
    if (!this.keepsModelOf(BlackScholesSimulation)) return undefined;
    const args = [...walkArgs(riskNeutralWalk(params)), params.strike, signOf(params), discountOf(params)];
    return {
      kernel: { kind: 'tuned', name: 'europeanOption', args, layout: ONE_NUMBER },
      draws: params.nSteps,
    };
  }
}
