// Rewrites a module so that its functions and classes carry the values of their outer names. It adds no line break
// before the end, and moves no code.
import { type AnyNode, type Program, type Property, parse } from 'acorn';
import MagicString from 'magic-string';
import { MARK } from '../compiler/source/marks.js';
import { type Candidate, candidatesIn } from './candidates.js';
import { markerNamed } from './marker.js';

/** How marks say where a function is. Without it they give a line, for code that will run as it is. */
export type Locator = (line: number) => string;

function parseModule(code: string): Program | undefined {
  for (const sourceType of ['module', 'commonjs'] as const) {
    try {
      return parse(code, { ecmaVersion: 'latest', sourceType, locations: true });
    } catch {
      // The bundler reports what is not JavaScript of either kind.
    }
  }
  return undefined;
}

function keyName({ key, computed }: Pick<Property, 'computed'> & { key: AnyNode }): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The name that an anonymous function takes from where it stands, and would lose inside a call. */
function impliedName({ node, ancestors: [parent] }: Candidate): string | undefined {
  if (Reflect.get(node, 'id')) return undefined;
  if (parent.type === 'ExportDefaultDeclaration') return 'default';
  if (parent.type === 'PropertyDefinition') return keyName(parent);
  const isAssigned = parent.type === 'AssignmentPattern' || parent.type === 'AssignmentExpression';
  const target = parent.type === 'VariableDeclarator' ? parent.id : isAssigned ? parent.left : undefined;
  return target?.type === 'Identifier' ? target.name : undefined;
}

/** After directives such as 'use strict'. */
function startOf(statements: AnyNode[]): number | undefined {
  return statements.find((statement) => !('directive' in statement))?.start;
}

class Marker {
  readonly text: MagicString;
  readonly #name: string;
  readonly #locate: Locator | undefined;
  /** What must come before everything else at the start of a block. */
  readonly #openings: [at: number, text: string][] = [];

  constructor(code: string, locate: Locator | undefined) {
    this.text = new MagicString(code);
    this.#locate = locate;
    this.#name = '$ulam';
    while (code.includes(this.#name)) this.#name += '$';
  }

  /** Outer candidates must come before those inside them. */
  mark(candidate: Candidate): void {
    const { node, ancestors, entries } = candidate;
    const [parent, grandparent] = ancestors;
    const isNested = ancestors.some(({ type }) => /Function|ClassBody/.test(type));
    // With no outer names, a mark would give only the file and line, which is not worth a cost at run time.
    if (entries.length === 0 && (isNested || node.type === 'FunctionDeclaration')) return;
    if (node.type === 'FunctionDeclaration') return this.#declaration(candidate, node);
    if (parent.type === 'Property' && parent.value === node && grandparent.type === 'ObjectExpression') {
      const key = keyName(parent);
      const later = grandparent.properties.slice(grandparent.properties.indexOf(parent as Property) + 1);
      const mayBeReplaced = later.some(
        (each) => each.type === 'SpreadElement' || (keyName(each) ?? key) === key,
      );
      const isMethod = parent.method || parent.kind !== 'init';
      if (key === undefined || (mayBeReplaced && isMethod && parent.kind === 'init')) return;
      if (!isMethod) return this.#wrap(node, candidate, 'void 0', Reflect.get(node, 'id') ? undefined : key);
      // A getter and its setter share one mark.
      const twins =
        parent.kind === 'init'
          ? []
          : grandparent.properties.filter((each) => each.type === 'Property' && keyName(each) === key);
      if (parent.kind !== 'set' || twins.length === 1)
        this.#wrap(grandparent, candidate, JSON.stringify(key));
      return;
    }
    const name = impliedName(candidate);
    // Its static parts run before a mark could give it its name.
    const runsAtOnce = (member: AnyNode): boolean =>
      member.type === 'StaticBlock' || (member.type === 'PropertyDefinition' && member.static);
    const isClass = node.type === 'ClassExpression' || node.type === 'ClassDeclaration';
    if (
      name &&
      isClass &&
      node.body.body.some(runsAtOnce) &&
      /\bthis\b/.test(this.text.original.slice(node.start, node.end))
    )
      return;
    if (node.type === 'ClassDeclaration') {
      this.text.prependLeft(node.end, ';');
      if (node.id && parent.type === 'ExportDefaultDeclaration') {
        this.text.remove(parent.start, node.start);
        this.text.appendLeft(node.end, `export { ${node.id.name} as default };`);
      }
      if (node.id) this.text.appendRight(node.start, `let ${node.id.name} = `);
    }
    this.#wrap(node, candidate, 'void 0', name);
  }

  finish(): MagicString | undefined {
    for (const [at, opening] of this.#openings) this.text.prependRight(at, opening);
    return this.text.hasChanged() ? this.text.append(markerNamed(this.#name)) : undefined;
  }

  #arguments({ node, entries }: Candidate, member: string, name?: string, more: string[] = []): string {
    const { line } = node.loc?.start ?? { line: 1 };
    // The marker is listed too, since the function may hold nested marks that call it.
    const list = [...entries, ...more, this.#name].join(', ');
    const last = name === undefined ? (member === 'void 0' ? [] : [member]) : [member, JSON.stringify(name)];
    return [`() => [${list}]`, JSON.stringify(this.#locate?.(line) ?? line), ...last].join(', ');
  }

  #wrap(node: AnyNode, candidate: Candidate, member: string, name?: string): void {
    this.text.appendRight(node.start, ` /* @__PURE__ */ ${this.#name}(`);
    this.text.prependLeft(node.end, `, ${this.#arguments(candidate, member, name)})`);
  }

  /** A function declaration is not wrapped in a call, since it would then no longer be hoisted. */
  #declaration(candidate: Candidate, node: Extract<AnyNode, { type: 'FunctionDeclaration' }>): void {
    const block = candidate.ancestors.find(({ type }) => !type.startsWith('Export'));
    if (block?.type !== 'Program' && block?.type !== 'BlockStatement') return;
    const start = startOf(block.body) as number;
    const id = node.id?.name ?? `${this.#name}_default`;
    if (!node.id) {
      const head = /^(?:\/\*[^]*?\*\/|\/\/.*|[^(])*/.exec(this.text.original.slice(node.start)) as string[];
      this.text.appendLeft(node.start + head[0].length, ` ${id}`);
    }
    if (block.type === 'BlockStatement')
      return void this.#openings.push([
        start,
        `${this.#name}(${id}, ${this.#arguments(candidate, 'void 0')}); `,
      ]);
    // A plain call would keep an unused function in the bundle. So a variable holds the call, and only the function
    // names that variable. It is always undefined.
    const holder = `${this.#name}_${node.start}`;
    const call = `${this.#name}(void 0, ${this.#arguments(candidate, id, impliedName(candidate), [holder])})`;
    this.#openings.push([start, `var ${holder} = /* @__PURE__ */ ${call}; `]);
    this.#openings.push([startOf(node.body.body) ?? node.body.end - 1, `;${holder}?.(); `]);
  }
}

/** Undefined if there is nothing to change. */
export function markOuterNames(code: string, locate?: Locator): MagicString | undefined {
  const program = code.includes(MARK) ? undefined : parseModule(code);
  if (!program) return undefined;
  const marker = new Marker(code, locate);
  for (const candidate of candidatesIn(program)) marker.mark(candidate);
  return marker.finish();
}
