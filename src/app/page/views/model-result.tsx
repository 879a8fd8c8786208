// The tables and charts of a run of the user's own model.
import type { VNode } from 'preact';
import type { OutputSummary } from 'ulam';
import { Notice } from '../controls/card.js';
import { Table, type TableCell, shown } from '../controls/table.js';
import type { ModelRun, Trial } from '../engine/model.js';
import { duration, level, percent, significant, whole } from '../format.js';
import { describeBackend } from '../frame/status-bar.js';
import { Chart } from '../plots/chart.js';
import { exceedanceChart, pathChart } from '../plots/model-shapes.js';
import { histogramChart, traceChart } from '../plots/shapes.js';
import type { Finished } from '../state/job.js';

const MAX_CATEGORIES_SHOWN = 50;
const MAX_PATHS_SHOWN = 8;

function trialRow(trial: Trial): TableCell[] {
  if ('problem' in trial) return [trial.label, trial.problem];
  const { facts, mean } = trial;
  return [
    describeBackend(facts),
    { value: facts.seconds, text: duration(facts.seconds) },
    shown(facts.samples / facts.seconds, whole),
    shown(mean, (value) => significant(value, 12)),
  ];
}

function outputsNote({ outputs, outputCount }: ModelRun): string {
  const partial =
    outputCount > outputs.length
      ? ` These are the first ${outputs.length} of ${whole(outputCount)} outputs.`
      : '';
  const nulls = outputs.some(({ nullCount, categories }) => nullCount && !categories)
    ? ' Samples that are null are left out.'
    : '';
  return `Means are given ± one standard error.${nulls}${partial}`;
}

function shareCells(share: number, low = NaN, high = NaN): TableCell[] {
  const digits = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(100 * (high - low))))) || 0;
  return [share, low, high].map((value) => shown(value, (each) => percent(each, digits)));
}

function Probabilities(props: { title: string; outputs: OutputSummary[]; confidence: number }): VNode {
  return (
    <Table
      title={`${props.title}: probabilities`}
      note={`Low and high are the ends of a ${level(props.confidence)} interval.`}
      scrolls
      columns={['Output', 'Probability', 'Low', 'High']}
      rows={props.outputs.map(({ name, mean, stats }) => [
        name,
        ...shareCells(mean, stats.ciMean?.low, stats.ciMean?.high),
      ])}
    />
  );
}

function Shares({ title, output }: { title: string; output: OutputSummary }): VNode {
  const { name, nullCount, categories = [] } = output;
  const notes = [
    `Low and high are the ends of a ${level(categories[0].confidence)} interval.`,
    nullCount && `Samples that are null are left out: ${whole(nullCount)}.`,
    categories.length > MAX_CATEGORIES_SHOWN &&
      `These are the ${MAX_CATEGORIES_SHOWN} most frequent of ${whole(categories.length)}.`,
  ];
  const rows = categories.slice(0, MAX_CATEGORIES_SHOWN).map(({ label, count, share, low, high }) => {
    return [
      label.trim() === '' ? JSON.stringify(label) : label,
      shown(count, whole),
      ...shareCells(share, low, high),
    ];
  });
  return (
    <Table
      title={`${title}: ${name}`}
      note={notes.filter(Boolean).join(' ')}
      columns={['Category', 'Samples', 'Share', 'Low', 'High']}
      rows={rows}
    />
  );
}

function OutputCharts({ request, result }: Finished<'model'>): VNode | null {
  const { name, probabilities, charted, exceedance, trace } = result;
  if (!charted) return null;
  const axis = { label: charted.name };
  const specs = [
    !probabilities.includes(charted.name) &&
      histogramChart(`${name}: ${charted.name}`, charted.histogram, axis),
    exceedance && exceedanceChart(name, exceedance, axis),
    trace.length > 0 && traceChart(`${name}: convergence`, trace, request.confidence),
  ];
  return <div class="columns">{specs.map((spec) => spec && <Chart size="short" spec={spec} />)}</div>;
}

export function ModelResult({ request, result }: Finished<'model'>): VNode {
  const { name, outputs, probabilities, paths, trials } = result;
  const notFinite = outputs.reduce((sum, { nanCount, infiniteCount }) => sum + nanCount + infiniteCount, 0);
  const chances = outputs.filter((output) => probabilities.includes(output.name));
  const numbers = outputs.filter((output) => !output.categories && !chances.includes(output));
  const hasNulls = numbers.some(({ nullCount }) => nullCount);
  const fate = request.nanPolicy === 'omit' ? 'They are left out of the statistics.' : '';
  return (
    <>
      {notFinite > 0 && (
        <Notice>
          NaN or infinite values: {whole(notFinite)}. {fate}
        </Notice>
      )}
      {trials.length > 0 && (
        <Table
          title={`${name}: backends`}
          note="Each draws the same random numbers. WebAssembly gives the same bits on any number of threads; the others may differ by rounding."
          columns={['Backend', 'Time', 'Samples/s', 'Mean']}
          rows={trials.map(trialRow)}
        />
      )}
      {numbers.length > 0 && (
        <Table
          title={`${name}: outputs`}
          note={outputsNote(result)}
          scrolls
          columns={['Output', ...(hasNulls ? ['Null'] : []), 'Mean', 'Deviation', '5%', 'Median', '95%']}
          rows={numbers.map(({ name: output, mean, stdError, std, percentiles, nullCount = 0 }) => [
            output,
            ...(hasNulls ? [shown(nullCount, whole)] : []),
            nullCount === result.facts.samples ? undefined : { value: mean, stdError },
            std,
            ...[5, 50, 95].map((rank) => percentiles[rank]),
          ])}
        />
      )}
      {chances.length > 0 && <Probabilities title={name} outputs={chances} confidence={request.confidence} />}
      {outputs.map((output) => output.categories && <Shares title={name} output={output} />)}
      {paths.slice(0, MAX_PATHS_SHOWN).map((path) => (
        <Chart spec={pathChart(`${name}: ${path.name}`, path)} />
      ))}
      {paths.length > MAX_PATHS_SHOWN && (
        <Notice>
          Only the first {MAX_PATHS_SHOWN} of {whole(paths.length)} arrays are drawn.
        </Notice>
      )}
      <OutputCharts request={request} result={result} />
    </>
  );
}
