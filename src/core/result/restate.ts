// An output's intervals again, at another confidence or by another method.
import { type CiMethod, CI_METHODS, checkConfidence } from '../../stats/critical-values.js';
import { defaultEngine } from '../../stats/engine.js';
import { checkChoice, checkKeys } from '../../support/check.js';
import { finish } from '../../support/steps.js';
import { type OutputResult, type OutputSummary, isText } from './output-result.js';

/** How a result's summary states its intervals. A bootstrap's, and those of categories, stay as the run made them. */
export interface SummaryOptions {
  /** The confidence level of the intervals, strictly between 0 and 1. Default: the run's. */
  confidence?: number;
  /** How the confidence interval of the mean is found. Default: the run's. */
  ciMethod?: CiMethod;
}

/** @internal */
export function restate<Metrics>(
  output: OutputResult<Metrics>,
  options: SummaryOptions,
): OutputSummary<Metrics> {
  checkKeys('the toString options', options, ['confidence', 'ciMethod']);
  const summary = output.toJSON();
  if (isText(output)) return summary;
  const input = output.origin();
  const { confidence = input.context.confidence, ciMethod = input.context.ciMethod } = options;
  checkConfidence(confidence);
  checkChoice('ciMethod', ciMethod, CI_METHODS);
  const others = (['ciMeanChebyshev', 'ciPercentiles'] as const).filter(
    (name) => name in (summary.stats as object),
  );
  const context = { ...input.context, confidence, ciMethod };
  const { metrics } = finish(defaultEngine.select('ciMean', ...others).evaluate({ ...input, context }));
  return { ...summary, stats: { ...summary.stats, ...metrics } };
}
