// One parameter of the user's model: a slider, and a box that takes any number.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Parameter, sliderRange, valueOf } from '../parameters.js';
import { parseNumber } from '../state/fields.js';
import { changes, rerunModel, setParameter } from '../state/model-changes.js';
import { Problem, describedBy } from './field.js';

const textOf = ({ target }: Event): string => (target as HTMLInputElement).value;
const written = (value: number): string =>
  Number.isSafeInteger(value) && Math.abs(value) >= 10_000 ? value.toLocaleString('en-US') : String(value);

export function ParameterSlider({ parameter, id }: { parameter: Parameter; id: string }): VNode {
  const { name, initial } = parameter;
  const value = valueOf(parameter, changes.value);
  const [typed, setTyped] = useState<string | undefined>(undefined);
  const isNumber = (text: string): boolean => Number.isFinite(parseNumber(text));
  const problem = typed === undefined || isNumber(typed) ? undefined : 'Enter a number.';
  // A value from elsewhere, such as the slider or Reset, replaces what was typed.
  useEffect(() => setTyped((text) => (parseNumber(text ?? '') === value ? text : undefined)), [value]);

  const type = (event: Event): void => {
    setTyped(textOf(event));
    if (isNumber(textOf(event))) setParameter(parameter, parseNumber(textOf(event)));
  };
  const slide = (event: Event): void => {
    setParameter(parameter, Number(textOf(event)));
    rerunModel();
  };
  return (
    <div class="field parameter">
      <label for={id}>{name}</label>
      <span class="entry">
        <input
          type="text"
          autocomplete="off"
          placeholder={written(initial)}
          value={typed ?? written(value)}
          onInput={type}
          onChange={rerunModel}
          {...describedBy(id, problem)}
        />
      </span>
      <input
        type="range"
        {...sliderRange(initial)}
        aria-label={name}
        aria-valuetext={written(value)}
        value={value}
        onInput={slide}
      />
      <Problem id={id} text={problem} />
    </div>
  );
}
