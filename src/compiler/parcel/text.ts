// The text from which a worker makes a function or a class.
//
// A class goes in pieces, so that methods that no sample calls stay behind. The pieces could not share a `#private`
// name, and no instance could be given its private state. So each such name becomes a symbol.
import type { AnyNode, Class, MethodDefinition } from 'acorn';
import { childrenOf, membersInText } from '../source/names.js';
import type { ClassNode, FunctionNode, Source } from '../source/parse.js';
import { BASE } from './parcel.js';

/** The variable that holds the symbol for `#name`. */
export const variableFor = (privateName: string): string => `$$_${privateName.slice(1)}`;

export function privateMembersOf({ body }: Class): (AnyNode & { static: boolean; name: string })[] {
  return body.body.flatMap((member) =>
    member.type !== 'StaticBlock' && member.key.type === 'PrivateIdentifier'
      ? { ...member, name: `#${member.key.name}` }
      : [],
  );
}

export class TextWriter {
  /** The private names that have become symbols. */
  readonly privateNames = new Set<string>();
  readonly #text: string;

  constructor({ text }: Source) {
    this.#text = text;
  }

  /** A class inside the code keeps its own private names, which are `kept`. */
  code(node: AnyNode, kept: string[] = []): string {
    if (!this.#text.slice(node.start, node.end).includes('#')) return this.#text.slice(node.start, node.end);
    const isClass = node.type === 'ClassExpression' || node.type === 'ClassDeclaration';
    const inner = isClass ? [...kept, ...privateMembersOf(node).map(({ name }) => name)] : kept;
    const isOurs = (each: AnyNode): boolean =>
      each.type === 'PrivateIdentifier' && !inner.includes(`#${each.name}`);
    if (node.type === 'PrivateIdentifier' && isOurs(node)) return this.#symbol(`#${node.name}`);
    let [text, at] = ['', node.start];
    for (const child of childrenOf(node).sort((a, b) => a.start - b.start)) {
      // The key and the value of a shorthand property are one piece of text.
      if (child.start < at) continue;
      const gap = this.#text.slice(at, child.start);
      text +=
        node.type === 'MemberExpression' && isOurs(child)
          ? `${node.optional ? gap : gap.replace(/\.\s*$/, '')}[${this.code(child, inner)}]`
          : gap + this.code(child, inner);
      at = child.end;
    }
    return text + this.#text.slice(at, node.end);
  }

  /** A method, getter or setter, as the method of an object whose prototype gives `super` its meaning. */
  method(node: FunctionNode | MethodDefinition['value']): string {
    return `({ ${node.async ? 'async ' : ''}${node.generator ? '*' : ''}method${this.code(node)} })`;
  }

  /** Only its constructor and its fields. With `hides`, private fields cannot be enumerated, which is slower. */
  class(node: ClassNode, hides: boolean): string {
    const fields: string[] = [];
    const members = membersInText(node).flatMap((member) => {
      if (member.type === 'MethodDefinition') return member.kind === 'constructor' ? this.code(member) : [];
      const { key, value } = member;
      if (key.type !== 'PrivateIdentifier') return this.code(member);
      fields.push(this.#symbol(`#${key.name}`));
      return `[${fields.at(-1)}] = (${value ? this.code(value) : 'void 0'})`;
    });
    if (hides && fields.length > 0)
      members.push(
        `#hide = [${fields}].map((key) => ({}).constructor.defineProperty(this, key, { enumerable: false }))`,
      );
    return `(class ${node.id?.name ?? ''} ${node.superClass ? `extends ${BASE}` : ''} { ${members.join(';\n')} })`;
  }

  #symbol(name: string): string {
    this.privateNames.add(name);
    return variableFor(name);
  }
}
