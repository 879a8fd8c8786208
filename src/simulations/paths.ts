// @portable
import type { Model, PrepareContext, Tuning } from '../core/model/model.js';
import { SAMPLING_OPTIONS } from '../core/plan/option-table.js';
import type { SamplingOptions } from '../core/plan/options.js';
import { MAX_ROWS, checkRows, sampleRows } from '../core/collect/rows.js';
import type { Rng } from '../random/rng.js';
import { checkKeys, checkNumber } from '../support/check.js';
import { MAX_COLUMNS, ONE_NUMBER, UNNAMED } from '../support/layout.js';
import { type BuiltInOptions, BuiltInSimulation, bridging, ifFinite } from './built-in.js';
import { withDefaults } from './defaults.js';
import {
  GBM_DEFAULTS,
  type GbmParams,
  checkGbm,
  finalPrice,
  pricePath,
  riskNeutralWalk,
  walkArgs,
} from './gbm.js';
import { forwardOf } from './options/formulas.js';
import type { Bridging } from './shocks.js';

function wholePath(rng: Rng, params: GbmParams & Bridging): Float64Array {
  return pricePath(rng, riskNeutralWalk(params), params);
}

function wholePathTuning(params: GbmParams & Bridging): Tuning | undefined {
  if (params.isBridged) return undefined;
  const args = walkArgs(riskNeutralWalk(params));
  const layout = [{ name: UNNAMED, length: params.nSteps + 1 }];
  return { kernel: { kind: 'tuned', name: 'gbmPath', args, layout }, draws: 3 * params.nSteps };
}

/**
 * A stock's final price under the risk-neutral measure, and its whole paths.
 *
 * @example
 * ```js
 * import { BlackScholesPathSimulation } from 'ulam';
 *
 * const stock = new BlackScholesPathSimulation({ spot: 50, nSteps: 4 });
 * console.log(await stock.simulatePaths(3, { seed: 1 }));
 * ```
 */
export class BlackScholesPathSimulation extends BuiltInSimulation<GbmParams, number, Bridging> {
  /** Takes new defaults, and a `name`. It throws a `TypeError` for an unknown parameter or a wrong type. */
  constructor(defaults?: BuiltInOptions<GbmParams>) {
    super('Black-Scholes Path Simulation', GBM_DEFAULTS, defaults);
  }

  /** Throws if a parameter is out of range. */
  override validate(params: GbmParams): void {
    checkGbm(params);
  }

  /** Notes whether the run's sampling mode calls for a Brownian bridge. */
  override prepare(_: GbmParams, context: PrepareContext): Bridging {
    return bridging(context);
  }

  /** One final price. A parameter that is left out takes the model's default. */
  singleSimulation(rng: Rng, given?: Partial<GbmParams & Bridging>): number {
    const params = withDefaults<GbmParams & Bridging>(this, given);
    return finalPrice(rng, riskNeutralWalk(params), params);
  }

  /** The forward price, or undefined for a subclass that has its own `singleSimulation`. */
  override exactMean(params: GbmParams): number | undefined {
    return this.keepsModelOf(BlackScholesPathSimulation) ? ifFinite(forwardOf(params)) : undefined;
  }

  /**
   * `n` paths of `nSteps + 1` prices. Path i starts at the spot, and ends at sample i of a run with its seed.
   * It throws a `RangeError` for more than 1e7 paths, or more prices than memory allows.
   */
  async simulatePaths(n: number, options: SamplingOptions<GbmParams> = {}): Promise<Float64Array[]> {
    this.requireOwnModel('simulatePaths');
    checkKeys('the simulatePaths options', options, SAMPLING_OPTIONS);
    checkNumber('n', n, { integer: true, min: 1, max: MAX_ROWS });
    const plan = this.planRun(n, options, ({ nSteps }) => {
      checkNumber('nSteps', nSteps, { integer: true, min: 1, max: MAX_COLUMNS - 1 });
      checkRows(n, nSteps + 1);
    });
    const model: Model<GbmParams> = {
      name: this.name,
      singleSimulation: wholePath,
      prepare: (_, context) => bridging(context),
      tuning: wholePathTuning,
    };
    return sampleRows({ ...plan, model });
  }

  /** @internal */
  override tuning(params: GbmParams & Bridging): Tuning | undefined {
    if (params.isBridged || !this.keepsModelOf(BlackScholesPathSimulation)) return undefined;
    const args = walkArgs(riskNeutralWalk(params));
    return { kernel: { kind: 'tuned', name: 'gbmTerminal', args, layout: ONE_NUMBER }, draws: params.nSteps };
  }
}
