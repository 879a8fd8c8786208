// The report of an ordinary run.
import { COLOURS } from '../charts/series.js';
import { thinOut } from '../charts/thin-out.js';
import { probabilityTest, warningsOf } from '../core/result/format.js';
import { categoryRows, describeNulls } from '../core/result/format-categories.js';
import { type OutputResult, type OutputSummary, isText } from '../core/result/output-result.js';
import { categoryParts } from './categories.js';
import { distributionChart } from './distribution-chart.js';
import { exceedanceChart } from './exceedance-chart.js';
import { fanChart } from './fan-chart.js';
import { groupOutputs } from './groups.js';
import {
  type Content,
  type Fact,
  chart,
  factList,
  grid,
  remark,
  section,
  stack,
  table,
  warningList,
} from './html.js';
import { conditionNotice } from './inputs.js';
import { figure, percent, span, within } from './numbers.js';
import { type PathBands, pathBands } from './path-bands.js';
import { OUTPUT_HEADER, meanInterval, outputCells, percentileTable, statisticsList } from './statistics.js';
import { type Run, columnsOf, outputNamed } from './subject.js';

type Summary = OutputSummary<unknown>;

const MAX_CHARTS = 12;
const MAX_ROWS = 60;
/** An exceedance curve takes many passes over the samples. */
const MAX_CURVES = 4;

const isLive = (output: Summary): output is OutputResult<unknown> => 'histogram' in output;

export function warningsOfRun(run: Run): string[] {
  // JSON stores NaN as null, which arithmetic would take for 0.
  const warnings = warningsOf(
    isLive(run) ? run : JSON.parse(JSON.stringify(run), (_, value) => value ?? NaN),
  );
  return run.stopReason === undefined || run.converged ? warnings : [...warnings, run.stopReason];
}

function convergenceChart(output: OutputResult<unknown>): Content {
  if (output.results.length < 20 || !(output.std > 0 && output.stdError < Infinity)) return false;
  const trace = output.convergenceTrace(80);
  // The first few samples have an interval so wide that it would flatten the rest.
  const shown = trace.filter(
    ({ n, stdError }) => n >= Math.min(100, output.results.length / 100) && !Number.isNaN(stdError),
  );
  const confidence = meanInterval(output)?.confidence;
  return chart({
    title: 'Convergence of the mean',
    x: { kind: 'log', label: 'Samples' },
    y: { kind: 'linear' },
    series: [
      {
        name: `Running mean, with its ${confidence ? `${percent(confidence)} ` : ''}interval`,
        colour: COLOURS.blue,
        line: 'solid',
        opacity: 0.2,
        points: shown.map(({ n, mean, low, high }) => ({ x: n, y: mean, low, high })),
      },
    ],
  });
}

function pathChart(bands: PathBands): Content {
  const { name, timeField, times, isProbability, logValues, nullShare } = bands;
  return fanChart(
    `Elements of ${name}`,
    {
      kind: times.every(Number.isInteger) ? 'index' : 'linear',
      label: timeField ?? 'Index',
      // A year has no comma.
      ...(times.every((time) => time >= 1000 && time < 10_000) && { write: String }),
    },
    bands,
    {
      y: { kind: logValues ? 'log' : 'linear', ...(isProbability && { write: percent }) },
      caption:
        nullShare > 0
          ? `Each point is of the samples that have a number there. Up to ${percent(nullShare, 3)} have none.`
          : undefined,
    },
  );
}

function pathsSection(run: Run): Content {
  const paths = pathBands(run);
  return section(
    'Paths and other arrays',
    grid(paths.slice(0, MAX_CHARTS).map(pathChart)),
    paths.length > MAX_CHARTS && remark(`Only the first ${MAX_CHARTS} are drawn.`),
  );
}

function outputCharts(output: Summary, i: number): Content[] {
  if (!isLive(output)) return [];
  return [
    distributionChart(output, `Distribution of ${output.name}`),
    i < MAX_CURVES && exceedanceChart(output),
  ];
}

/** The charts, and then the sentences that stand for charts. */
function gallery(charts: Content[]): Content {
  const sentences = charts.filter((each) => typeof each === 'string');
  return [grid(charts.filter((each) => typeof each !== 'string')), sentences.map(remark)];
}

/** The charts and the spread of one output. */
export function spreadParts(run: Run, name: string): Content {
  const output = outputNamed(run, name);
  const isProbability = probabilityTest(run)(output);
  return [
    !isProbability && gallery(outputCharts(output, 0)),
    table(OUTPUT_HEADER, [outputCells(output, isProbability)]),
  ];
}

