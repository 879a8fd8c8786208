import { describe, suggestion } from '../../support/check.js';

export type Values = Readonly<Record<string, unknown>>;

const PLACEHOLDER = /<(<[A-Za-z_]\w*>)>|<([A-Za-z_]\w*)>/g;

const UTF16_PLACEHOLDER = /<\0[A-Za-z_]\0(?:\w\0)*>/;

function isWritable(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Replaces each `<name>`, and writes `<<name>>` as `<name>`. What is put in is not searched again. */
export function fillTemplate(what: string, template: string, values: Values): string {
  if (UTF16_PLACEHOLDER.test(template))
    throw new RangeError(
      `The placeholders of ${what} cannot be filled, as it is in UTF-16. Save it as UTF-8.`,
    );
  return template.replace(PLACEHOLDER, (_, literal: string | undefined, name: string, at: number) => {
    if (literal) return literal;
    const isKnown = Object.hasOwn(values, name);
    if (isKnown && isWritable(values[name])) return String(values[name]);
    const place = `<${name}> on line ${template.slice(0, at).split('\n').length} of ${what}`;
    if (isKnown)
      throw new TypeError(
        `${place} must be a finite number, a string or a boolean; got ${describe(values[name])}.`,
      );
    const known = Object.keys(values).filter((key) => isWritable(values[key]));
    throw new RangeError(
      `${place} has no value.${suggestion(name, known)} There are ${known.join(', ') || 'none'}. To keep it as text, write <<${name}>>.`,
    );
  });
}
