// The settings that a model brings with it. They appear once it has run.
import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import { Setting } from '../controls/field.js';
import { ParameterSlider } from '../controls/parameter-slider.js';
import { whole } from '../format.js';
import { sweepRange } from '../parameters.js';
import { swept } from '../state/analysis-jobs.js';
import { modelJob } from '../state/jobs.js';
import { parameters, rerunModel } from '../state/model-changes.js';
import { resetFields, texts } from '../state/settings.js';
import { Section } from './sections.js';

const MAX_SLIDERS = 200;

export function ParametersSection(): VNode | null {
  const all = parameters.value;
  if (modelJob.finished.value && all.length === 0) return null;
  const restore = (): void => {
    texts.params.value = '';
    rerunModel();
  };
  return (
    <Section title="Parameters">
      {all.slice(0, MAX_SLIDERS).map((parameter, i) => (
        <ParameterSlider key={parameter.name} id={`parameter-${i}`} parameter={parameter} />
      ))}
      {all.length === 0 && <p class="note">Run the model, and each of its numbers gets a slider.</p>}
      {all.length > MAX_SLIDERS && (
        <p class="note">
          These are the first {MAX_SLIDERS} of {whole(all.length)}.
        </p>
      )}
      {all.length > 0 && (
        <button class="small" disabled={texts.params.value === ''} onClick={restore}>
          Back to the defaults
        </button>
      )}
    </Section>
  );
}

interface ChoiceProps {
  id: string;
  label: string;
  /** Pairs of a value and its words. */
  choices: (readonly [string, string])[];
  value: string;
  choose(value: string): void;
}

function Choice({ id, label, choices, value, choose }: ChoiceProps): VNode {
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onInput={({ currentTarget }) => choose(currentTarget.value)}>
        {choices.map(([each, words]) => (
          <option value={each}>{words}</option>
        ))}
      </select>
    </div>
  );
}

function SweepSettings(): VNode {
  const parameter = swept.value;
  const [from, to] = parameter ? sweepRange(parameter.initial) : [];
  const choose = (name: string): void =>
    batch(() => {
      texts.sweep.value = name;
      resetFields(['sweepFrom', 'sweepTo']);
    });
  return (
    <>
      <Choice
        id="sweep"
        label="Sweep"
        choices={[['', 'Nothing'], ...parameters.value.map(({ name }) => [name, name] as const)]}
        value={parameter?.name ?? ''}
        choose={choose}
      />
      {parameter && <Setting name="sweepFrom" placeholder={String(from)} />}
      {parameter && <Setting name="sweepTo" placeholder={String(to)} />}
    </>
  );
}

export function ChartsSection(): VNode | null {
  const { chartable = [] } = modelJob.finished.value?.result ?? {};
  const canSweep = chartable.length > 0 && parameters.value.length > 0;
  if (chartable.length < 2 && !canSweep) return null;
  const chooseOutput = (name: string): void => {
    texts.output.value = name;
    rerunModel();
  };
  return (
    <Section title="Charts">
      {chartable.length > 1 && (
        <Choice
          id="output"
          label="Output"
          choices={chartable.map((name) => [name, name])}
          value={chartable.includes(texts.output.value) ? texts.output.value : chartable[0]}
          choose={chooseOutput}
        />
      )}
      {canSweep && <SweepSettings />}
    </Section>
  );
}
