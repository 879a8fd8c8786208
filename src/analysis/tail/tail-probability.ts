// The chance of a rare event, by adaptive importance sampling over a model's inputs.
import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { MonteCarloSimulation } from '../../core/model/simulation.js';
import { STREAM_VERSION } from '../../core/plan/plan.js';
import { checkTolerance } from '../../core/plan/reduction.js';
import { doubtAbout } from '../../stats/doubts.js';
import type { MetricInput } from '../../stats/metric-input.js';
import { supportOf } from '../../stats/moments.js';
import { shareInterval } from '../../stats/share-interval.js';
import { checkNumber, describe, isRecord } from '../../support/check.js';
import { finishPaced } from '../../support/steps.js';
import { formatNumber, formatTable } from '../../support/text.js';
import { Analysis, type AnalysisFacts } from '../analysis.js';
import { type Estimate, estimateCells, estimateHeadings, estimateOfMean } from '../estimate.js';
import { summariseValues } from '../evaluator.js';
import { type AnalysisOptions, Study, subjectOf } from '../study.js';
import { search } from './search.js';
import { Stage, type TailEvent } from './stage.js';

/**
 * The options of {@link tailProbability}. Here `tolerance` defaults to `{ relative: 0.02 }`, and `control`
 * and `bootstrap` are refused.
 */
export interface TailOptions<Params = object, Inputs = Record<never, never>> extends AnalysisOptions<
  Params,
  Inputs
> {
  /** Asks for the chance that the output is strictly below this value. Give either this or `above`. */
  below?: number;
  /** Asks for the chance that the output is strictly above this value. Give either this or `below`. */
  above?: number;
  /** The most samples to compute, if the `tolerance` is not met sooner. At least 10,000; default 990,000. */
  maxEvaluations?: number;
}

/** What {@link tailProbability} returns: the chance of an event, with its error. */
export class TailProbability extends Analysis implements Estimate {
  readonly kind = 'tail';
  /** The estimated chance of the event, from 0 to 1. */
  declare readonly value: number;
  declare readonly stdError: number;
  declare readonly low: number;
  declare readonly high: number;
  /** How often the model was evaluated, the search for the event included. */
  declare readonly evaluations: number;
  /** The option `below`, if that was given. */
  declare readonly below?: number;
  /** The option `above`, if that was given. */
  declare readonly above?: number;

  get title(): string {
    const side = this.below === undefined ? 'above' : 'below';
    return `The chance that ${subjectOf(this.output)} is ${side} ${formatNumber(this[side]!)}`;
  }

  /** @internal */
  protected lines(): string[] {
    const odds = this.value > 0 ? `1 in ${formatNumber(Number((1 / this.value).toPrecision(3)))}` : '';
    return formatTable([
      ['Probability', ...estimateHeadings(this.confidence)],
      [...estimateCells(this, 2), odds],
    ]);
  }
}

const DEFAULT_BUDGET = 990_000;
/** Without a tolerance of the user's, only a half-width above this share is worth a warning. */
const WIDE_INTERVAL = 0.05;
/** Inputs are held within a score of 9.5, which matters below this. */
const LEAST_CHANCE = 1e-17;

function eventOf(options: unknown): TailEvent {
  const { below, above } = Object(options) as TailOptions;
  if (!isRecord(options) || (below === undefined) === (above === undefined))
    throw new TypeError(
      `tailProbability needs either below or above, as in { below: 0 }; got ${isRecord(options) ? (below === undefined ? 'neither' : 'both') : describe(options)}.`,
    );
  return below === undefined
    ? { sign: 1, threshold: checkNumber('above', above) }
    : { sign: -1, threshold: checkNumber('below', below) };
}

async function doubtAboutWeights(study: Study, input: MetricInput): Promise<string | undefined> {
  const doubt = await finishPaced(doubtAbout(input), study.plan.settings.signal);
  const carriers = formatNumber(Math.round(supportOf(input.data.moments)));
  return (
    doubt &&
    `The weights cannot be trusted: about ${carriers} samples carry most of their variance, so the chance may be far above this interval. ` +
      'Raise maxEvaluations. If the event needs rare draws inside the sample, make those inputs, since only inputs are steered.'
  );
}

