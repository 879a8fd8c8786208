import type { SampleOutput } from '../../backends/runners/outputs.js';
import { EVENTS, type Model } from '../../core/model/model.js';
import { SAMPLING_OPTIONS } from '../../core/plan/option-table.js';
import type { SamplingOptions } from '../../core/plan/options.js';
import type { RunMetadata } from '../../core/result/result.js';
import { runPlan } from '../../core/run.js';
import type { Rng } from '../../random/rng.js';
import { DEFAULT_PERCENTILES, checkPercentiles } from '../../stats/context.js';
import { checkKeys, checkNumber } from '../../support/check.js';
import { BuiltInSimulation, MAX_STEPS, SMALL_PILOT } from '../built-in.js';
import type { Bridging } from '../shocks.js';
import { type SavingsParams, schedule, stepsBy } from './savings.js';

export interface BandOptions<Params> extends SamplingOptions<Params> {
  /** From 0 to 100; default 5, 25, 50, 75, 95. */
  percentiles?: readonly number[];
  /** Into how many stretches to cut the horizon: up to 500, and at most one for each step. Default 50. */
  intervals?: number;
}

/** Each array has an element for each of `times`. */
export interface PercentileBands<Params = object> {
  /** In years, from 0 to the horizon. */
  times: number[];
  mean: number[];
  percentiles: Record<number, number[]>;
  /** The most by which a percentile's rank is off, as a share of the samples. */
  rankError: number;
  metadata: RunMetadata<Params>;
}

export const SAVINGS_DEFAULTS: SavingsParams = {
  initialValue: 10_000,
  years: 10,
  stepsPerYear: 252,
  annualContribution: 0,
};

export function checkSavings({ initialValue, years, stepsPerYear, annualContribution }: SavingsParams): void {
  checkNumber('initialValue', initialValue, { min: 0 });
  checkNumber('years', years, { min: 0 });
  checkNumber('stepsPerYear', stepsPerYear, { above: 0 });
  checkNumber('annualContribution', annualContribution);
  checkNumber('years × stepsPerYear', years * stepsPerYear, { min: 0, max: MAX_STEPS });
}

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

  /** @internal */
  [EVENTS]({ annualContribution }: SavingsParams): Record<string, boolean> {
    return { ruined: annualContribution < 0 };
  }

  /** Percentiles of wealth over time, on the paths of a run with the same seed. Memory does not grow with `n`. */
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
        i === intervals ? params.years : stepsBy(i, intervals, total) / params.stepsPerYear,
      ),
      mean: columns.map(({ mean }) => mean),
      percentiles: Object.fromEntries(bands),
      rankError: Math.max(...columns.map(({ rankError }) => rankError)),
      metadata: metadata as RunMetadata<Params>,
    };
  }
}
