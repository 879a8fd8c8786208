// Source text cannot see a closure, so a model lists its outer values. The list's source gives their names,
// as a minifier left them, and calling it gives the values.
import type { AnyNode } from 'acorn';
import { messageOf } from '../../support/errors.js';
import { portableSource } from '../../support/portable.js';
import { authorOf } from './classes.js';
import { keyOf, outerNames } from './names.js';
import { Namespace, narrowModule } from './namespace.js';
import { type HostFunction, parseFunction, parseSource } from './parse.js';
import { Refusal, type Site, unlistedName } from './refusal.js';
import { type Values, readScopes } from './scopes.js';

/** A function with what its text cannot show: the object that it is a method of, and that object's `uses`. */
export interface Subject {
  fn: HostFunction;
  receiver?: object;
  uses?: unknown;
  /** A multilevel model's third argument. */
  level?: object;
  /** What the engine showed before this run, where it does not answer at once. */
  scopes?: ReadonlyMap<HostFunction, Values>;
}

export { Namespace };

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

function readUses(uses: unknown): Map<string, unknown> {
  const bindings = new Map<string, unknown>();
  if (uses === undefined) return bindings;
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

/** True for the model's function and methods, which share the model's `uses`. A helper has its own. */
function isModelCode(fn: HostFunction, subject: Subject): boolean {
  return fn === subject.fn || authorOf(fn, subject.receiver) !== undefined;
}

/** A name may mean something else in another class's file, so a class's list serves only that class. */
function listFor(fn: HostFunction, { receiver, uses }: Subject): unknown {
  const author = authorOf(fn, receiver);
  const lister = typeof uses === 'function' ? authorOf(uses as HostFunction, receiver) : undefined;
  if (!author || !lister || author === lister) return uses;
  return Object.getOwnPropertyDescriptor(author, 'uses')?.value;
}

export function outerValues(fn: HostFunction, subject: Subject): Map<string, unknown> {
  const portable = portableSource(fn);
  if (portable) return new Map(Object.entries(portable.scope()));
  const values = readUses(fn.uses ?? (isModelCode(fn, subject) ? listFor(fn, subject) : undefined));
  const source = parseSource(fn);
  if (!source) return values;
  const names = outerNames(source.node);
  for (const [name, value] of subject.scopes?.get(fn) ?? readScopes(fn) ?? []) {
    const listed = values.get(name);
    const isPartial =
      listed instanceof Namespace && ![...(names.paths.get(name) ?? [''])].every((key) => key in listed);
    if (!values.has(name) || isPartial) values.set(name, narrowModule(value, name, names));
  }
  return values;
}

/** Why `fn` cannot use an outer name. */
export function unlistedIn(
  fn: HostFunction,
  name: string,
  site: Site | undefined,
  subject: Subject,
): Refusal {
  if (!isModelCode(fn, subject)) return unlistedName(name, site, fn.name || 'helper');
  if (listFor(fn, subject) === subject.uses) return unlistedName(name, site);
  const remedy = `give each class its own method, as in \`uses() { return [${name}]; }\``;
  return new Refusal(`\`${name}\` is not listed by the class that uses it`, remedy, site);
}
