// One setting's label, control and error.
import type { VNode } from 'preact';
import { FIELDS, type Field, type FieldName } from '../state/fields.js';
import { problemWith, texts } from '../state/settings.js';

interface Props {
  name: FieldName;
  placeholder?: string;
  /** One that the field cannot find by itself. */
  problem?: string;
}

export function Problem({ id, text }: { id: string; text: string | undefined }): VNode | null {
  return text ? (
    <p id={`${id}-problem`} class="problem" role="alert">
      {text}
    </p>
  ) : null;
}

export function describedBy(id: string, problem: string | undefined): object {
  return { id, 'aria-invalid': Boolean(problem), 'aria-describedby': problem && `${id}-problem` };
}

export function binding(name: FieldName, problem: string | undefined): object {
  const onInput = ({ target }: Event): void => void (texts[name].value = (target as HTMLInputElement).value);
  return { ...describedBy(name, problem), value: texts[name].value, onInput };
}

export function Setting({ name, placeholder, problem: given }: Props): VNode {
  const { kind, label, unit, choices = {} }: Field = FIELDS[name];
  const problem = problemWith(name) ?? given;
  const text = texts[name];
  const isOn = text.value === 'on';
  return (
    <div class="field">
      <label for={name}>{label}</label>
      {kind === 'toggle' && (
        <input id={name} type="checkbox" checked={isOn} onChange={() => (text.value = isOn ? 'off' : 'on')} />
      )}
      {kind === 'choice' && (
        <select {...binding(name, problem)}>
          {Object.entries(choices).map(([value, words]) => (
            <option value={value}>{words}</option>
          ))}
        </select>
      )}
      {kind === 'number' && (
        <span class="entry">
          <input type="text" autocomplete="off" placeholder={placeholder} {...binding(name, problem)} />
          {unit && <span class="unit">{unit}</span>}
        </span>
      )}
      <Problem id={name} text={problem} />
    </div>
  );
}

export function Slider({ name, reading }: { name: FieldName; reading: string }): VNode {
  const { label, range }: Field = FIELDS[name];
  const problem = problemWith(name);
  return (
    <div class="slider">
      <label for={name}>{label}</label>
      <span>{reading}</span>
      <input type="range" {...range} aria-valuetext={reading} {...binding(name, problem)} />
      <Problem id={name} text={problem} />
    </div>
  );
}
