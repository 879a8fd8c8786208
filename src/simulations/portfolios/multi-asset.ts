// @portable
import type { PrepareContext } from '../../core/model/model.js';
import { choleskyOfCorrelations } from '../../math/cholesky.js';
import { TOLERANCE, fillFactor } from '../../math/cholesky-factor.js';
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import { type BuiltInOptions, bridging } from '../built-in.js';
import { withDefaults } from '../defaults.js';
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

export interface Asset {
  /** Its share of the portfolio, at the start and after rebalancing. The weights add up to 1. */
  weight: number;
  /** The expected return, as a continuously compounded rate. */
  annualReturn: number;
  volatility: number;
}

export interface MultiAssetParams extends SavingsParams {
  /** Default: 60% with a return of 0.07 and a volatility of 0.2, and 40% with 0.03 and 0.05. */
  assets: Asset[];
  /** Of the assets' log returns, row by row. Empty, the default, for independent assets. */
  correlation: number[][];
  /** Default 1; 0 for never. At most `stepsPerYear`. */
  rebalancesPerYear: number;
}

/** `factor` is the Cholesky factor of the correlations. It is absent for independent assets. */
type Derived = Bridging & { factor?: Float64Array };

const MAX_ASSETS = 500;

/** How many times the portfolio has been rebalanced after this many steps. */
function rebalancesBy(steps: number, { rebalancesPerYear, stepsPerYear }: MultiAssetParams): number {
  return Math.floor(steps * ((rebalancesPerYear / stepsPerYear) * (1 + 1e-14)));
}

function bestReturn(assets: Asset[]): number {
  let best = 0;
  for (const { annualReturn } of assets) best = Math.max(best, annualReturn);
  return best;
}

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

function walkAssets(
  rng: Rng,
  params: MultiAssetParams & Derived,
  observe: (wealth: number, step: number) => void,
): number {
  const { assets, factor } = params;
  const count = assets.length;
  const { steps, partYears, total } = schedule(params);
  const shock = shocksOf(rng, params, total, count);
  const normals = new Float64Array(count);
  const holdings = new Float64Array(count);
  const ruin = ruinLevel(params, bestReturn(assets), count);
  let wealth = params.initialValue;
  for (let i = 0; i < count; i++) holdings[i] = wealth * assets[i].weight;
  for (let step = 0; step < total; step++) {
    const dt = step < steps ? 1 / params.stepsPerYear : partYears;
    const root = Math.sqrt(dt);
    let grown = 0;
    for (let i = 0; i < count; i++) {
      const { annualReturn, volatility } = assets[i];
      normals[i] = shock(step, i);
      let z = factor ? 0 : normals[i];
      if (factor) for (let j = 0; j <= i; j++) z += factor[i * count + j] * normals[j];
      grown += holdings[i] *= exp(
        (annualReturn - 0.5 * volatility * volatility) * dt + volatility * root * z,
      );
    }
    const cash = params.annualContribution * dt;
    wealth = grown + cash;
    if (!(wealth > ruin)) return 0;
    // Money goes in by the weights, and comes out in proportion to what is held.
    const isDue = rebalancesBy(step + 1, params) > rebalancesBy(step, params);
    const kept = isDue ? 0 : cash < 0 ? wealth / grown : 1;
    const added = isDue ? wealth : Math.max(cash, 0);
    for (let i = 0; i < count; i++) holdings[i] = holdings[i] * kept + added * assets[i].weight;
    observe(wealth, step);
  }
  return wealth;
}

function assetCheckpoints(
  rng: Rng,
  params: MultiAssetParams & Derived & { intervals: number },
): Float64Array {
  return checkpointsOf(rng, params, walkAssets);
}

/** Several lognormal assets, with cash flows and rebalancing: the final wealth, ruin, and the maximum drawdown. */
export class MultiAssetPortfolioSimulation extends SavingsSimulation<MultiAssetParams, RiskOutput, Derived> {
  constructor(defaults?: BuiltInOptions<MultiAssetParams>) {
    const assets = [
      { weight: 0.6, annualReturn: 0.07, volatility: 0.2 },
      { weight: 0.4, annualReturn: 0.03, volatility: 0.05 },
    ];
    super(
      'Multi-Asset Portfolio',
      { ...SAVINGS_DEFAULTS, assets, correlation: [], rebalancesPerYear: 1 },
      defaults,
    );
  }

  override validate(params: MultiAssetParams): void {
    const { assets, correlation } = params;
    checkSavings(params);
    checkNumber('rebalancesPerYear', params.rebalancesPerYear, { min: 0, max: params.stepsPerYear });
    checkNumber('assets.length', assets.length, { integer: true, min: 1, max: MAX_ASSETS });
    let sum = 0;
    for (const [i, asset] of assets.entries()) {
      sum += checkNumber(`assets[${i}].weight`, asset.weight, { min: 0, max: 1 });
      checkNumber(`assets[${i}].annualReturn`, asset.annualReturn);
      checkNumber(`assets[${i}].volatility`, asset.volatility, { min: 0 });
    }
    if (Math.abs(sum - 1) > 1e-9) throw new RangeError(`The assets' weights must add up to 1; got ${sum}.`);
    if (correlation.length === 0) return;
    if (correlation.length !== assets.length)
      throw new RangeError(
        `correlation must have a row for each of the ${assets.length} assets; got ${correlation.length}.`,
      );
    choleskyOfCorrelations(correlation);
  }

  override prepare({ correlation }: MultiAssetParams, context: PrepareContext): Derived {
    return {
      ...bridging(context),
      factor: correlation.length > 0 ? choleskyOfCorrelations(correlation) : undefined,
    };
  }

  singleSimulation(rng: Rng, given?: Partial<MultiAssetParams & Derived>): RiskOutput {
    const params = withDefaults<MultiAssetParams & Derived>(this, given);
    const isReady = params.factor !== undefined || params.correlation.length === 0;
    return riskOf(rng, isReady ? params : { ...params, factor: factorFor(params) }, walkAssets);
  }

  /** @internal */
  protected checkpointModel(): typeof assetCheckpoints {
    return assetCheckpoints;
  }
}
