// Chooses the functions and classes of a module that ulam might meet as values. A mark costs time whenever its function
// is made, so one that is only called where it stands, or handed to a method of an array, gets none.
import type { AnyNode, Program } from 'acorn';
import {
  childrenOf,
  declaredBy,
  keyOf,
  lexicalNames,
  outerNames,
  varNames,
} from '../compiler/source/names.js';

/** The variables that a node declares. */
type Scope = Map<string, Variable>;

interface Variable {
  /** True if it is exported, or used other than in a call. */
  escapes: boolean;
  candidates: Candidate[];
}

export interface Candidate {
  node: AnyNode;
  /** From the parent to the program. */
  ancestors: AnyNode[];
  /** What its list holds: its outer variables, and of an `import * as` only the members that it names. */
  entries: string[];
  variables: Variable[];
}

const CALLS_AT_ONCE =
  /^(map|flatMap|filter|forEach|reduce|reduceRight|some|every|find(Last)?(Index)?|sort|toSorted)$/;

const isClass = (node: AnyNode): node is Extract<AnyNode, { superClass?: unknown }> =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';

function isUsedAtOnce(node: AnyNode, parent: AnyNode): boolean {
  if (parent.type === 'TaggedTemplateExpression' || parent.type === 'MemberExpression') return true;
  if (parent.type !== 'CallExpression' && parent.type !== 'NewExpression') return false;
  const { callee } = parent;
  if (callee === node) return true;
  if (callee.type !== 'MemberExpression') return false;
  const isArrayFrom =
    keyOf(callee) === 'from' && callee.object.type === 'Identifier' && /Array$/.test(callee.object.name);
  return isArrayFrom || CALLS_AT_ONCE.test(keyOf(callee) ?? '');
}

/** True if the function around it gives it to its caller, alone or in a literal, or keeps it on `this`. */
function isHandedOut(ancestors: AnyNode[]): boolean {
  const user = ancestors.find(
    ({ type }) => !/^(Property|(Object|Array|Conditional|Logical)Expression)$/.test(type),
  );
  if (user?.type === 'AssignmentExpression')
    return user.left.type === 'MemberExpression' && user.left.object.type === 'ThisExpression';
  return /^(ReturnStatement|ArrowFunctionExpression|PropertyDefinition)$/.test(user?.type ?? '');
}

/** One mark serves a class and all its methods. */
function codeOf(node: AnyNode): AnyNode[] {
  if (!isClass(node)) return [node];
  return [
    node,
    ...node.body.body.flatMap((member) => (member.type === 'MethodDefinition' ? member.value : [])),
  ];
}

export function candidatesIn(program: Program): Candidate[] {
  const statements = program.body.map(
    (node): AnyNode => ('declaration' in node && node.declaration) || node,
  ) as AnyNode[];
  const specifiers = program.body.flatMap((node) =>
    node.type === 'ImportDeclaration' ? node.specifiers : [],
  );
  const scopeOf = (names: string[]): Scope =>
    new Map(
      names.filter((name) => name !== 'arguments').map((name) => [name, { escapes: false, candidates: [] }]),
    );
  const top = scopeOf([
    ...specifiers.map(({ local }) => local.name),
    ...lexicalNames(statements),
    ...varNames(program),
  ]);
  const namespaces = specifiers
    .filter(({ type }) => type === 'ImportNamespaceSpecifier')
    .map(({ local }) => top.get(local.name));
  const all: Candidate[] = [];
  const chosen = new Set<Candidate>();

  function visit(node: AnyNode, ancestors: AnyNode[], scopes: Scope[]): void {
    const [parent, , greatGrandparent] = ancestors;
    const find = (name: string): Variable | undefined => scopes.find((scope) => scope.has(name))?.get(name);
    // A function that names nothing of its module may be sent somewhere as text, where a mark inside it would fail.
    const mayEscape = (): boolean => {
      const outermost = ancestors.filter(({ type }) => type.includes('Function')).at(-1);
      const isSelfContained =
        outermost && ![...outerNames(outermost).mentioned.keys()].some((name) => top.has(name));
      return !isSelfContained || isHandedOut(ancestors);
    };
    if (node.type === 'Identifier') {
      const variable = find(node.name);
      const isCalled = parent.type === 'CallExpression' && parent.callee === node;
      if (variable && !isCalled && Reflect.get(parent, 'id') !== node) variable.escapes ||= mayEscape();
      return;
    }
    const isCode = isClass(node) || /^(Arrow)?Function/.test(node.type);
    if (isCode && parent.type !== 'MethodDefinition' && !isUsedAtOnce(node, parent)) {
      const paths = codeOf(node).flatMap((code) =>
        [...outerNames(code).paths].filter(([name]) => find(name)),
      );
      const entries = paths.flatMap(([name, members]) =>
        members && namespaces.includes(find(name))
          ? [...members].map((key) => `${name}[${JSON.stringify(key)}]`)
          : name,
      );
      const variables = paths.map(([name]) => find(name) as Variable);
      const candidate = { node, ancestors, entries: [...new Set(entries)], variables };
      const id =
        node.type === 'FunctionDeclaration' ? node.id : parent.type === 'VariableDeclarator' && parent.id;
      const isExported = (parent.type === 'VariableDeclarator' ? greatGrandparent : parent).type.startsWith(
        'Export',
      );
      const variable = id && id.type === 'Identifier' && !isExported ? find(id.name) : undefined;
      all.push(candidate);
      if (variable) variable.candidates.push(candidate);
      else if (mayEscape()) chosen.add(candidate);
    }
    // A declared function's own name is that of the scope around it.
    const declared = declaredBy(node).filter(
      (name) => node.type !== 'FunctionDeclaration' || name !== node.id?.name,
    );
    const inner = declared.length > 0 ? [scopeOf(declared), ...scopes] : scopes;
    if (inner !== scopes) everyScope.push(inner[0]);
    const path = [node, ...ancestors];
    for (const child of childrenOf(node)) visit(child, path, inner);
  }

  const everyScope = [top];
  for (const node of program.body) visit(node, [program], [top]);
  for (const { escapes, candidates } of everyScope.flatMap((scope) => [...scope.values()]))
    if (escapes) for (const candidate of candidates) chosen.add(candidate);
  // A chosen function's list holds the functions that it names, so those need marks too.
  for (const { variables } of chosen)
    for (const candidate of variables.flatMap(({ candidates }) => candidates)) chosen.add(candidate);
  return all.filter((candidate) => chosen.has(candidate));
}
