// The chance of a rare event, by adaptive importance sampling over a model's inputs.
import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { MonteCarloSimulation } from '../../core/model/simulation.js';
import { STREAM_VERSION } from '../../core/plan/plan.js';
import { checkTolerance } from '../../core/plan/reduction.js';
import { seedFor } from '../../random/seed.js';
import { createRng } from '../../random/stream.js';
import { doubtAbout } from '../../stats/doubts.js';
import type { MetricInput } from '../../stats/metric-input.js';
import { supportOf } from '../../stats/moments.js';
import { shareInterval } from '../../stats/share-interval.js';
import { checkNumber, describe, isRecord } from '../../support/check.js';
import { createPacer, finishPaced } from '../../support/steps.js';
import { formatNumber, formatTable } from '../../support/text.js';
import { Analysis, type AnalysisFacts } from '../analysis.js';
import { type Estimate, estimateCells, estimateHeadings, estimateOfMean } from '../estimate.js';
import { summariseValues } from '../evaluator.js';
import { type AnalysisOptions, Study, subjectOf } from '../study.js';
import { type Point, adapt, wideMixture } from './adapt.js';
import type { Mixture } from './mixture.js';
import { Stage, type TailEvent } from './stage.js';

export interface TailOptions<Params = object, Inputs = Record<never, never>> extends AnalysisOptions<
  Params,
  Inputs
> {
  /** The event is that the output is strictly below this. Give either this or `above`. */
  below?: number;
  above?: number;
  /** At least 10,000; default 990,000. It stops sooner once the `tolerance` is met, which is 2% of the chance by default. */
  maxEvaluations?: number;
}

export class TailProbability extends Analysis implements Estimate {
  readonly kind = 'tail';
  declare readonly value: number;
  declare readonly stdError: number;
  declare readonly low: number;
  declare readonly high: number;
  /** How often the model was evaluated, the search for the event included. */
  declare readonly evaluations: number;
  /** Whichever was asked. */
  declare readonly below?: number;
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
/** The search takes at most this many stages, and half of the evaluations. */
const MAX_STAGES = 14;
/** It ends after at least this many stages that reached the event, once a stage no longer cuts the variance by this factor. */
const [LEAST_STAGES, LEAST_GAIN] = [3, 1.4];
/** With fewer samples in the event, a stage also learns from those that came nearest. */
const [ENOUGH_HITS, NEAREST_SHARE] = [60, 0.03];
const MAX_POINTS = 6000;
/** If so much of the probability fails, the model is at fault and not the search. */
const MAX_INVALID = 1e-3;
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

/** The samples that the next mixture is fitted to. Outputs that are all equal show no way to the event. */
function eliteOf(stage: Stage, depths: Float64Array, hits: number): Point[] {
  const sorted = depths.filter((depth) => !Number.isNaN(depth)).sort();
  const level =
    hits >= ENOUGH_HITS ? 0 : Math.min(0, sorted[Math.floor((1 - NEAREST_SHARE) * sorted.length)]);
  const indices = [...depths.keys()].filter((i) => depths[i] > level);
  return indices.slice(0, MAX_POINTS).map((i) => stage.pointAt(i));
}

function describeInvalid(study: Study, { invalid }: Stage, count: number): string {
  const what = invalid.message
    ? `fails (${invalid.message.replace(/\.$/, '')})`
    : `gives NaN for ${study.subject}`;
  return `The model ${what} with a chance of about ${formatNumber(invalid.weight / count, 2)}`;
}

async function search(
  study: Study,
  event: TailEvent,
  size: number,
): Promise<{ mixture: Mixture; used: number }> {
  const { n: budget, seed, settings } = study.plan;
  const n = Math.min(20_000 + 400 * size, Math.floor(budget / 16));
  const plan = { ...study.plan, settings: { ...settings, sampling: 'random' } } as const;
  const [rng, pace] = [createRng(seedFor(seed, 'analysis', 1)), createPacer(settings.signal)];
  let mixture = wideMixture(size);
  let [stages, reached, lastVariance] = [0, 0, Infinity];
  while (stages < MAX_STAGES && (stages + 1) * n <= budget / 2) {
    const stage = new Stage(study, plan, 2 + stages++, mixture, event);
    const depths = await stage.depthsAt({ start: 0, end: n });
    const weights = await stage.weigh(depths, 0);
    if (stage.invalid.weight > MAX_INVALID * n) throw new RangeError(`${describeInvalid(study, stage, n)}.`);
    const hits = depths.reduce((count, depth) => count + Number(depth > 0), 0);
    const elite = eliteOf(stage, depths, hits);
    if (elite.length > 0) mixture = adapt(mixture, elite, rng);
    await pace();
    const [sum, squares] = weights.reduce(([a, b], weight) => [a + weight, b + weight * weight], [0, 0]);
    const variance = (n * squares) / (sum * sum);
    if (
      hits >= ENOUGH_HITS &&
      ++reached > LEAST_STAGES &&
      variance * LEAST_GAIN > lastVariance &&
      variance < n / 100
    )
      break;
    lastVariance = variance;
  }
  return { mixture, used: stages * n };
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
 * Estimates the chance that an output is below or above a value, however small that chance is. It first searches the inputs
 * for every region where the event occurs, and then samples those regions afresh, with weights that keep the estimate unbiased.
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
  const { maxEvaluations = DEFAULT_BUDGET, tolerance = { relative: 0.02 }, control } = options;
  checkNumber('maxEvaluations', maxEvaluations, { integer: true, min: 10_000 });
  if (control) throw new RangeError('tailProbability takes no control.');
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
  const { input, count, stop } = await summariseValues(stage.plan, async (range) =>
    stage.weigh(await stage.depthsAt(range), range.start),
  );
  const { value, stdError, low, high } = estimateOfMean(input);
  const estimate = {
    value: Math.min(value, 1),
    stdError,
    low: Math.max(0, Math.min(low, 1)),
    high: Math.min(high, 1),
  };
  if (value === 0) {
    const total = mixture.components.reduce((sum, { share }) => sum + share, 0);
    // Only the samples of the first component are the model's own.
    [, estimate.high] = shareInterval(0, (count * mixture.components[0].share) / total, study.confidence);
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
    if (value < LEAST_CHANCE)
      study.warn(
        `A chance below ${formatNumber(LEAST_CHANCE)} lies partly beyond the inputs' reach, so it may be too small.`,
      );
  }
  if (stage.invalid.weight / count > stdError / 10)
    study.warn(`${describeInvalid(study, stage, count)}. Those samples were counted as outside the event.`);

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
