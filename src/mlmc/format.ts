// A multilevel result as text.
import { formatParams, formatSeed } from '../core/result/format.js';
import { digitsFor, formatNumber, formatSeconds, formatTable, printable } from '../support/text.js';
import type { CopiedSamples } from './copy/compare.js';
import type { LevelReport, MultilevelSummary } from './result.js';
import type { Estimate, LevelSummary } from './summary.js';

/** Beyond this, a level's variance rests on a few samples (Giles, 2015). */
export const MAX_KURTOSIS = 100;
/** Smaller doubles lose digits. */
const MIN_VARIANCE = 1e-307;
const MAX_ROWS = 24;
const MAX_MESSAGE = 200;

const short = (value: number): string => (Number.isNaN(value) ? '–' : formatNumber(value, 3));

/** The first number and level that fail a check. */
function firstFlagged(
  components: Estimate[],
  isFlagged: (level: LevelSummary) => boolean,
): [string, LevelSummary] | undefined {
  for (const { name, levels } of components) {
    const level = levels.find(isFlagged);
    if (level) return [`level ${level.index}${components.length > 1 ? ` of ${name}` : ''}`, level];
  }
  return undefined;
}

export function warningsOf(
  levels: LevelReport[],
  components: Estimate[],
  [failure]: MultilevelSummary['failures'],
): string[] {
  const total = (field: 'failed' | 'unfinished' | 'collected'): number =>
    levels.reduce((sum, level) => sum + level[field], 0);
  const [failed, unfinished] = [total('failed'), total('unfinished')];
  // A traceback ends with its cause.
  const cause = failure?.message.trim().split('\n').at(-1)?.slice(0, MAX_MESSAGE);
  const peaked = firstFlagged(components, ({ kurtosis }) => kurtosis > MAX_KURTOSIS);
  const broken = firstFlagged(components, ({ telescoping }) => telescoping > 1);
  const thin = levels.find(
    ({ n }, i) => n === 1 || (n === 0 && (i === 0 || levels.slice(i).some((later) => later.n > 0))),
  );
  const finer = components.flatMap((each) => each.levels.slice(1)).filter(({ n }) => n > 1);
  const still = components.find(({ stdError }) => stdError === 0);
  const extreme = components.find(
    ({ stdError, variance, levels }) =>
      stdError > 0 && (variance < MIN_VARIANCE || levels.some((level) => level.variance === Infinity)),
  );
  const isFlat = finer.length > 0 && finer.every(({ mean, variance }) => mean === 0 && variance === 0);
  return [
    failed > 0 &&
      `${formatNumber(failed)} of ${formatNumber(failed + total('collected'))} samples failed, which biases the estimate if ` +
        `failing depends on the outcome. The first, sample ${failure.index} of level ${failure.level}: ${cause}`,
    unfinished > 0 && `${formatNumber(unfinished)} scheduled samples are unfinished.`,
    thin && `Level ${thin.index} has too few samples for an estimate and its error.`,
    still &&
      `${still.name} never varied. Its error of 0 is right only if it is constant, and not a rare event.`,
    extreme &&
      `The variances of ${extreme.name} are too ${extreme.stdError < 1 ? 'small' : 'large'} for a double. Its mean and standard ` +
        'error hold, but a target may have been missed. Multiply it by a constant that brings it nearer to 1.',
    isFlat && 'No fine value differs from its coarse one, so the bias is unknown unless the model has none.',
    peaked &&
      `The kurtosis on ${peaked[0]} is ${short(peaked[1].kurtosis)}, so its variance rests on a few samples.`,
    broken &&
      `The coarse values on ${broken[0]} do not have the mean of the fine values on the level before, so the estimate ` +
        'is wrong. Both must come from the same scheme.',
  ].filter((line) => typeof line === 'string');
}

function levelTable(levels: LevelReport[]): string[] {
  const counts = (['failed', 'unfinished'] as const).filter((field) =>
    levels.some((level) => level[field] > 0),
  );
  const titles = { failed: 'Failed', unfinished: 'Unfinished' };
  const header = [
    'Level',
    'Step',
    'Samples',
    ...counts.map((field) => titles[field]),
    'Mean',
    'Variance',
    'Kurtosis',
    'Check',
    'Cost',
  ];
  const rows = levels.map((level) => [
    String(level.index),
    short(level.step),
    ...[level.n, ...counts.map((field) => level[field])].map((count) => formatNumber(count)),
    ...[level.mean, level.variance, level.kurtosis].map(short),
    Number.isNaN(level.telescoping) ? '–' : level.telescoping.toFixed(2),
    short(level.cost),
  ]);
  return formatTable([header, ...rows], true);
}

const meanOf = ({ mean, stdError }: Estimate): string => formatNumber(mean, digitsFor(mean, stdError));

function componentTable(components: Estimate[]): string[] {
  const rows = components
    .slice(0, MAX_ROWS)
    .map((each) => [each.name, meanOf(each), short(each.stdError), short(each.bias)]);
  const more = components.length > MAX_ROWS ? [`  (${components.length - MAX_ROWS} more)`] : [];
  return ['', ...formatTable([['Component', 'Mean', 'Standard error', 'Bias'], ...rows], true), ...more];
}

function describeCopied({ source, counts, shift, shiftError }: CopiedSamples): string {
  const moved =
    shiftError[0] >= 0
      ? ` They move the mean by ${short(shift[0])} ± ${short(shiftError[0])} from that of the new ones.`
      : '';
  return `  Samples copied from ${source}: ${counts.map((count) => formatNumber(count)).join(' + ')}.${moved}`;
}

export function formatMultilevel(result: MultilevelSummary<unknown>): string {
  const { levels, components, rates, executionTime, converged, stopReason } = result;
  const { simulationName = 'Multilevel estimate', params, seed, reason } = result.metadata;
  const samples = formatNumber(levels.reduce((sum, { n }) => sum + n, 0));
  const time = executionTime === undefined ? '' : ` in ${formatSeconds(executionTime)}`;
  return [
    `${simulationName}: ${samples} samples on ${levels.length} ${levels.length === 1 ? 'level' : 'levels'}${time}`,
    ...formatParams(params ?? {}),
    '',
    ...(components.length > 1 ? [`  First component: ${result.name}`] : []),
    ...formatTable([
      ['Mean', meanOf(result)],
      ['Standard error', short(result.stdError)],
      ['Estimated bias', short(result.bias)],
      ['Estimated rmse', short(result.rmse)],
      ['Rates α, β, γ', [rates.alpha, rates.beta, rates.gamma].map(short).join(', ')],
      ['Saving over plain Monte Carlo', Number.isFinite(result.saving) ? `${short(result.saving)}×` : '–'],
    ]),
    '',
    ...levelTable(levels),
    ...(components.length > 1 ? componentTable(components) : []),
    '',
    ...(result.copied ? [describeCopied(result.copied)] : []),
    ...result.warnings.map((warning) => `  Warning: ${warning}`),
    ...(stopReason ? [`  ${converged ? '' : 'Warning: '}${stopReason}`] : []),
    ...(seed ? [`  ${formatSeed(seed)}`] : []),
    ...(reason ? [`  ${reason}`] : []),
  ]
    .map(printable)
    .join('\n')
    .trimEnd();
}
