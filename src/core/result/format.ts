// A result as text.
import type { SeedRecord } from '../../random/seed.js';
import type { DefaultMetrics } from '../../stats/metrics.js';
import type { Interval } from '../../stats/percentile-interval.js';
import { describe, isRecord } from '../../support/check.js';
import { flatten } from '../../support/layout.js';
import { digitsFor, formatNumber, formatSeconds, formatTable, printable } from '../../support/text.js';
import { categoryRows, describeNulls } from './format-categories.js';
import { type OutputSummary, isText } from './output-result.js';
import type { ResultSummary, RunMetadata } from './result.js';

type Summary = OutputSummary<unknown>;

const MAX_TABLE_ROWS = 24;
const MAX_TEXT_TABLES = 8;
const LABELS: Record<string, string> = {
  skew: 'Skew',
  kurtosis: 'Excess kurtosis',
  ciMean: 'CI of the mean',
  ciMeanChebyshev: 'Chebyshev CI',
  ciMeanBootstrap: 'Bootstrap CI',
  chebyshevRequiredN: 'Chebyshev n',
  biasToTarget: 'Bias to target',
  mseToTarget: 'MSE to target',
  markovErrorProb: 'Markov bound',
};
const METHODS: Record<string, string> = { 'clopper-pearson': 'Clopper-Pearson' };
export const SHOWN_ELSEWHERE = ['mean', 'std', 'percentiles', 'ciPercentiles'];
export const NOT_FOR_PROBABILITIES = [...SHOWN_ELSEWHERE, 'skew', 'kurtosis', 'ciMeanChebyshev'];

function isInterval(value: unknown): value is Interval {
  return isRecord(value) && ['low', 'high', 'confidence'].every((key) => typeof value[key] === 'number');
}

const percentOf = (share: number): string => `${formatNumber(100 * share, 10)}%`;

