// Which names a piece of code declares, and which it takes from outside.
import type {
  AnyNode,
  Class,
  Identifier,
  MemberExpression,
  MethodDefinition,
  Pattern,
  PropertyDefinition,
} from 'acorn';

export interface OuterNames {
  /** The first mention of each outer name, and the first assignment to it. */
  mentioned: Map<string, Identifier>;
  assigned: Map<string, Identifier>;
  /** The first `this`, `super` and `import.meta`, whose meaning the text does not show. */
  thisUse?: AnyNode;
  superUse?: AnyNode;
  metaUse?: AnyNode;
  hasFunction?: boolean;
  /** Every name that might be that of a property. */
  members: Set<string>;
  /** For each outer name that appears only as in `name.member`, those members. */
  paths: Map<string, Set<string> | undefined>;
}

export function childrenOf(node: AnyNode): AnyNode[] {
  const isName = (key: string): boolean =>
    key === 'label' || ((key === 'key' || key === 'property') && !(node as { computed?: boolean }).computed);
  return Object.entries(node)
    .flatMap(([key, value]: [string, AnyNode]) => (isName(key) && value?.type === 'Identifier' ? [] : value))
    .filter((child) => typeof child?.type === 'string');
}

export function targetsOf(pattern: Pattern | AnyNode | null): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ArrayPattern':
      return pattern.elements.flatMap(targetsOf);
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        targetsOf('value' in property ? property.value : property),
      );
    case 'AssignmentPattern':
      return targetsOf(pattern.left);
    case 'RestElement':
      return targetsOf(pattern.argument);
    default:
      return [];
  }
}

const namesOf = (pattern: AnyNode | null): string[] => targetsOf(pattern).map(({ name }) => name);

const hoisted = /* @__PURE__ */ new WeakMap<AnyNode, string[]>();

/** The names that `var` declares in a function's body. */
export function varNames(node: AnyNode): string[] {
  const collect = (inner: AnyNode): string[] => {
    if (inner.type !== 'VariableDeclaration')
      return /Expression|Function/.test(inner.type) && inner.type !== 'ExpressionStatement'
        ? []
        : childrenOf(inner).flatMap(collect);
    return inner.kind === 'var' ? inner.declarations.flatMap(({ id }) => namesOf(id)) : [];
  };
  if (!hoisted.has(node)) hoisted.set(node, collect(node));
  return hoisted.get(node) as string[];
}

/** The names that a list of statements declares for itself alone. */
export function lexicalNames(statements: readonly (AnyNode | null | undefined)[]): string[] {
  return statements.flatMap((node) => {
    if (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') return namesOf(node.id);
    return node?.type === 'VariableDeclaration' && node.kind !== 'var'
      ? node.declarations.flatMap(({ id }) => namesOf(id))
      : [];
  });
}

export function declaredBy(node: AnyNode): string[] {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      return ['arguments', ...[node.id ?? null, ...node.params].flatMap(namesOf), ...varNames(node.body)];
    case 'ArrowFunctionExpression':
      return [...node.params.flatMap(namesOf), ...varNames(node.body)];
    case 'ClassExpression':
      return namesOf(node.id ?? null);
    case 'CatchClause':
      return namesOf(node.param ?? null);
    case 'BlockStatement':
    case 'StaticBlock':
      return lexicalNames(node.body);
    case 'SwitchStatement':
      return lexicalNames(node.cases.flatMap(({ consequent }) => consequent));
    case 'ForStatement':
      return lexicalNames([node.init]);
    case 'ForInStatement':
    case 'ForOfStatement':
      return lexicalNames([node.left]);
    default:
      return [];
  }
}

function assignedBy(node: AnyNode): Identifier[] {
  if (node.type === 'UpdateExpression') return targetsOf(node.argument);
  if (node.type === 'VariableDeclarator') return node.init ? targetsOf(node.id) : [];
  const assigns =
    node.type === 'AssignmentExpression' || node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  return assigns ? targetsOf(node.left) : [];
}

