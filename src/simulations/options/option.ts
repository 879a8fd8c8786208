import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { PrepareContext } from '../../core/model/model.js';
import { SAMPLING_OPTIONS } from '../../core/plan/option-table.js';
import type { Blend } from '../../core/plan/plan.js';
import type { RunMetadata } from '../../core/result/result.js';
import { runPlan } from '../../core/run.js';
import { checkChoice, checkKeys, checkNumber } from '../../support/check.js';
import { BuiltInSimulation, SMALL_PILOT, bridging, checkSteps, refuseInputs } from '../built-in.js';
import type { Bridging } from '../shocks.js';
import { GreekBumps } from './greek-bumps.js';
import type { Estimated, Greeks, GreeksOptions, SimulatedGreeks, Smoothness } from './greeks.js';
import type { LognormalTerms, MonitoredTerms, OptionTerms } from './terms.js';

export function checkTerms({ spot, strike, maturity, rate, dividendYield, optionType }: OptionTerms): void {
  checkNumber('spot', spot, { above: 0 });
  checkNumber('strike', strike, { min: 0 });
  checkNumber('maturity', maturity, { min: 0 });
  checkNumber('rate', rate);
  checkNumber('dividendYield', dividendYield);
  checkChoice('optionType', optionType, ['call', 'put']);
}

export function checkLognormalTerms(terms: LognormalTerms): void {
  checkTerms(terms);
  checkNumber('volatility', terms.volatility, { min: 0 });
}

export function checkMonitoredTerms(terms: MonitoredTerms): void {
  checkLognormalTerms(terms);
  checkChoice('monitoring', terms.monitoring, ['continuous', 'discrete']);
  checkSteps('nSteps', terms.nSteps);
}

/** An option's discounted payoff. Its mean is the price. */
export abstract class OptionSimulation<
  Params extends OptionTerms,
  Output extends SampleOutput = number,
  Derived extends Bridging = Bridging,
> extends BuiltInSimulation<Params, Output, Derived> {
  /** @internal */
  protected abstract smoothness(params: Params & Derived): Smoothness<Params>;

  /** Settles how paths are built under the run's sampling mode. A subclass that overrides it should keep what it returns. */
  override prepare(_: Params, context: PrepareContext): Derived | Promise<Derived> {
    return bridging(context) as Derived;
  }

  /**
   * The price and five Greeks, each with its standard error. It takes as long as 17 runs of `n` samples, or twice
   * that if the errors turn out so small that the bumps must be narrowed. Without a `seed`, it takes the model's next
   * one, as a run does.
   *
   * @param n - How many samples, as for `run`.
   * @param options - The parameters, the seed, where to run, and the sizes of the bumps.
   * @throws TypeError if the model has uncertain inputs, and whatever `run` throws for bad parameters or options.
   */
  async calculateGreeks(n: number, options: GreeksOptions<Params> = {}): Promise<SimulatedGreeks<Params>> {
    checkKeys('the calculateGreeks options', options, [...SAMPLING_OPTIONS, 'bumpPct', 'timeBumpDays']);
    const { bumpPct, timeBumpDays, ...sampling } = options;
    if (bumpPct !== undefined) checkNumber('bumpPct (0.01 is 1%)', bumpPct, { min: 1e-6, max: 0.5 });
    if (timeBumpDays !== undefined) checkNumber('timeBumpDays', timeBumpDays, { min: 1e-6 });
    const plan = this.planRun(n, { ...sampling, keepResults: false, computeStats: false });
    refuseInputs('calculateGreeks', plan);
    let bumps!: GreekBumps<Params>;
    const blend = (prepared: Params & Derived): Blend => {
      bumps ??= new GreekBumps<Params>(prepared, this.smoothness(prepared), this.hasOwnModel(), options);
      return bumps.blend();
    };
    const estimate = async (): Promise<[Greeks<Estimated>, RunMetadata<object>]> => {
      const settings = { ...plan.settings, pilotSize: SMALL_PILOT };
      const { columns, metadata } = await runPlan({ ...plan, settings, blend });
      const entries = columns.map(({ name, mean, stdError }) => [name, { value: mean, stdError }]);
      return [Object.fromEntries(entries), metadata];
    };
    const first = await estimate();
    const [greeks, metadata] = bumps.narrow(first[0]) ? await estimate() : first;
    const warnings = [...bumps.warnings(greeks), ...(metadata.warnings ?? [])];
    return Object.defineProperty(greeks, 'metadata', {
      value: { ...metadata, ...(warnings.length > 0 && { warnings }) },
    }) as SimulatedGreeks<Params>;
  }
}
