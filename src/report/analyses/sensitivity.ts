// What drives an output: a tornado, and the shares of the variance.
import type { Estimate, Sensitivity, SobolIndices } from '../../analysis/index.js';
import { grid, remark, table } from '../html.js';
import { figure, percent, within } from '../numbers.js';
import { rangeChart } from '../range-chart.js';
import type { Run } from '../subject.js';
import { type Answer, drawable, intervalName, nameOfOutput } from './answer.js';
import { tornadoChart } from './tornado-chart.js';

const MAX_DRAWN = 20;
/** The swing of an input that is only added has no error but this. */
const ROUNDING = 1e-9;

function withError({ value, stdError }: Estimate, scale: number, digits: number, unit = ''): string {
  const write = (x: number): string =>
    (scale * x)
      .toFixed(digits)
      .replace(/^-(?=[0.]+$)/, '')
      .replace('-', '−');
  return Number.isFinite(value) && Number.isFinite(stdError)
    ? `${write(value)}${unit} ± ${write(stdError)}${unit}`
    : '–';
}

/** Everything that has Sobol indices, the largest first. */
function sourcesOf({ inputs, groups, noise }: Sensitivity): (SobolIndices & { name: string })[] {
  return [
    ...Object.entries(inputs).flatMap(([name, { firstOrder, total }]) =>
      firstOrder && total ? [{ name, firstOrder, total }] : [],
    ),
    ...groups.map((group) => ({ ...group, name: group.inputs.join(' and ') })),
    ...(noise.total.value > 0 ? [{ ...noise, name: 'Draws in the sample' }] : []),
  ].sort((a, b) => b.total.value - a.total.value);
}

export function sensitivityAnswer(analysis: Sensitivity): Answer {
  const [subject, result] = [nameOfOutput(analysis), analysis.result as unknown as Run];
  const effects = Object.entries(analysis.inputs).sort(
    ([, a], [, b]) => Math.abs(b.swing.value) - Math.abs(a.swing.value),
  );
  const sources = sourcesOf(analysis);
  const tornado = tornadoChart(
    'The mean, with one input held',
    { label: `Mean of ${subject}` },
    analysis.mean,
    effects
      .slice(0, MAX_DRAWN)
      .map(([name, { swing }]) => ({ name, ends: [swing.from.mean, swing.to.mean] })),
  );
  const shares = rangeChart(
    'Total share of the variance',
    sources.slice(0, MAX_DRAWN).map(({ name, total }) => ({ name, ...drawable(total) })),
    { write: percent, label: `With its ${intervalName(analysis)}` },
    0,
  );
  const swingRows = effects.map(([name, { swing, rankCorrelation }]) => {
    const { from, to, value, stdError } = swing;
    return [
      name,
      ...[from, to].map(({ input }) => within(input, to.input - from.input)),
      ...[from, to].map(({ mean }) => within(mean, Math.abs(value))),
      figure(value, 4) + (stdError > ROUNDING * Math.abs(value) ? ` ± ${figure(stdError, 2)}` : ''),
      withError(rankCorrelation, 1, 3),
    ];
  });
  return {
    heading: `What drives ${subject}`,
    body: [
      grid(tornado, shares),
      Math.max(effects.length, sources.length) > MAX_DRAWN &&
        remark(`The charts have the ${MAX_DRAWN} largest.`),
      table(
        [
          'Input',
          '10th percentile',
          '90th percentile',
          'Mean at the 10th',
          'Mean at the 90th',
          'Swing',
          'Rank correlation',
        ],
        swingRows,
      ),
      table(
        ['Share of the variance', 'First order', 'Total'],
        sources.map(({ name, firstOrder, total }) => [
          name,
          ...[firstOrder, total].map((each) => withError(each, 100, 2, '%')),
        ]),
      ),
    ],
    method:
      'A swing is how far the mean moves as one input goes from its 10th to its 90th percentile, while the others stay random. ' +
      'The upright line is the mean with no input held. The shares are Sobol indices, estimated on Sobol points: ' +
      'first order is what an input explains alone, and the total adds its interactions. Each ± is a standard error.',
    run: { heading: `Spread of ${subject}`, result },
  };
}
