// A model's uncertain inputs. The distributions bring the code that checks and draws them, so it is not in the core bundle.
import type { Drawable, InputSampler } from '../../random/drawable.js';
import { describe, isRecord } from '../../support/check.js';
import type { Plan } from '../plan/plan.js';
import type { OutputResult } from '../result/output-result.js';

/**
 * One of a model's `correlations`: the names of two inputs, and Spearman's rank correlation between them,
 * from -1 to 1.
 */
export type Correlation<Name extends string = string> = readonly [Name, Name, number];

/**
 * What the run option `params` may set: the model's parameters and its inputs. A number fixes an input at
 * that value, and a distribution replaces the input's own.
 */
export type Settable<Params, Inputs> = keyof Inputs extends never
  ? Params
  : Params & Record<keyof Inputs, string extends keyof Inputs ? unknown : number | Drawable>;

export interface InputOwner {
  readonly defaults: object;
  readonly singleSimulation?: object;
  readonly inputs?: unknown;
  readonly correlations?: unknown;
}

/** The inputs of one run. */
export interface RunInputs {
  /** The model's parameters, and the inputs that the run has set. */
  readonly params: object;
  /** The same with a middling value for each input, for checks that come before any draw. */
  readonly typical: object;
  readonly sampler: InputSampler;
  /** For the result's metadata. */
  readonly facts: { inputs: Record<string, string>; correlations?: Correlation[] };
  /** False if an input stands in for a parameter, or has been set, so that a declared mean may not hold. */
  readonly isAsDeclared: boolean;
  /** Makes reading a drawn input from `params` an error. */
  hideIn(params: object): void;
  /** Each is drawn again when it is first read. */
  resultsOf(plan: Plan, count: number): Record<string, OutputResult<unknown>>;
}

export interface Joint {
  /** Checks a run's `params`, which `path` names. */
  forRun(overrides: unknown, path?: string): RunInputs;
}

/** Undefined without a distribution among `inputs`, since a user's class may have a field of that name for another purpose. */
export function jointOf(model: InputOwner): Joint | undefined {
  const { inputs } = model;
  const first = isRecord(inputs) && Object.values(inputs).find((each) => Object(each).jointOf);
  return first ? (first as { jointOf(model: InputOwner): Joint }).jointOf(model) : undefined;
}

/** In a definition, both fields can mean only one thing. */
export function checkInputs(model: InputOwner): void {
  const { inputs = {}, correlations = [] } = model;
  if (jointOf(model) || (isRecord(inputs) && Object.keys(inputs).length + Object(correlations).length === 0))
    return;
  const [[name, value] = ['', inputs]] = isRecord(inputs) ? Object.entries(inputs) : [];
  throw new TypeError(
    `inputs must be a record of distributions from ulam/distributions, as in { cost: normal(3, 0.5) }; got ${name ? `${name}: ` : ''}${describe(name ? value : model.inputs)}.`,
  );
}