/** Its constructor, instance fields and private methods. The rest has run already, or is a function of its own. */
export function membersInText({ body }: Class): (MethodDefinition | PropertyDefinition)[] {
  return body.body
    .filter((member) => member.type !== 'StaticBlock')
    .filter((member) =>
      member.type === 'PropertyDefinition'
        ? !member.static
        : member.kind === 'constructor' || member.key.type === 'PrivateIdentifier',
    );
}

/** The parts of a function or class that run when it is called. */
export function partsOf(root: AnyNode): AnyNode[] {
  const isClass = root.type === 'ClassExpression' || root.type === 'ClassDeclaration';
  return isClass ? membersInText(root).flatMap(({ value }) => value ?? []) : childrenOf(root);
}

/** The name in `object.name` or `object['name']`. */
export function keyOf({ property, computed }: MemberExpression): string | undefined {
  if (property.type === 'Literal') return String(property.value);
  return !computed && property.type === 'Identifier' ? property.name : undefined;
}

/** Among the members that code mentions, this says that it may take one without naming it. */
export const ANY_MEMBER = '*';

function takesAnyMember(node: AnyNode): boolean {
  if (node.type === 'ObjectExpression') return node.properties.some(({ type }) => type === 'SpreadElement');
  if (node.type !== 'CallExpression') return node.type === 'ForInStatement';
  const { callee } = node;
  if (callee.type !== 'MemberExpression') return false;
  const isListing = callee.object.type === 'Identifier' && /^(Object|JSON)$/.test(callee.object.name);
  return isListing || (callee.computed && keyOf(callee) === undefined);
}

const analysed = /* @__PURE__ */ new WeakMap<AnyNode, OuterNames>();

export function outerNames(root: AnyNode): OuterNames {
  const known = analysed.get(root);
  if (known) return known;
  const names: OuterNames = {
    mentioned: new Map(),
    assigned: new Map(),
    members: new Set(),
    paths: new Map(),
  };
  const visit = (node: AnyNode, outerScopes: string[][], hasOwnThis: boolean, parent?: AnyNode): void => {
    const declared = declaredBy(node);
    const scopes = declared.length > 0 ? [...outerScopes, declared] : outerScopes;
    const isOuter = ({ name }: Identifier): boolean => !scopes.some((scope) => scope.includes(name));
    const note = (found: Map<string, Identifier>, identifier: Identifier): void => {
      if (!found.has(identifier.name) && isOuter(identifier)) found.set(identifier.name, identifier);
    };
    if (node.type === 'Identifier') {
      if (!isOuter(node)) return;
      const member =
        parent?.type === 'MemberExpression' && parent.object === node ? keyOf(parent) : undefined;
      const members = names.paths.has(node.name) ? names.paths.get(node.name) : new Set<string>();
      names.paths.set(node.name, member === undefined ? member : members?.add(member));
      return note(names.mentioned, node);
    }
    if (node.type === 'MetaProperty') return void (node.meta.name === 'import' && (names.metaUse ??= node));
    if (node.type === 'ThisExpression' && !hasOwnThis) names.thisUse ??= node;
    if (node.type === 'Super' && !hasOwnThis) names.superUse ??= node;
    if (node.type === 'PrivateIdentifier') names.members.add(`#${node.name}`);
    if (takesAnyMember(node)) names.members.add(ANY_MEMBER);
    const key = node.type === 'MemberExpression' ? node.property : node.type === 'Property' ? node.key : node;
    if (key.type === 'Identifier') names.members.add(key.name);
    if (key.type === 'Literal') names.members.add(String(key.value));
    if (node.type.includes('Function')) names.hasFunction = true;
    for (const target of assignedBy(node)) note(names.assigned, target);
    const bindsThis = node !== root && /^(Function|Class)/.test(node.type);
    for (const child of node === root ? partsOf(node) : childrenOf(node))
      visit(child, scopes, hasOwnThis || bindsThis, node);
  };
  visit(root, [], false);
  analysed.set(root, names);
  return names;
}
