import {
  type ArrowFunctionExpression,
  type ClassDeclaration,
  type ClassExpression,
  type FunctionDeclaration,
  type FunctionExpression,
  type Node,
  parse,
} from 'acorn';
import { portableSource } from '../../support/portable.js';
import { LruCache } from '../../support/lru-cache.js';

export type FunctionNode = ArrowFunctionExpression | FunctionDeclaration | FunctionExpression;

export type ClassNode = ClassDeclaration | ClassExpression;

/** Any JavaScript function. */
export type HostFunction = ((...args: never[]) => unknown) & { uses?: unknown };

export interface Source<Root = FunctionNode | ClassNode> {
  /** An expression that holds the function. Node positions refer to it. */
  readonly text: string;
  readonly node: Root;
  /** True if the expression is an object whose only method is the function. */
  readonly isMethod: boolean;
  readonly isLibrary: boolean;
}

const CACHED_SOURCES = 500;
/** Null stands for a text that does not parse. */
const cache = /* @__PURE__ */ new LruCache<Source | null>(CACHED_SOURCES);

function parseAs(text: string, isMethod: boolean, isLibrary: boolean): Source | undefined {
  try {
    const options = {
      checkPrivateFields: false,
      allowSuperOutsideMethod: true,
      allowImportExportEverywhere: true,
    };
    const [statement] = parse(text, { ecmaVersion: 'latest', ...options }).body;
    let node: Node | undefined = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (isMethod) node = (node as Node & { properties: { value: Node }[] }).properties[0].value;
    return node && /Function|Class/.test(node.type)
      ? { text, node: node as FunctionNode | ClassNode, isMethod, isLibrary }
      : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined for a native or bound function. */
export function parseSource(fn: HostFunction): Source | undefined {
  const portable = portableSource(fn);
  const text = portable?.text ?? Function.prototype.toString.call(fn);
  const source = cache.get(portable ? `library ${text}` : text, () => {
    const asMethod = (): Source | undefined => parseAs(`({${text}})`, true, false);
    const asFunction = (): Source | undefined => parseAs(`(${text})`, false, !!portable);
    // A parse that fails is slow, so the likelier form goes first.
    const isLikelyMethod = /^(?!function\b|async\b)[\w$]+\(/.test(text);
    return (isLikelyMethod ? asMethod() : (asFunction() ?? asMethod())) ?? null;
  });
  return source ?? undefined;
}

/** Undefined for a class, or a native or bound function. */
export function parseFunction(fn: HostFunction): Source<FunctionNode> | undefined {
  const source = parseSource(fn);
  return source?.node.type.includes('Function') ? (source as Source<FunctionNode>) : undefined;
}

/** Undefined for anything that was not written with `class`. */
export function parseClass(fn: HostFunction): Source<ClassNode> | undefined {
  const source = parseSource(fn);
  return source?.node.type.includes('Class') ? (source as Source<ClassNode>) : undefined;
}

const QUOTE_WIDTH = 80;

/** A node's text, cut short if it is long. */
export function quote({ text }: Source, node: Node): string {
  const [line, ...more] = text.slice(node.start, node.end).split(/\r?\n/);
  return `\`${line.slice(0, 40)}${line.length > 40 || more.length > 0 ? '…' : ''}\``;
}

/** The line on which a node starts, with a mark under it. */
export function showLine({ text, isMethod }: Source, node: Node): string {
  const margin = isMethod ? 2 : 1;
  const lineStart = Math.max(margin, text.lastIndexOf('\n', node.start) + 1, node.start - QUOTE_WIDTH / 2);
  const before = text.slice(lineStart, node.start).trimStart().replaceAll('\t', ' ');
  const [rest] = text.slice(node.start, -margin).slice(0, QUOTE_WIDTH).split(/\r?\n/);
  const width = Math.max(1, Math.min(node.end - node.start, rest.length));
  return `    ${before}${rest}\n    ${' '.repeat(before.length)}${'^'.repeat(width)}`;
}