function formatBounds({ low, high }: Interval, digits: number): string {
  return `${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
}

function metricRow(name: string, value: unknown, digits: number): string[] {
  const label = Object.hasOwn(LABELS, name) ? LABELS[name] : name;
  if (typeof value === 'number') return [label, formatNumber(value)];
  if (!isInterval(value)) return [label, describe(value)];
  const method =
    name === 'ciMeanChebyshev'
      ? ''
      : ` (${METHODS[value.method] ?? String(value.method).replace('bootstrap-', '')})`;
  return [`${percentOf(value.confidence)} ${label}`, formatBounds(value, digits) + method];
}

function statisticsLines({ mean, std, stdError, stats }: Summary): string[] {
  const digits = digitsFor(mean, stdError);
  const metrics = Object.entries(stats as object).filter(([name]) => !SHOWN_ELSEWHERE.includes(name));
  const rows = (intervals: boolean): string[][] =>
    metrics
      .filter(([, value]) => isInterval(value) === intervals)
      .map(([name, value]) => metricRow(name, value, digits));
  return formatTable([
    ['Mean', formatNumber(mean, digits)],
    ['Standard error', formatNumber(stdError, 3)],
    ...rows(true),
    ['Standard deviation', formatNumber(std)],
    ...rows(false),
  ]);
}

/** A probability with no error still has an interval, whose ends may be close to 1. */
function digitsForEnds({ mean, stdError, stats }: Summary): number {
  const { ciMean } = stats as Partial<DefaultMetrics>;
  return digitsFor(mean, stdError || (isInterval(ciMean) ? (ciMean.high - ciMean.low) / 4 : 0)) - 2;
}

/** For an output of 0 and 1. Its shape says nothing that its mean does not. */
function probabilityLines(output: Summary): string[] {
  const { mean, stdError, stats } = output;
  const metrics = Object.entries(stats as object).filter(([name]) => !NOT_FOR_PROBABILITIES.includes(name));
  return formatTable([
    ['Probability', formatNumber(mean, digitsFor(mean, stdError))],
    // With no event, an error of 0 would mislead.
    ...(stdError === 0 ? [] : [['Standard error', formatNumber(stdError, 3)]]),
    ...metrics
      .map(([name, value]) => metricRow(name, value, digitsForEnds(output)))
      .map(([label, text]) => [label.replace(' of the mean', ''), text]),
  ]);
}

function probabilityTable(columns: Summary[]): string[] {
  if (columns.length === 0) return [];
  const intervalOf = ({ stats }: Summary): Interval | undefined => (stats as Partial<DefaultMetrics>).ciMean;
  const confidence = columns.map(intervalOf).find(isInterval)?.confidence;
  const hasNulls = columns.some(({ nullCount }) => nullCount);
  const rows = columns.map((column) => {
    const { name, mean, stdError, nullCount = 0 } = column;
    const interval = intervalOf(column);
    return [
      name,
      formatNumber(mean, digitsFor(mean, stdError)),
      formatNumber(stdError, 3),
      isInterval(interval) ? formatBounds(interval, digitsForEnds(column)) : '',
      hasNulls ? formatNumber(nullCount) : '',
    ];
  });
  const header = [
    'Output',
    'Probability',
    'Std error',
    confidence ? `${percentOf(confidence)} CI` : '',
    hasNulls ? 'Null' : '',
  ];
  return ['', ...formatTable([header, ...shorten(rows, (hidden) => [`(${hidden} more)`])], true)];
}

function percentileLines({ mean, stdError, percentiles, approximate, stats }: Summary): string[] {
  const percents = Object.keys(percentiles)
    .map(Number)
    .sort((a, b) => a - b);
  if (percents.length === 0) return [];
  const digits = digitsFor(mean, stdError);
  const { ciPercentiles: intervals } = stats as Partial<DefaultMetrics>;
  const first = intervals?.[percents[0]];
  const header = [
    'Percentile',
    approximate ? 'Approximate' : 'Value',
    first ? `${percentOf(first.confidence)} CI` : '',
  ];
  const rows = percents.map((percent) => [
    String(percent),
    formatNumber(percentiles[percent], digits),
    intervals?.[percent] ? formatBounds(intervals[percent], digits) : '',
  ]);
  return ['', ...formatTable([header, ...rows], true)];
}

function shorten<T>(items: T[], gap: (hidden: number) => T): T[] {
  if (items.length <= MAX_TABLE_ROWS) return items;
  const half = MAX_TABLE_ROWS / 2;
  return [...items.slice(0, half), gap(items.length - MAX_TABLE_ROWS), ...items.slice(-half)];
}

function outputLines(columns: Summary[]): string[] {
  if (columns.length === 0) return [];
  const percents = [5, 50, 95].filter((percent) => percent in columns[0].percentiles);
  const hasNulls = columns.some(({ nullCount }) => nullCount);
  const rows = columns.map(({ name, mean, stdError, std, percentiles, nullCount = 0 }) => {
    const cells = [
      formatNumber(mean, digitsFor(mean, stdError)),
      formatNumber(stdError, 3),
      formatNumber(std),
      ...percents.map((percent) => formatNumber(percentiles[percent], digitsFor(mean, std))),
    ];
    return [
      name,
      ...cells.map((cell) => (nullCount > 0 && cell === 'NaN' ? '-' : cell)),
      ...(hasNulls ? [formatNumber(nullCount)] : []),
    ];
  });
  const header = [
    'Output',
    'Mean',
    'Std error',
    'Std dev',
    ...percents.map((percent) => `p${percent}`),
    ...(hasNulls ? ['Null'] : []),
  ];
  return ['', ...formatTable([header, ...shorten(rows, (hidden) => [`(${hidden} more)`])], true)];
}

function nullLines(output: Summary, total: number): string[] {
  const sentence = describeNulls(output, total);
  return sentence ? [`  ${sentence}`] : [];
}

function categoryLines(output: Summary, total: number): string[] {
  const { name, categories = [] } = output;
  const header = [name, 'Samples', 'Share', `${percentOf(categories[0].confidence)} CI`];
  const rows = categoryRows(categories.slice(0, MAX_TABLE_ROWS));
  const rest = categories.slice(MAX_TABLE_ROWS);
  if (rest.length > 0)
    rows.push([`(${rest.length} more)`, formatNumber(rest.reduce((sum, { count }) => sum + count, 0))]);
  return ['', ...formatTable([header, ...rows], true), ...nullLines(output, total)];
}

/** Tells the outputs that are shown as probabilities. An element that is only ever 0 or 1 stays with the rest of its array. */
export function probabilityTest({
  metadata,
  outputs,
}: ResultSummary<unknown, unknown>): (output: Summary) => boolean {
  const names = new Set(metadata.probabilities);
  const arrayOf = (name: string): string => name.replace(/\[\d+\]/g, '[]');
  const amounts = new Set(
    flatten<Summary>(outputs).flatMap(({ name }) => (names.has(name) ? [] : [arrayOf(name)])),
  );
  return ({ name }) => names.has(name) && !amounts.has(arrayOf(name));
}

/** The first output in full, then a row for each number, and a table for each text. */
function allOutputLines(result: ResultSummary<unknown, unknown>): string[] {
  const total = result.nSimulations;
  const columns = flatten<Summary>(result.outputs);
  const listed = columns.length > 1 ? columns.filter((output) => !isText(output)) : [];
  const isShare = probabilityTest(result);
  const numbers = [
    ...outputLines(listed.filter((output) => !isShare(output))),
    ...probabilityTable(listed.filter(isShare)),
  ];
  const texts = columns.filter(isText);
  const tables = texts.slice(0, MAX_TEXT_TABLES).map((output) => categoryLines(output, total));
  if (texts.length > tables.length)
    tables.push(['', `  (${texts.length - tables.length} more outputs of text)`]);
  if (isText(result)) return [...tables[0], ...numbers, ...tables.slice(1).flat()];
  return [
    '',
    ...(columns.length > 1 ? [`  First output: ${result.name}`] : []),
    ...nullLines(result, total),
    ...(result.nullCount === total
      ? []
      : isShare(result)
        ? probabilityLines(result)
        : [...statisticsLines(result), ...percentileLines(result)]),
    ...numbers,
    ...tables.flat(),
  ];
}

function outputWarnings({ name, nanCount, firstNanIndex, infiniteCount, errors }: Summary): string[] {
  return [
    nanCount > 0 &&
      `NaN in ${formatNumber(nanCount)} samples of ${name}; the first is sample ${firstNanIndex}.`,
    infiniteCount > 0 && `An infinity in ${formatNumber(infiniteCount)} samples of ${name}.`,
    ...errors.map((error) => `The metric ${error.name} failed for ${name}: ${error.message}`),
  ].filter((line) => line !== false);
}

function formatParam(value: unknown): string {
  const text = typeof value === 'object' ? (JSON.stringify(value) ?? '') : describe(value);
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

/** Joins items with commas, in lines that fit a terminal. */
export function formatParams(params: object): string[] {
  const lines: string[] = [];
  for (const [name, value] of Object.entries(params)) {
    if (value === undefined) continue;
    const item = `${name} ${formatParam(value)}`;
    if (lines.length > 0 && lines[lines.length - 1].length + item.length < 86)
      lines[lines.length - 1] += `, ${item}`;
    else lines.push(`  ${item}`);
  }
  return lines;
}

/** The parameters, and then the inputs. */
export function setupLines({ params, inputs = {}, correlations = [] }: RunMetadata<unknown>): string[] {
  // A pinned input is shown as the parameter that it is.
  const isDrawn = ([name]: [string, unknown]): boolean =>
    Object.hasOwn(inputs, name) && typeof Reflect.get(params as object, name) !== 'number';
  const fixed = Object.entries(params as object).filter((entry) => !isDrawn(entry));
  const lines = [
    ...Object.entries(inputs)
      .filter(isDrawn)
      .map(([name, text]) => `  ${name} ~ ${text}`),
    ...correlations.map(([a, b, value]) => `  ${a} and ${b} have the rank correlation ${value}`),
  ];
  return [...formatParams(Object.fromEntries(fixed)), ...shorten(lines, (hidden) => `  (${hidden} more)`)];
}

export function formatSeed({ entropy, spawnKey }: SeedRecord): string {
  return `Seed ${entropy}${spawnKey.join('.') === '0' ? '' : `, spawn key [${spawnKey.join(', ')}]`}`;
}

function methodLines({
  metadata: { sampling, control, condition },
  converged,
  stopReason,
}: ResultSummary<unknown, unknown>): string[] {
  return [
    condition !== undefined &&
      `  Only the ${percentOf(Number(condition.share.toPrecision(3)))} of ${formatNumber(condition.of)} samples that meet ${condition.text.replace(/\s+/g, ' ')}`,
    sampling !== 'random' && `  Sampling: ${sampling}`,
    control !== undefined &&
      `  Control: ${control.output}, with the known mean ${formatNumber(control.mean)}`,
    stopReason !== undefined && `  ${converged ? '' : 'Warning: '}${stopReason}`,
  ].filter((line) => line !== false);
}

/** What makes a result doubtful, apart from a run that stopped short of its tolerance. */
export function warningsOf(result: ResultSummary<unknown, unknown>): string[] {
  const columns = flatten<Summary>(result.outputs);
  return shorten(
    [...(result.metadata.warnings ?? []), ...columns.flatMap(outputWarnings)],
    (hidden) => `(${hidden} more)`,
  );
}

export function formatResult(result: ResultSummary<unknown, unknown>): string {
  const { simulationName, seed, reason } = result.metadata;
  const samples = `${formatNumber(result.nSimulations)} ${result.nSimulations === 1 ? 'sample' : 'samples'}`;
  return [
    `${simulationName}: ${samples} in ${formatSeconds(result.executionTime)}`,
    ...setupLines(result.metadata),
    ...allOutputLines(result),
    '',
    ...warningsOf(result).map((problem) => `  Warning: ${problem}`),
    ...methodLines(result),
    `  ${formatSeed(seed)}`,
    `  ${reason}`,
  ]
    .map(printable)
    .join('\n');
}
