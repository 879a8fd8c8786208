// A distribution written as its call, such as `normal(3, 0.5)`. The text is parsed as data, and never run.
import { type AnyNode, parseExpressionAt } from 'acorn';
import type { ProbabilityDistribution } from '../distributions/distribution.js';
import * as families from '../distributions/families.js';
import { describe, suggestion } from '../support/check.js';

const CONSTRUCTORS = families as Record<string, (...args: unknown[]) => ProbabilityDistribution>;

function construct(name: string, args: unknown[]): ProbabilityDistribution {
  if (Object.hasOwn(CONSTRUCTORS, name)) return CONSTRUCTORS[name](...args);
  const names = Object.keys(CONSTRUCTORS);
  throw new Error(
    `Unknown distribution ${describe(name)}.${suggestion(name, names)} Use ${names.join(', ')}.`,
  );
}

function valueOf(node: AnyNode, text: string): unknown {
  const read = (child: AnyNode | null): unknown => (child ? valueOf(child, text) : undefined);
  if (node.type === 'Literal' && typeof node.value === 'number') return node.value;
  if (node.type === 'Identifier' && node.name === 'Infinity') return Infinity;
  if (node.type === 'ArrayExpression') return node.elements.map(read);
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier')
    return construct(node.callee.name, node.arguments.map(read));
  if (node.type === 'UnaryExpression' && (node.operator === '-' || node.operator === '+')) {
    const size = read(node.argument);
    if (typeof size === 'number') return node.operator === '-' ? -size : size;
  }
  if (node.type === 'ObjectExpression') {
    const fields = node.properties.flatMap((field) =>
      field.type === 'Property' && !field.computed ? field : [],
    );
    const nameOf = (key: AnyNode): string => text.slice(key.start, key.end).replace(/^["']|["']$/g, '');
    if (fields.length === node.properties.length)
      return Object.fromEntries(fields.map(({ key, value }) => [nameOf(key), read(value)]));
  }
  const part = describe(text.slice(node.start, node.end));
  throw new Error(`A distribution takes only numbers, lists, records and distributions; got ${part}.`);
}

function parseCall(text: string): AnyNode | undefined {
  try {
    // As a module, so that the 000 of "1,000" is refused and not taken for another argument.
    const call = parseExpressionAt(text, 0, { ecmaVersion: 2022, sourceType: 'module' });
    return call.type === 'CallExpression' && call.end === text.length ? call : undefined;
  } catch {
    return undefined;
  }
}

export function parseDistribution(given: string): ProbabilityDistribution {
  const text = given.trim();
  const call = parseCall(text);
  if (call) return valueOf(call, text) as ProbabilityDistribution;
  throw new Error(
    `Cannot read ${describe(text)}. Write one call with plain numbers, such as "normal(3, 0.5)" or "lognormal({p5: 800, p95: 1200})".`,
  );
}
