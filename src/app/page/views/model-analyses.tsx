// The tornado and the sweep of the user's own model.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Estimate, SobolIndices } from 'ulam/analysis';
import { Notice } from '../controls/card.js';
import { Table, type TableCell } from '../controls/table.js';
import type { ModelRun } from '../engine/model.js';
import { percent, significant, whole, withError } from '../format.js';
import { valueOf } from '../parameters.js';
import { Chart } from '../plots/chart.js';
import { CHANCE_AXIS } from '../plots/model-shapes.js';
import { fan, lineWithInterval } from '../plots/shapes.js';
import type { ChartSpec } from '../plots/spec.js';
import { Tornado } from '../plots/tornado.js';
import { hasTornado, sensitivityJob, sweepJob, swept } from '../state/analysis-jobs.js';
import type { Finished, Job } from '../state/job.js';
import { modelJob } from '../state/jobs.js';

type Name = 'sensitivity' | 'sweep';
type ResultProps<Of extends Name> = Finished<Of> & { run: ModelRun };

const MAX_BARS = 20;

function swingCell({ value, stdError }: Estimate): TableCell {
  // The swing of an input that is only added has no error but rounding.
  const isExact = stdError <= 1e-9 * Math.abs(value);
  return { value, stdError, text: isExact ? significant(value) : withError({ value, stdError }) };
}

function shareCell(share: Estimate | undefined): TableCell {
  return share && { ...share, text: `${percent(share.value)} ±\u00a0${percent(share.stdError)}` };
}

const isChance = ({ probabilities }: ModelRun, output: string): boolean => probabilities.includes(output);

/** An analysis of the model's last run, faded while it is out of date, or why there is none. */
function Follower<Of extends Name>(props: {
  job: Job<Of>;
  what: string;
  Result(props: ResultProps<Of>): VNode;
}): VNode {
  const { job, what, Result } = props;
  const [finished, model] = [job.finished.value, modelJob.finished.value!];
  // It is drawn with the run that it followed, and again only for a new result.
  const result = useMemo(() => finished && <Result {...finished} run={model.result} />, [finished]);
  const { request, result: found } = (finished ?? {}) as Partial<Finished<Name>>;
  const problem = job.request.value.problem ?? job.failure;
  if (problem)
    return (
      <Notice>
        There is no {what}. {problem}
      </Notice>
    );
  const isComing = job.isRunning || job.wantsToStart || !modelJob.isCurrent;
  if (!job.isCurrent && !isComing) return <Notice>The {what} was stopped. Press Run for it.</Notice>;
  if (request?.code !== model.request.code) return <p class="empty">The {what} comes next…</p>;
  const warnings = found?.facts.warnings?.filter(
    (warning) => !model.result.facts.warnings?.includes(warning),
  );
  return (
    <div class={`stack ${what}-outcome ${job.isCurrent && modelJob.isCurrent ? '' : 'stale'}`}>
      {warnings && warnings.length > 0 && <Notice>{warnings.join(' ')}</Notice>}
      {result}
    </div>
  );
}

function Sensitivity({ request, result, run }: ResultProps<'sensitivity'>): VNode {
  const { output, simulations } = request;
  const { inputs, groups, noise, mean } = result;
  const effects = Object.entries(inputs).sort(
    ([, a], [, b]) => Math.abs(b.swing.value) - Math.abs(a.swing.value),
  );
  const shares = ({ firstOrder, total }: Partial<SobolIndices>): TableCell[] =>
    [firstOrder, total].map(shareCell);
  const rows: TableCell[][] = [
    ...effects.map(([name, effect]) => [name, swingCell(effect.swing), ...shares(effect)]),
    ...groups.map((group) => [group.inputs.join(' and '), undefined, ...shares(group)]),
    ...(noise.total.value > 0 ? [['Draws in the sample', undefined, ...shares(noise)]] : []),
  ];
  const partial = effects.length > MAX_BARS ? ` These are the ${MAX_BARS} largest of ${effects.length}.` : '';
  return (
    <>
      <Tornado
        spec={{
          title: `${run.name}: what drives ${output}`,
          note: `Each bar holds one input at either percentile, while the others stay random. The line is the mean with none held.${partial}`,
          x: isChance(run, output)
            ? { ...CHANCE_AXIS, label: `Chance of ${output}` }
            : { label: `Mean of ${output}` },
          base: mean,
          rows: effects
            .slice(0, MAX_BARS)
            .map(([name, { swing }]) => ({ name, ends: [swing.from.mean, swing.to.mean] })),
        }}
      />
      <Table
        title={`${run.name}: inputs`}
        note={`First order is the share of the variance that an input explains alone, and the total adds its interactions. From ${whole(simulations)} samples, ± one standard error.`}
        scrolls
        columns={['Input', 'Swing', 'First order', 'Total']}
        rows={rows}
      />
    </>
  );
}

function Sweep({ request, result: { rows }, run }: ResultProps<'sweep'>): VNode {
  const { path, values, output, simulations, confidence, changes } = request;
  const name = path.join('.');
  const parameter = run.parameters.find((each) => each.name === name);
  const now = parameter ? valueOf(parameter, changes) : NaN;
  const common: Pick<ChartSpec, 'x' | 'marks'> = {
    x: { label: name, values, isWhole: values.every(Number.isInteger) },
    marks: now >= values[0] && now <= values.at(-1)! ? [{ label: 'Now', x: now, tone: 'muted' }] : [],
  };
  // An amount may be all 0 at the present value, and so pass for a probability.
  const areChances = isChance(run, output) && rows.every(({ mean }) => mean >= 0 && mean <= 1);
  const percentiles = Object.fromEntries(
    [5, 25, 50, 75, 95].map((at) => [at, rows.map((row) => row.percentiles[at])]),
  );
  const specs: (ChartSpec | false)[] = [
    {
      title: `${run.name}: ${output} by ${name}`,
      note: `Each of the ${values.length} points has ${whole(simulations)} samples, on the same random numbers.`,
      y: areChances ? CHANCE_AXIS : { label: 'Mean' },
      ...common,
      ...lineWithInterval(areChances ? 'Chance' : 'Mean', rows, confidence),
    },
    !areChances && {
      title: `${run.name}: spread by ${name}`,
      y: { label: output },
      ...common,
      ...fan({ mean: rows.map(({ mean }) => mean), percentiles }),
    },
  ];
  return <div class="columns">{specs.map((spec) => spec && <Chart size="short" spec={spec} />)}</div>;
}

export const Drivers = (): VNode | null =>
  hasTornado.value ? <Follower job={sensitivityJob} what="tornado" Result={Sensitivity} /> : null;

export const SweepCharts = (): VNode | null =>
  swept.value ? <Follower job={sweepJob} what="sweep" Result={Sweep} /> : null;
