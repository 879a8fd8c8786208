import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { DefaultMetrics } from '../../stats/metrics.js';
import { checkChoice, checkName, checkNumber, describe, suggestion } from '../../support/check.js';
import type { RunOptions } from '../plan/options.js';
import { isText, refuseText } from '../result/output-result.js';
import type { SimulationResult } from '../result/result.js';
import type { MonteCarloSimulation } from './simulation.js';

/**
 * A statistic for `compareResults`: the mean, standard deviation, variance, standard error, or a percentile
 * such as `'p2.5'`.
 */
export type ComparisonMetric = 'mean' | 'std' | 'var' | 'se' | `p${number}`;

type AnyParams = Record<string, unknown>;
type AnyResult = SimulationResult<AnyParams, unknown, unknown>;

const MOMENT_METRICS = {
  mean: (result: AnyResult) => result.mean,
  std: (result: AnyResult) => result.std,
  var: (result: AnyResult) => result.std * result.std,
  se: (result: AnyResult) => result.stdError,
};

function readerOf(metric: string): (result: AnyResult) => number {
  const [, percent] = /^p(\d+(?:\.\d+)?)$/.exec(metric) ?? [];
  if (percent === undefined) {
    checkChoice('metric', metric, [...Object.keys(MOMENT_METRICS), 'p50']);
    return MOMENT_METRICS[metric as keyof typeof MOMENT_METRICS];
  }
  checkNumber(`The percentile in ${describe(metric)}`, Number(percent), { min: 0, max: 100 });
  return (result) => result.percentile(Number(percent));
}

/**
 * Keeps simulations by name, each with its latest result, so that they can be compared.
 *
 * @example
 * ```js
 * import { MonteCarloFramework, PortfolioSimulation } from 'ulam';
 *
 * const framework = new MonteCarloFramework()
 *   .registerSimulation(new PortfolioSimulation({ volatility: 0.1 }), 'calm')
 *   .registerSimulation(new PortfolioSimulation({ volatility: 0.3 }), 'wild');
 * for (const name of framework.names) await framework.runSimulation(name, 2000, { seed: 1 });
 * console.log(framework.compareResults(['calm', 'wild'], 'p5'));
 * ```
 */
export class MonteCarloFramework {
  readonly #simulations = new Map<string, MonteCarloSimulation<AnyParams>>();
  readonly #results = new Map<string, AnyResult>();

  /** The names of the registered simulations, in the order that they were added. */
  get names(): string[] {
    return [...this.#simulations.keys()];
  }

  /**
   * Adds a simulation under `name`, by default its own. It replaces any simulation of that name, and drops
   * that one's result.
   */
  registerSimulation<Params extends object, Output extends SampleOutput, Derived extends object>(
    simulation: MonteCarloSimulation<Params, Output, Derived>,
    name: string = simulation?.name,
  ): this {
    if (typeof simulation?.run !== 'function') {
      throw new TypeError(`simulation must be a MonteCarloSimulation; got ${describe(simulation)}.`);
    }
    this.#simulations.set(checkName('name', name), simulation as unknown as MonteCarloSimulation<AnyParams>);
    this.#results.delete(name);
    return this;
  }

  /**
   * Runs `n` samples of a registered simulation, and keeps the result. Rejects with `RangeError` if the
   * name is unknown.
   */
  async runSimulation<Metrics = DefaultMetrics>(
    name: string,
    n: number,
    options?: RunOptions<AnyParams, Metrics>,
  ): Promise<SimulationResult<AnyParams, unknown, Metrics>> {
    const simulation = this.#find(name);
    const result = await simulation.run(n, options);
    if (this.#simulations.get(name) === simulation) this.#results.set(name, result);
    return result;
  }

  /**
   * Returns a simulation's latest result. Throws `RangeError` if the name is unknown, or it has not been
   * run.
   */
  getResult(name: string): SimulationResult<AnyParams, unknown, Partial<DefaultMetrics>> {
    this.#find(name);
    const result = this.#results.get(name);
    if (!result) throw new RangeError(`The simulation ${describe(name)} has not been run yet.`);
    return result as SimulationResult<AnyParams, unknown, Partial<DefaultMetrics>>;
  }

  /**
   * Returns one statistic of each named simulation's latest result, by default the mean. Throws
   * `RangeError` if one is unknown or has not been run.
   */
  compareResults<Name extends string>(
    names: readonly Name[],
    metric: ComparisonMetric = 'mean',
  ): Record<Name, number> {
    if (!Array.isArray(names)) throw new TypeError(`names must be an array; got ${describe(names)}.`);
    const read = readerOf(metric);
    const valueOf = (result: AnyResult): number => (isText(result) ? refuseText(result.name) : read(result));
    return Object.fromEntries(names.map((name) => [name, valueOf(this.getResult(name))]));
  }

  #find(name: string): MonteCarloSimulation<AnyParams> {
    const simulation = this.#simulations.get(checkName('name', name));
    if (simulation) return simulation;
    const known = this.names.map(describe).join(', ') || 'none';
    throw new RangeError(
      `No simulation is named ${describe(name)}.${suggestion(name, this.names)} Registered: ${known}.`,
    );
  }
}
