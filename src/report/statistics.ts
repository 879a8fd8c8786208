// The statistics of an ordinary run, as lists and tables.
import { NOT_FOR_PROBABILITIES, SHOWN_ELSEWHERE } from '../core/result/format.js';
import type { OutputSummary } from '../core/result/output-result.js';
import type { DefaultMetrics } from '../stats/metrics.js';
import type { Interval } from '../stats/percentile-interval.js';
import { type Content, type Fact, factList, table } from './html.js';
import { figure, percent, percentsOf, span, within } from './numbers.js';
import { hasFields } from './subject.js';
import { writeValue } from './write-value.js';

type Summary = OutputSummary<unknown>;

const METRICS = new Map([
  ['skew', 'Skew'],
  ['kurtosis', 'Excess kurtosis'],
  ['ciMean', 'interval'],
  ['ciMeanChebyshev', 'interval'],
  ['ciMeanBootstrap', 'interval'],
  ['chebyshevRequiredN', 'Samples needed, by Chebyshev'],
  ['biasToTarget', 'Bias to the target'],
  ['mseToTarget', 'Mean squared error to the target'],
  ['markovErrorProb', 'Markov bound'],
]);
const METHODS = new Map([
  ['clopper-pearson', 'Clopper-Pearson'],
  ['chebyshev', 'Chebyshev'],
  ['bootstrap-percentile', 'bootstrap'],
  ['bootstrap-bca', 'BCa bootstrap'],
]);

const isInterval = (value: unknown): value is Interval => hasFields(value, 'low', 'high', 'confidence');
const metricsOf = ({ stats }: Summary): Partial<DefaultMetrics> => stats as Partial<DefaultMetrics>;

export function meanInterval(summary: Summary): Interval | undefined {
  const { ciMean } = metricsOf(summary);
  return isInterval(ciMean) ? ciMean : undefined;
}

export function statisticsList(summary: Summary, isProbability = false): Content {
  const { mean, stdError, std } = summary;
  const [intervals, others]: Fact[][] = [[], []];
  for (const [key, value] of Object.entries(metricsOf(summary))) {
    if ((isProbability ? NOT_FOR_PROBABILITIES : SHOWN_ELSEWHERE).includes(key)) continue;
    const name = METRICS.get(key) ?? key;
    if (isInterval(value)) {
      const method = value.method ? ` (${METHODS.get(value.method) ?? value.method})` : '';
      intervals.push([`${percent(value.confidence)} ${name}${method}`, span(value, stdError)]);
    } else
      others.push([name, typeof value === 'number' || value === null ? figure(value) : writeValue(value)]);
  }
  return factList([
    [isProbability ? 'Probability' : 'Mean', within(mean, stdError)],
    ['Standard error', figure(stdError, 3)],
    ...intervals,
    !isProbability && ['Standard deviation', figure(std)],
    ...others,
  ]);
}

export function percentileTable(summary: Summary): Content {
  const { percentiles, stdError, approximate } = summary;
  const { ciPercentiles: intervals = {} } = metricsOf(summary);
  const confidence = Object.values(intervals)[0]?.confidence;
  return table(
    ['Percentile', approximate ? 'Approximate value' : 'Value', `${percent(confidence)} interval`],
    percentsOf(percentiles).map((at) => [
      String(at),
      within(percentiles[at], stdError),
      intervals[at] ? span(intervals[at], stdError) : '',
    ]),
  );
}

export const SPREAD_HEADER = ['Standard deviation', '5th percentile', 'Median', '95th percentile'];

export function spreadCells({ std, percentiles }: Pick<Summary, 'std' | 'percentiles'>): string[] {
  return [figure(std), ...[5, 50, 95].map((at) => (at in percentiles ? within(percentiles[at], std) : ''))];
}

/** Its interval, and blanks for `spreadCells`. */
function probabilityCells(summary: Summary): string[] {
  const interval = meanInterval(summary);
  return [interval ? span(interval, summary.stdError) : '', ...SPREAD_HEADER.map(() => '')];
}

export const OUTPUT_HEADER = [
  'Output',
  'Mean',
  'Standard error',
  'Interval of the probability',
  ...SPREAD_HEADER,
];

export function outputCells(output: Summary, isProbability: boolean): string[] {
  const { name, mean, stdError } = output;
  const rest = isProbability ? probabilityCells(output) : ['', ...spreadCells(output)];
  return [name, within(mean, stdError), figure(stdError, 3), ...rest];
}
