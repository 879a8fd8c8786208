// The list of a plan's phases: what is paid in or taken out, and when.
import type { VNode } from 'preact';
import { Problem, describedBy } from '../controls/field.js';
import { MAX_PHASES, PACES, type Phase } from '../phases.js';
import { phaseProblem, setPhases, showExamplePlan } from '../state/plan.js';
import { problemWith, read } from '../state/settings.js';

interface Props {
  phase: Phase;
  number: number;
  /** Without a phase, it removes this one. */
  replace(phase?: Phase): void;
}

function PhaseRow({ phase, number, replace }: Props): VNode {
  const id = `phase-${number}`;
  const [wrong, problem] = phaseProblem(phase) ?? [];
  const bind = (field: Exclude<keyof Phase, 'indexed'>, label: string): object => ({
    ...describedBy(id, wrong === field ? problem : undefined),
    id: `${id}-${field}`,
    'aria-label': `Phase ${number}: ${label}`,
    value: phase[field],
    onInput: ({ target }: Event) => replace({ ...phase, [field]: (target as HTMLInputElement).value }),
  });
  const box = (field: 'amount' | 'from' | 'to', label: string, placeholder?: string): VNode => (
    <span class="entry">
      <input type="text" autocomplete="off" placeholder={placeholder} {...bind(field, label)} />
    </span>
  );
  const isOnce = phase.pace === 'once';
  return (
    <div class="phase" role="group" aria-label={`Phase ${number}`}>
      <div class="row">
        <select {...bind('kind', 'direction')}>
          <option value="in">Pay in</option>
          <option value="out">Take out</option>
        </select>
        {box('amount', 'amount')}
        <select {...bind('pace', 'how often')}>
          {Object.entries(PACES).map(([value, words]) => (
            <option value={value}>{words}</option>
          ))}
        </select>
      </div>
      <div class="row">
        <span>{isOnce ? 'At year' : 'From year'}</span>
        {box('from', isOnce ? 'at year' : 'from year')}
        {!isOnce && <span>to</span>}
        {!isOnce && box('to', 'to year', 'the end')}
      </div>
      <div class="row">
        <label>
          <input
            type="checkbox"
            checked={phase.indexed}
            onChange={() => replace({ ...phase, indexed: !phase.indexed })}
          />
          Grows with inflation
        </label>
        <button
          type="button"
          class="small quiet"
          aria-label={`Remove phase ${number}`}
          onClick={() => replace()}
        >
          Remove
        </button>
      </div>
      <Problem id={id} text={problem} />
    </div>
  );
}

export function PhaseEditor(): VNode {
  const problem = problemWith('phases');
  const phases = problem ? [] : read('phases');
  // A new phase starts where the last one stops.
  const add = (): void =>
    setPhases([
      ...phases,
      { kind: 'in', amount: '1,000', pace: '12', from: phases.at(-1)?.to || '0', to: '', indexed: true },
    ]);
  return (
    <>
      {phases.map((phase, i) => (
        <PhaseRow
          phase={phase}
          number={i + 1}
          replace={(next) => setPhases(phases.flatMap((each, j) => (j === i ? (next ?? []) : each)))}
        />
      ))}
      <Problem id="phases" text={problem} />
      <div class="row even">
        <button type="button" disabled={phases.length >= MAX_PHASES} onClick={add}>
          Add a phase
        </button>
        {phases.length === 0 && (
          <button type="button" title="Save, then spend, then a pension" onClick={showExamplePlan}>
            Example plan
          </button>
        )}
      </div>
    </>
  );
}