function outputsSection(run: Run): Content {
  const columns = columnsOf(run);
  if (columns.length < 2) return false;
  const outputs = groupOutputs(run.outputs);
  const isProbability = probabilityTest(run);
  const numbers = columns.filter((each) => !isText(each));
  const room = numbers.length <= MAX_ROWS ? MAX_ROWS : Math.max(2, Math.floor(MAX_ROWS / outputs.length));
  const listed = outputs.flatMap(([, output]) => thinOut([output].flat(), room));
  const drawn = outputs.flatMap(([, output]) =>
    Array.isArray(output) || output === columns[0] || isProbability(output) ? [] : [output],
  );
  const hasNulls = numbers.some(({ nullCount }) => nullCount);
  return section(
    numbers.length < columns.length ? 'Numbers' : 'All outputs',
    table(
      [...OUTPUT_HEADER, 'Null'],
      listed.map((each) => [
        ...outputCells(each, isProbability(each)),
        hasNulls ? figure(each.nullCount ?? 0) : '',
      ]),
    ),
    listed.length < numbers.length &&
      remark(`The table has ${listed.length} of the ${figure(numbers.length)} numbers.`),
    gallery(drawn.slice(0, MAX_CHARTS).flatMap(outputCharts)),
    drawn.length > MAX_CHARTS && remark(`Only the first ${MAX_CHARTS} are drawn.`),
  );
}

function textSections(run: Run): Content[] {
  const texts = columnsOf(run).filter(isText);
  return texts
    .slice(0, MAX_CHARTS)
    .map((output, i) =>
      section(
        `Categories of ${output.name}`,
        categoryParts(output, run.nSimulations),
        i === MAX_CHARTS - 1 &&
          texts.length > MAX_CHARTS &&
          remark(`Only the first ${MAX_CHARTS} of ${figure(texts.length)} outputs of text are shown.`),
      ),
    );
}

function remarksOn(run: Run): Content {
  return [
    conditionNotice(run.metadata),
    warningList(warningsOfRun(run)),
    run.converged && remark(run.stopReason ?? ''),
  ];
}

/** For a run whose first output is text. */
function textParts(run: Run): { lead: Content; body: Content } {
  const [top] = run.categories ?? [];
  const [[label, , share, interval]] = categoryRows([top]);
  const [first, ...others] = textSections(run);
  const facts: Fact[] = [
    [`Most frequent ${run.name}`, label],
    ['Share', share],
    [`${percent(top.confidence)} interval`, interval],
    ['Samples', figure(run.nSimulations)],
  ];
  return {
    lead: [factList(facts, 'figures'), remarksOn(run)],
    body: [first, pathsSection(run), outputsSection(run), others],
  };
}

export function runParts(run: Run): { lead: Content; body: Content } {
  if (isText(run)) return textParts(run);
  const nulls = describeNulls(run, run.nSimulations);
  const { mean, stdError, nSimulations, name, rankError, skipped } = run;
  const interval = meanInterval(run);
  const of = columnsOf(run).length > 1 || name !== 'value' ? ` of ${name}` : '';
  const isProbability = probabilityTest(run)(run);
  const convergence = isLive(run) && convergenceChart(run);
  const charts = isProbability
    ? grid(convergence)
    : isLive(run) && gallery([distributionChart(run, `Distribution${of}`), exceedanceChart(run)]);
  const numbers = [statisticsList(run, isProbability), !isProbability && percentileTable(run)];
  const undefinedHere = skipped.filter(
    ({ reason }) => !isProbability && !/target|eps|bootstrap/.test(reason),
  );
  return {
    lead: [
      factList(
        [
          [`${isProbability ? 'Probability' : 'Mean'}${of}`, within(mean, stdError)],
          ['Standard error', figure(stdError, 3)],
          interval && [`${percent(interval.confidence)} interval`, span(interval, stdError)],
          ['Samples', figure(nSimulations)],
        ],
        'figures',
      ),
      nulls && remark(nulls),
      remarksOn(run),
    ],
    body: [
      run.nullCount !== nSimulations &&
        section(
          `Statistics${of}`,
          charts,
          convergence && !isProbability ? grid(stack(numbers), convergence) : grid(numbers),
          rankError > 0 &&
            remark(
              `The run kept no samples, so percentiles and bars are approximate: a rank is off by at most ${percent(rankError, 2)} of the samples.`,
            ),
          !isLive(run) && remark('The report was made from a summary, which has no samples to draw.'),
          undefinedHere.length > 0 &&
            remark(
              `Not computed: ${undefinedHere.map((each) => `${each.name} (${each.reason})`).join('; ')}.`,
            ),
        ),
      pathsSection(run),
      outputsSection(run),
      textSections(run),
    ],
  };
}
