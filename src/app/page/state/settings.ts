// The text of each setting, and the values that it stands for.
import { type ReadonlySignal, type Signal, batch, computed, signal } from '@preact/signals';
import { messageOf } from '../engine/protocol.js';
import { FIELDS, FIELD_NAMES, type FieldName, type ValueOf } from './fields.js';

/** A value, or why there is none. */
export type Attempt<Value> = { value: Value; problem?: undefined } | { value?: undefined; problem: string };

export const texts = Object.fromEntries(
  FIELD_NAMES.map((name) => [name, signal(FIELDS[name].initial)]),
) as Record<FieldName, Signal<string>>;

function attempt<Value>(compute: () => Value): Attempt<Value> {
  try {
    return { value: compute() };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Follows the settings that `compute` reads. */
export function derived<Value>(compute: () => Value): ReadonlySignal<Attempt<Value>> {
  return computed(() => attempt(compute));
}

export function unwrap<Value>({ value: outcome }: ReadonlySignal<Attempt<Value>>): Value {
  if (outcome.problem !== undefined) throw new Error(outcome.problem);
  return outcome.value;
}

export function problemWith(name: FieldName): string | undefined {
  return attempt(() => FIELDS[name].parse(texts[name].value)).problem;
}

/** Throws, naming the field, if its text is not allowed. */
export function read<Name extends FieldName>(name: Name): ValueOf<Name> {
  const { value, problem } = attempt(() => FIELDS[name].parse(texts[name].value));
  if (problem !== undefined) throw new Error(`${FIELDS[name].label}: ${problem}`);
  return value as ValueOf<Name>;
}

export function resetFields(names: readonly FieldName[]): void {
  batch(() => {
    for (const name of names) texts[name].value = FIELDS[name].initial;
  });
}
