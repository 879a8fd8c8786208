// @portable
import type { PrepareContext, Tuning } from '../../core/model/model.js';
import type { SamplingOptions } from '../../core/plan/options.js';
import { prepareParams } from '../../core/plan/prepare.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Rng } from '../../random/rng.js';
import { keyOf } from '../../random/seed.js';
import { checkChoice, checkKeys, checkNumber } from '../../support/check.js';
import { ONE_NUMBER } from '../../support/layout.js';
import { finishPaced } from '../../support/steps.js';
import { type BuiltInOptions, bridging, checkSteps, ifFinite, refuseInputs } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { GBM_DEFAULTS, type GbmParams, finalPrice, riskNeutralWalk, walkArgs } from '../gbm.js';
import { type Bridging, shocksOf } from '../shocks.js';
import { type ExercisePolicy, fitPolicy } from './exercise-policy.js';
import { europeanPrice } from './formulas.js';
import { type Smoothness, lognormalSmoothness } from './greeks.js';
import { OptionSimulation, checkLognormalTerms } from './option.js';
import { OPTION_DEFAULTS, type OptionTerms, discountOf, logStep, payoffOn, signOf } from './terms.js';

/** The parameters of `BlackScholesSimulation`. */
export interface BlackScholesParams extends GbmParams, OptionTerms {
  /** Default `'european'`. An American option may be exercised today, and after each of `nSteps` equal steps, at most 100,000. */
  exerciseType: 'european' | 'american';
  /** How many separate paths an American option's policy is fitted on, from 1 to 1e7; default 20,000. */
  calibrationPaths: number;
}

/** Where an American option is exercised. Each array has `nSteps + 1` entries. */
export interface ExerciseBoundary {
  /** In years from today, up to maturity. */
  times: number[];
  /** Exercise a put at or below this price, and a call at or above it. NaN where there is none, or no path came near. */
  prices: number[];
  /**
   * But not a put below this price, or a call above it. It is 0 for a put and Infinity for a call, unless the put's
   * rate or the call's yield is negative. NaN as for `prices`.
   */
  farPrices: number[];
}

type Derived = Bridging & { policy?: ExercisePolicy };

const MAX_DATES = 100_000;

function americanPayoff(rng: Rng, params: BlackScholesParams & Derived): number {
  const { spot, strike, rate, maturity, nSteps } = params;
  const { near, far } = params.policy as ExercisePolicy;
  const { drift, sd } = logStep(params, nSteps);
  const sign = signOf(params);
  const firstDepth = sign * log(spot / strike);
  const shock = shocksOf(rng, params, nSteps);
  let logReturn = 0;
  let stop = nSteps;
  for (let date = 0; date < nSteps; date++) {
    const depth = firstDepth + sign * logReturn;
    const farEdge = far[date];
    if (depth >= near[date] && depth <= farEdge) {
      stop = date;
      break;
    }
    logReturn += drift + sd * shock(date, 0);
  }
  return exp(-rate * maturity * (stop / nSteps)) * Math.max(sign * (spot * exp(logReturn) - strike), 0);
}

/**
 * A European or American option on a lognormal price.
 *
 * @example
 * ```js
 * import { BlackScholesSimulation } from 'ulam';
 *
 * const put = new BlackScholesSimulation({ optionType: 'put', exerciseType: 'american', nSteps: 12 });
 * const { mean, stdError } = await put.run(20_000, { seed: 1 });
 * console.log(mean, stdError);
 * ```
 */
export class BlackScholesSimulation extends OptionSimulation<BlackScholesParams, number, Derived> {
  /** Takes new defaults, and a `name`. An unknown parameter, or one of the wrong type, is a `TypeError`. */
  constructor(defaults?: BuiltInOptions<BlackScholesParams>) {
    const own = { exerciseType: 'european', calibrationPaths: 20_000 } as const;
    super('Black-Scholes Option Pricing', { ...GBM_DEFAULTS, ...OPTION_DEFAULTS, ...own }, defaults);
  }

  /** Throws a `RangeError` that names any parameter out of its range. Every run calls it first. */
  override validate(params: BlackScholesParams): void {
    checkLognormalTerms(params);
    checkSteps('nSteps', params.nSteps);
    checkNumber('calibrationPaths', params.calibrationPaths, { integer: true, min: 1, max: 1e7 });
    if (checkChoice('exerciseType', params.exerciseType, ['european', 'american']) === 'american')
      checkNumber('nSteps', params.nSteps, { integer: true, min: 1, max: MAX_DATES });
  }