/**
 * Estimates the chance that an output is below or above a value, down to about 1e-17, by importance
 * sampling. It searches the model's `inputs` for the regions where the event occurs, and then samples
 * those, with weights that keep the estimate unbiased. Draws inside `sample` are not steered. It rejects if
 * the model has no `inputs`, or unless exactly one of `below` and `above` is given.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { tailProbability } from 'ulam/analysis';
 * import { normal } from 'ulam/distributions';
 *
 * const beam = defineSimulation({
 *   inputs: { strength: normal(50, 4), load: normal(25, 3) },
 *   sample: (rng, { strength, load }) => strength - load,
 * });
 * const { value } = await tailProbability(beam, { below: 0, seed: 1 });
 * console.log(value); // about 2.9e-7
 * ```
 */
export async function tailProbability<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Inputs extends object,
>(
  simulation: MonteCarloSimulation<Params, Output, Derived, Inputs>,
  options: TailOptions<NoInfer<Params>, NoInfer<Inputs>>,
): Promise<TailProbability> {
  const event = eventOf(options);
  const { maxEvaluations = DEFAULT_BUDGET, tolerance = { relative: 0.02 } } = options;
  checkNumber('maxEvaluations', maxEvaluations, { integer: true, min: 10_000 });
  for (const name of ['control', 'bootstrap'] as const)
    if (options[name]) throw new RangeError(`tailProbability takes no ${name}.`);
  const given = { ...options, tolerance: checkTolerance(tolerance), keepResults: false };
  const study = new Study('tailProbability', simulation, maxEvaluations, given, [
    'below',
    'above',
    'maxEvaluations',
  ]);
  const { sampler } = study.requireInputs('tailProbability');
  study.expected = maxEvaluations;

  const { mixture, used } = await search(study, event, sampler.inputs.length);
  const stage = new Stage(study, { ...study.plan, n: maxEvaluations - used }, 0, mixture, event);
  const { input, count, stop } = await summariseValues(stage.plan, (range) => stage.weightsAt(range));
  const { value, stdError, low, high } = estimateOfMean(input);
  const estimate = {
    value: Math.min(value, 1),
    stdError,
    low: Math.max(0, Math.min(low, 1)),
    high: Math.min(high, 1),
  };
  // Only the samples of the first component are the model's own, so a smaller chance than this may go unseen.
  const [, unseen] = shareInterval(0, count * mixture.components[0].share, study.confidence);
  if (value === 0) {
    estimate.high = unseen;
    study.warn(
      `The event was never seen in the final samples, even far into the inputs' tails. It may be impossible, but all that is sure is a chance below ${formatNumber(estimate.high, 2)}.`,
    );
  } else {
    const doubt = await doubtAboutWeights(study, input);
    if (doubt) study.warn(doubt);
    else if (!stop?.converged && (options.tolerance || high - value > WIDE_INTERVAL * value))
      study.warn(
        `The tolerance was not met in ${formatNumber(maxEvaluations)} evaluations. Raise maxEvaluations for a narrower interval.`,
      );
    if (!doubt && unseen > stdError && (await stage.evaluator.drawsBeyond(sampler.inputs.length + 1)))
      study.warn(
        `The model also draws inside its sample, and only inputs are steered. A cause among those draws with a chance under ${formatNumber(unseen, 1)} may have been missed. If there could be one, make it an input.`,
      );
    if (value < LEAST_CHANCE)
      study.warn(
        `A chance below ${formatNumber(LEAST_CHANCE)} lies partly beyond the inputs' reach, so it may be too small.`,
      );
  }
  if (stage.invalidWeight / count > stdError / 10)
    study.warn(`${stage.describeInvalid(count)}. Those samples were counted as outside the event.`);

  const { model, seed, settings } = study.plan;
  const facts = study.finish({
    ...{ simulationName: model.name, seed, streamVersion: STREAM_VERSION, sampling: settings.sampling },
    ...stage.evaluator.whereabouts!,
  });
  const side = event.sign > 0 ? 'above' : 'below';
  return new TailProbability({
    ...estimate,
    evaluations: facts.nEvaluations,
    [side]: event.threshold,
    ...facts,
  } as AnalysisFacts);
}
