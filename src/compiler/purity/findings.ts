// Reads a function for what would stop a run from repeating: other sources of randomness, and writes to outer state.
import type { AnyNode } from 'acorn';
import { childrenOf, declaredBy, keyOf, partsOf, targetsOf } from '../source/names.js';
import type { Source } from '../source/parse.js';

/** A variable and the members read from it, as in `STATE.queue[i]`. A computed member is undefined. */
export interface Access {
  node: AnyNode;
  /** `parameter` means a parameter of this function, not of a nested one, that is never reassigned. */
  origin: 'outer' | 'this' | 'parameter';
  root: string;
  keys: (string | undefined)[];
}

export interface Findings {
  /** `method` is set for a call such as `push`, which changes only an array, a Map or a Set. */
  writes: (Access & { method?: string })[];
  /** `isFallback` is true where it may never be used, as in a default. */
  reads: (Access & { isFallback: boolean })[];
}

const MUTATOR = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/;

function targetsIn(node: AnyNode | null): AnyNode[] {
  if (node?.type === 'ArrayPattern') return node.elements.flatMap(targetsIn);
  if (node?.type === 'ObjectPattern')
    return node.properties.flatMap((property) => targetsIn('value' in property ? property.value : property));
  if (node?.type === 'AssignmentPattern') return targetsIn(node.left);
  if (node?.type === 'RestElement') return targetsIn(node.argument);
  return node ? [node] : [];
}

function writtenBy(node: AnyNode): AnyNode[] {
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete'))
    return [node.argument];
  const assigns =
    node.type === 'AssignmentExpression' || node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  return assigns ? targetsIn(node.left) : [];
}

function isFallback(node: AnyNode, parent: AnyNode): boolean {
  if (parent.type === 'AssignmentPattern') return parent.right === node;
  return /^(Logical|Conditional)Expression$/.test(parent.type);
}

export function findingsIn({ node: root }: Source): Findings {
  const findings: Findings = { writes: [], reads: [] };
  const parameters = new Set('params' in root ? root.params.flatMap(targetsOf).map(({ name }) => name) : []);
  const own = declaredBy(root);

  function visit(
    node: AnyNode,
    parent: AnyNode,
    outerScopes: string[][],
    hasOwnThis: boolean,
    mayBeSkipped: boolean,
  ): void {
    const scopes = [...outerScopes, declaredBy(node)];
    const accessOf = (target: AnyNode): Access | undefined => {
      if (target.type === 'ChainExpression') return accessOf(target.expression);
      if (target.type === 'ThisExpression')
        return hasOwnThis ? undefined : { node, origin: 'this', root: 'this', keys: [] };
      if (target.type === 'MemberExpression') {
        const { object, property } = target;
        const access = accessOf(object);
        const key = property.type === 'PrivateIdentifier' ? `#${property.name}` : keyOf(target);
        return access && { ...access, keys: [...access.keys, key] };
      }
      if (target.type !== 'Identifier' || scopes.some((scope) => scope.includes(target.name)))
        return undefined;
      const { name } = target;
      if (own.includes(name) && !parameters.has(name)) return undefined;
      return { node, origin: parameters.has(name) ? 'parameter' : 'outer', root: name, keys: [] };
    };

    for (const target of writtenBy(node)) {
      const access = accessOf(target);
      if (access?.origin !== 'parameter' || access.keys.length > 0)
        findings.writes.push(...(access ? [access] : []));
      // From here on it holds something else, such as a copy.
      else parameters.delete(access.root);
    }
    if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
      const [method, access] = [keyOf(node.callee) ?? '', accessOf(node.callee.object)];
      if (access && MUTATOR.test(method)) findings.writes.push({ ...access, method });
    }
    const isCalled = parent.type === 'CallExpression' && parent.callee === node;
    const isWhole = parent.type !== 'MemberExpression' || parent.object !== node;
    const read = isWhole ? accessOf(node) : undefined;
    if (read?.origin === 'outer') {
      // `const { random } = Math` reads a member too.
      const pattern =
        parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern' ? parent.id : undefined;
      const taken = pattern?.properties.map((each) =>
        'key' in each && 'name' in each.key ? [each.key.name] : [],
      );
      for (const more of taken ?? [[]]) {
        const access = { ...read, node: isCalled ? parent : node, keys: [...read.keys, ...more] };
        findings.reads.push({ ...access, isFallback: mayBeSkipped || isFallback(node, parent) });
      }
    }
    const bindsThis =
      /^(Function|Class)/.test(node.type) && !(root.type === 'ClassExpression' && parent === root);
    const inDefault = mayBeSkipped || node.type === 'AssignmentPattern';
    for (const child of childrenOf(node)) visit(child, node, scopes, hasOwnThis || bindsThis, inDefault);
  }

  for (const part of partsOf(root)) visit(part, root, [], false, false);
  return findings;
}
