// Writes XML. A plain string is always text, so a user's words cannot become markup.

export interface Markup {
  readonly xml: string;
}

export type Attributes = Record<string, string | number | undefined>;

/** Control characters, and what else XML forbids even when escaped. */
const FORBIDDEN = /[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

export function withoutForbidden(text: string): string {
  return text.replace(/[\t\n\r]+/g, ' ').replace(FORBIDDEN, '');
}

export function escape(text: string): string {
  return withoutForbidden(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A tenth of a pixel is finer than anyone sees. */
export const pixels = (value: number): string => String(Math.round(value * 10) / 10);

export function element(name: string, attributes: Attributes, ...children: (Markup | string)[]): Markup {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${typeof value === 'number' ? pixels(value) : escape(value)}"`,
  );
  const inner = children.map((child) => (typeof child === 'string' ? escape(child) : child.xml)).join('');
  return { xml: `<${name}${written.join('')}${inner ? `>${inner}</${name}>` : '/>'}` };
}
