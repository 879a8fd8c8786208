// Greeks as five-point differences of prices that share their random numbers. The bumps are wide, so this
// holds where a payoff jumps or has a kink, and the bias still falls with their fourth power.
import type { SamplingOptions } from '../../core/plan/options.js';
import type { RunMetadata } from '../../core/result/result.js';
import { europeanPrice } from './formulas.js';
import type { LognormalTerms, MonitoredTerms } from './terms.js';

/** A simulated number and its error. */
export interface Estimated {
  /** The estimate. */
  value: number;
  /** Its standard error, in the same unit. */
  stdError: number;
}

/**
 * An option's price and its derivatives. Delta and gamma are for one unit of the spot, vega for 0.01 of volatility,
 * rho for 0.01 of the rate, and theta for one calendar day.
 */
export type Greeks<Value = number> = Record<'price' | 'delta' | 'gamma' | 'vega' | 'theta' | 'rho', Value>;

/** What `calculateGreeks` gives: each Greek with its standard error. */
export type SimulatedGreeks<Params = object> = Greeks<Estimated> & {
  /** How the run was made. Its `warnings` say if a Greek is undefined or doubtful. It is not enumerable. */
  readonly metadata: RunMetadata<Params>;
};

/**
 * The options of `calculateGreeks`: those of `run` that are not about statistics, and the sizes of the bumps. A size that
 * is out of range is a `RangeError`. One that biases a Greek is kept, and warned of.
 */
export interface GreeksOptions<Params = object> extends SamplingOptions<Params> {
  /**
   * The bump of the spot, the volatility and the rate, as a share of each: 0.01 is 1%. From 1e-6 to 0.5. By default,
   * and for a parameter that is 0, the bump is chosen to suit the option.
   */
  bumpPct?: number;
  /** The bump of the maturity, in calendar days; at least 1e-6. By default it is chosen to suit the option. */
  timeBumpDays?: number;
}

/** What a product's bumps must respect. */
export interface Smoothness<Params> {
  /** The volatility that vega is to, and the parameters for another. */
  volatility: number;
  withVolatility(volatility: number): object;
  /** The spread of the final log price, over which the price bends. */
  spread: number;
  /** The price, or one that bends as it does, to try bumps on. NaN where there is none. */
  formula(params: Params): number;
  /** For a spot at an end of `spots`. */
  edgeWarning?: string;
  /** The spots between which the price is smooth. */
  spots?: [low: number, high: number];
  /** With discrete monitoring, the price bends over one step's spread near the ends of `spots`. */
  stepSpread?: number;
  /** True to keep what `prepare` derived for the unbumped parameters. */
  sharesPrepared?: boolean;
}

export function lognormalSmoothness<Params extends LognormalTerms>(
  { volatility, maturity }: Params,
  formula: (params: Params) => number = europeanPrice,
): Smoothness<Params> {
  return {
    volatility,
    withVolatility: (other) => ({ volatility: other }),
    spread: volatility * Math.sqrt(maturity),
    formula,
  };
}

/** For a price that is not smooth where the spot meets `level`. `isLevelAbove` says which side the level itself is on. */
export function monitoredSmoothness<Params extends MonitoredTerms>(
  terms: Params,
  formula: (params: Params) => number,
  level: number,
  isLevelAbove: boolean,
): Smoothness<Params> {
  const smoothness = lognormalSmoothness(terms, formula);
  const isAbove = terms.spot > level || (terms.spot === level && isLevelAbove);
  return {
    ...smoothness,
    spots: isAbove ? [level, Infinity] : [0, level],
    stepSpread: terms.monitoring === 'discrete' ? smoothness.spread / Math.sqrt(terms.nSteps) : undefined,
  };
}
