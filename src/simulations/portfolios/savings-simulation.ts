import type { SampleOutput } from '../../backends/runners/outputs.js';
import { DOUBTS, EVENTS, type ExactMean, type Model } from '../../core/model/model.js';
import { SAMPLING_OPTIONS } from '../../core/plan/option-table.js';
import type { SamplingOptions } from '../../core/plan/options.js';
import type { RunMetadata } from '../../core/result/result.js';
import { runPlan } from '../../core/run.js';
import type { Rng } from '../../random/rng.js';
import { DEFAULT_PERCENTILES, checkPercentiles } from '../../stats/context.js';
import { checkKeys, checkNumber } from '../../support/check.js';
import { BuiltInSimulation, SMALL_PILOT } from '../built-in.js';
import type { Bridging } from '../shocks.js';
import { planDoubts } from './plan-checks.js';
import { type SavingsParams, schedule, stepsBy, stepsPerYearOf } from './savings.js';

/** The options of `percentileBands`. It throws for an unknown one, or a value out of range. */
export interface BandOptions<Params> extends SamplingOptions<Params> {
  /** From 0 to 100; default 5, 25, 50, 75, 95. */
  percentiles?: readonly number[];
  /** Into how many stretches to cut the horizon: up to 500, and at most one for each step. Default 50. */
  intervals?: number;
}

/** Wealth over time. Each array has an element for each of `times`. */
export interface PercentileBands<Params = object> {
  /** In years, from 0 to the horizon. */
  times: number[];
  /** The mean wealth, in which a ruined path counts as 0. */
  mean: number[];
  /** The wealth at each percentile, as in `percentiles[50]` for the median. */
  percentiles: Record<number, number[]>;
  /** The most by which a percentile's rank is off, as a share of the samples. */
  rankError: number;
  /** The run's parameters, seed, backend and warnings. */
  metadata: RunMetadata<Params>;
}

export const SAVINGS_DEFAULTS: SavingsParams = {
  initialValue: 10_000,
  years: 10,
  stepsPerYear: 252,
  annualContribution: 0,
  // JSON leaves these out until they are set, so results and stores made without them still match.
  cashFlows: undefined,
  annualInflation: undefined,
  inTodaysMoney: undefined,
  annualFee: undefined,
  returnHistory: undefined,
};

export function hasWithdrawals({ annualContribution, cashFlows = [] }: SavingsParams): boolean {
  return annualContribution < 0 || cashFlows.some(({ amount }) => amount < 0);
}

/** What the three portfolios share. */
export abstract class SavingsSimulation<
  Params extends SavingsParams,
  Output extends SampleOutput,
  Derived extends Bridging = Bridging,
> extends BuiltInSimulation<Params, Output, Derived> {
  /** @internal The function that gives one path's checkpoints. */
  protected abstract checkpointModel(): (
    rng: Rng,
    params: Params & Derived & { intervals: number },
  ) => Float64Array;

  /** @internal The parameters of the model's own returns that differ from the library's defaults. */
  protected abstract changedReturns(params: Params): string[];

  /** That of `yearsLasted`, for a plan that cannot be ruined. */
  override exactMean(params: Params & { useGbm?: boolean }): ExactMean {
    const isSafe = params.cashFlows?.length && params.useGbm !== false && !hasWithdrawals(params);
    return isSafe && this.hasOwnModel() ? { yearsLasted: params.years } : undefined;
  }

  /** @internal */
  [EVENTS](params: SavingsParams): Record<string, boolean> {
    return { ruined: hasWithdrawals(params) };
  }

  /** @internal */
  [DOUBTS](params: Params): string[] {
    const isUsual = [SAVINGS_DEFAULTS.stepsPerYear, stepsPerYearOf(params)].includes(params.stepsPerYear);
    return planDoubts(params, [...this.changedReturns(params), ...(isUsual ? [] : ['stepsPerYear'])]);
  }

  /**
   * Percentiles of wealth over time, on the `n` paths of a run with the same seed. Memory does not grow with `n`.
   * It throws a `TypeError` for a subclass that has its own `singleSimulation`.
   */
  async percentileBands(n: number, options: BandOptions<Params> = {}): Promise<PercentileBands<Params>> {
    this.requireOwnModel('percentileBands');
    checkKeys('the percentileBands options', options, [...SAMPLING_OPTIONS, 'percentiles', 'intervals']);
    const { intervals: wanted = 50, percentiles = DEFAULT_PERCENTILES, ...rest } = options;
    checkNumber('intervals', wanted, { integer: true, min: 1, max: 500 });
    const plan = this.planRun(n, { ...rest, percentiles, keepResults: false, computeStats: false });
    const params = plan.params as Params;
    const { total } = schedule(params);
    const intervals = Math.min(wanted, total);
    const model: Model = {
      name: this.name,
      singleSimulation: this.checkpointModel() as Model['singleSimulation'],
      prepare: async (own, context) => ({ ...(await this.prepare?.(own as Params, context)), intervals }),
      [DOUBTS]: (own) => this[DOUBTS](own as Params),
    };
    const { columns, metadata } = await runPlan({
      ...plan,
      model,
      hasNoErrorBars: true,
      settings: { ...plan.settings, pilotSize: SMALL_PILOT },
    });
    const bands = checkPercentiles(percentiles).map((percent) => [
      percent,
      columns.map((column) => column.percentiles[percent]),
    ]);
    return {
      times: columns.map((_, i) =>
        i === intervals ? params.years : stepsBy(i, intervals, total) / stepsPerYearOf(params),
      ),
      mean: columns.map(({ mean }) => mean),
      percentiles: Object.fromEntries(bands),
      rankError: Math.max(...columns.map(({ rankError }) => rankError)),
      metadata: metadata as RunMetadata<Params>,
    };
  }
}
