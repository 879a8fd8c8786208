// @portable
import type { PrepareContext } from '../../core/model/model.js';
import { choleskyOfCorrelations } from '../../math/cholesky.js';
import { TOLERANCE, fillFactor } from '../../math/cholesky-factor.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import { type BuiltInOptions, bridging } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import type { Bridging } from '../shocks.js';
import { type Asset, walkHoldings } from './holdings.js';
import { checkSavings, checkWeights } from './plan-checks.js';
import {
  type Observer,
  type RiskOutput,
  type SavingsParams,
  checkpointsOf,
  riskOf,
  stepsPerYearOf,
} from './savings.js';
import { SAVINGS_DEFAULTS, SavingsSimulation } from './savings-simulation.js';

/** The parameters of `MultiAssetPortfolioSimulation`. A run throws a `RangeError` for a value out of range. */
export interface MultiAssetParams extends SavingsParams {
  /** From 1 to 500. Default: 60% with a return of 0.07 and a volatility of 0.2, and 40% with 0.03 and 0.05. */
  assets: Asset[];
  /** Of the assets' log returns: a correlation matrix, row by row. Empty, the default, for independent assets. */
  correlation: number[][];
  /** Default 1; 0 for never. At most one for each step. */
  rebalancesPerYear: number;
}

/** `factor` is the Cholesky factor of the correlations. It is absent for independent assets. */
type Derived = Bridging & { factor?: Float64Array };

const MAX_ASSETS = 500;

const ASSETS = [
  { weight: 0.6, annualReturn: 0.07, volatility: 0.2 },
  { weight: 0.4, annualReturn: 0.03, volatility: 0.05 },
];

/** For a sample outside a run, whose parameters have not been through `validate` and `prepare`. */
function factorFor({ assets, correlation }: MultiAssetParams): Float64Array {
  const fits = (row: number[], i: number): boolean =>
    row.length === assets.length &&
    row.every((entry, j) => Math.abs(entry - (i === j ? 1 : correlation[j][i])) <= TOLERANCE);
  const factor = new Float64Array(assets.length * assets.length);
  if (
    correlation.length === assets.length &&
    correlation.every(fits) &&
    fillFactor(correlation, factor) === assets.length
  )
    return factor;
  throw new RangeError('correlation must be a correlation matrix, with a row for each asset.');
}

function walkAssets(rng: Rng, params: MultiAssetParams & Derived, observe: Observer): number {
  const { assets, factor, rebalancesPerYear } = params;
  return walkHoldings(rng, params, { assets, factor, rebalancesPerYear, useGbm: true }, observe);
}

function assetCheckpoints(
  rng: Rng,
  params: MultiAssetParams & Derived & { intervals: number },
): Float64Array {
  return checkpointsOf(rng, params, walkAssets);
}

/**
 * Several assets, with cash flows and rebalancing: the final wealth, ruin, and the maximum drawdown.
 *
 * @example
 * ```js
 * import { MultiAssetPortfolioSimulation } from 'ulam';
 *
 * const plan = new MultiAssetPortfolioSimulation({
 *   initialValue: 1e6,
 *   years: 30,
 *   stepsPerYear: 12,
 *   cashFlows: [{ amount: -3000, perYear: 12 }],
 *   annualInflation: 0.02,
 * });
 * const { outputs } = await plan.run(2000, { seed: 1 });
 * console.log('Chance of running out:', outputs.ruined.mean);
 * ```
 */
export class MultiAssetPortfolioSimulation extends SavingsSimulation<MultiAssetParams, RiskOutput, Derived> {
  /** Takes new defaults, and a `name`. It throws a `TypeError` for an unknown parameter or a wrong type. */
  constructor(defaults?: BuiltInOptions<MultiAssetParams>) {
    super(
      'Multi-Asset Portfolio',
      { ...SAVINGS_DEFAULTS, assets: ASSETS, correlation: [], rebalancesPerYear: 1 },
      defaults,
    );
  }

  /** Throws if a parameter is out of range, the weights do not add up to 1, or `correlation` does not fit. */
  override validate(params: MultiAssetParams): void {
    const { assets, correlation } = params;
    checkNumber('assets.length', assets.length, { integer: true, min: 1, max: MAX_ASSETS });
    checkSavings(params, assets.length);
    checkNumber('rebalancesPerYear', params.rebalancesPerYear, { min: 0, max: stepsPerYearOf(params) });
    for (const [i, asset] of assets.entries()) {
      checkNumber(`assets[${i}].annualReturn`, asset.annualReturn);
      checkNumber(`assets[${i}].volatility`, asset.volatility, { min: 0 });
    }
    checkWeights(
      assets.map(({ weight }) => weight),
      (i) => `assets[${i}].weight`,
    );
    if (correlation.length === 0) return;
    if (correlation.length !== assets.length)
      throw new RangeError(
        `correlation must have a row for each of the ${assets.length} assets; got ${correlation.length}.`,
      );
    choleskyOfCorrelations(correlation);
  }

  /** Factors the correlations, once for a run. */
  override prepare({ correlation }: MultiAssetParams, context: PrepareContext): Derived {
    return {
      ...bridging(context),
      factor: correlation.length > 0 ? choleskyOfCorrelations(correlation) : undefined,
    };
  }

  /** One path. A parameter that is left out takes the model's default. */
  singleSimulation(rng: Rng, given?: Partial<MultiAssetParams & Derived>): RiskOutput {
    const params = withDefaults<MultiAssetParams & Derived>(this, given);
    const isReady = params.factor !== undefined || params.correlation.length === 0;
    return riskOf(rng, isReady ? params : { ...params, factor: factorFor(params) }, walkAssets);
  }

  /** @internal */
  protected changedReturns({ assets, correlation, returnHistory }: MultiAssetParams): string[] {
    const fields = [
      'annualReturn',
      'volatility',
      ...(returnHistory?.weights ? ['weight'] : []),
    ] as (keyof Asset)[];
    const changed = fields.filter((field) => assets.some((asset, i) => asset[field] !== ASSETS[i]?.[field]));
    return [
      ...changed.map((field) => `each asset's ${field}`),
      ...(correlation.length > 0 ? ['correlation'] : []),
    ];
  }

  /** @internal */
  protected checkpointModel(): typeof assetCheckpoints {
    return assetCheckpoints;
  }
}