  /** Fits an American option's exercise policy, on paths of its own. */
  override prepare(params: BlackScholesParams, context: PrepareContext): Derived | Promise<Derived> {
    if (params.exerciseType === 'european') return bridging(context);
    const fitting = fitPolicy(keyOf(context.seed), params, params.nSteps, params.calibrationPaths);
    return finishPaced(fitting, context.signal).then((policy) => ({ ...bridging(context), policy }));
  }

  /**
   * One discounted payoff. Parameters that are left out take the model's defaults, and ranges are not checked.
   * An American option needs the policy that a run fits, and throws a `TypeError` without it.
   */
  singleSimulation(rng: Rng, given?: Partial<BlackScholesParams & Derived>): number {
    const params = withDefaults<BlackScholesParams & Derived>(this, given);
    if (params.exerciseType === 'european')
      return payoffOn(finalPrice(rng, riskNeutralWalk(params), params), params);
    if (!params.policy)
      throw new TypeError(
        'An American sample needs params.policy, the exercise policy that prepare fits on many paths. Use run, or replay for one sample of a run.',
      );
    return americanPayoff(rng, params);
  }

  /** Black and Scholes's price. Undefined for an American option. */
  override exactMean(params: BlackScholesParams): number | undefined {
    const isKnown = params.exerciseType === 'european' && this.keepsModelOf(BlackScholesSimulation);
    return isKnown ? ifFinite(europeanPrice(params)) : undefined;
  }

  /**
   * Where the American option is exercised, by the policy that a run with this seed and these parameters uses.
   * It rejects a European option, and a model with uncertain inputs.
   */
  async exerciseBoundary(
    options: Pick<SamplingOptions<BlackScholesParams>, 'params' | 'seed' | 'signal'> = {},
  ): Promise<ExerciseBoundary> {
    checkKeys('the exerciseBoundary options', options, ['params', 'seed', 'signal']);
    const plan = this.planSampling(options, ({ exerciseType }) =>
      checkChoice('exerciseType', exerciseType, ['american']),
    );
    refuseInputs('exerciseBoundary', plan);
    const params = (await prepareParams(
      plan.model,
      plan.params,
      plan.seed,
      plan.settings,
    )) as BlackScholesParams & Derived;
    const { strike, maturity, nSteps } = params;
    const { near, far, isNearFitted, isFarFitted } = params.policy as ExercisePolicy;
    const priceAt = (depth: number): number =>
      depth === Infinity && signOf(params) > 0 ? depth : strike * exp(signOf(params) * depth);
    const pricesOf = (depths: Float64Array, isFitted: Uint8Array): number[] =>
      Array.from(depths, (depth, date) => (isFitted[date] && near[date] <= far[date] ? priceAt(depth) : NaN));
    return {
      times: Array.from({ length: nSteps + 1 }, (_, date) => maturity * (date / nSteps)),
      prices: [...pricesOf(near, isNearFitted), strike],
      farPrices: [...pricesOf(far, isFarFitted), priceAt(Infinity)],
    };
  }

  /** @internal */
  override tuning(params: BlackScholesParams & Derived): Tuning | undefined {
    if (params.isBridged || params.policy || !this.keepsModelOf(BlackScholesSimulation)) return undefined;
    const args = [...walkArgs(riskNeutralWalk(params)), params.strike, signOf(params), discountOf(params)];
    return {
      kernel: { kind: 'tuned', name: 'europeanOption', args, layout: ONE_NUMBER },
      draws: params.nSteps,
    };
  }

  /** @internal A best policy held fixed has the Greeks of one refitted, by the envelope theorem. */
  protected smoothness(params: BlackScholesParams & Derived): Smoothness<BlackScholesParams> {
    const { policy, spot, strike } = params;
    // At maturity 0 the policy is empty, and says nothing about a longer option.
    if (!policy || params.maturity === 0) return lognormalSmoothness(params);
    const depth = signOf(params) * log(spot / strike);
    // An option that is exercised today is straight in every parameter.
    const formula = depth >= policy.near[0] && depth <= policy.far[0] ? () => 0 : europeanPrice;
    const edges = [policy.near[0], policy.far[0]].map((edge) => strike * exp(signOf(params) * edge));
    const low = Math.max(0, ...edges.filter((edge) => edge < spot));
    const high = Math.min(...edges.filter((edge) => edge >= spot));
    return { ...lognormalSmoothness(params, formula), spots: [low, high], sharesPrepared: true };
  }
}
