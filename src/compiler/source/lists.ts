// Reads a list such as `() => [RATE, payoff]`. Its source gives the names, as a minifier left them, and calling it
// gives the values.
import type { AnyNode } from 'acorn';
import { messageOf } from '../../support/errors.js';
import { keyOf } from './names.js';
import { Namespace } from './namespace.js';
import { type HostFunction, parseFunction } from './parse.js';
import { Refusal } from './refusal.js';

/** `a.b.c` as its names. Bundlers write an import as a member, and may wrap it as `(0, a.b)`. */
function pathOf(node: AnyNode | null): string[] | undefined {
  if (node?.type === 'Identifier') return [node.name];
  if (node?.type === 'SequenceExpression') return pathOf(node.expressions[node.expressions.length - 1]);
  if (node?.type !== 'MemberExpression') return undefined;
  const key = keyOf(node);
  const path = pathOf(node.object);
  return path && key ? [...path, key] : undefined;
}

function listedNodes(uses: HostFunction): (AnyNode | null)[] | undefined {
  let node: AnyNode | null | undefined = parseFunction(uses)?.node.body;
  if (node?.type === 'BlockStatement')
    node = node.body.find((statement) => statement.type === 'ReturnStatement')?.argument;
  if (node?.type === 'SequenceExpression') node = node.expressions.at(-1);
  if (node?.type !== 'ArrayExpression') return undefined;
  return node.elements.some((element) => element?.type === 'SpreadElement') ? undefined : node.elements;
}

/** The entries of a list, as they are written. */
export function listedNames(uses: unknown): string[] {
  const nodes = typeof uses === 'function' ? listedNodes(uses as HostFunction) : undefined;
  return (nodes ?? []).flatMap((node) => pathOf(node)?.join('.') ?? []);
}

export function readList(uses: unknown): Map<string, unknown> {
  if (uses === undefined) return new Map();
  const remedy = 'write it as `uses: () => [RATE, payoff]`';
  const nodes = typeof uses === 'function' ? listedNodes(uses as HostFunction) : undefined;
  if (!nodes) throw new Refusal('`uses` is not a function that returns a plain list of names', remedy);
  let values: unknown[];
  try {
    values = (uses as () => unknown[])();
  } catch (error) {
    throw new Refusal(`\`uses\` threw (${messageOf(error)})`, remedy);
  }
  const root = new Namespace();
  // A minifier may have replaced a name by its value, here and in the model alike.
  const listed = nodes.map((node, i) => ({ path: pathOf(node) ?? [], value: values[i] }));
  for (const { path, value } of listed.sort((a, b) => b.path.length - a.path.length)) {
    let holder = root;
    for (const key of path.slice(0, -1))
      holder = (Object.hasOwn(holder, key) ? holder[key] : (holder[key] = new Namespace())) as Namespace;
    if (path.length > 0) holder[path[path.length - 1]] = value;
  }
  return new Map(Object.entries(root));
}

/** For a search, which goes on without a list that cannot be read. */
export function orNone(read: () => Map<string, unknown>): Map<string, unknown> {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof Refusal) return new Map();
    throw thrown;
  }
}
