// Where a piece of a function stands in the user's files. No line is better than a wrong one.
import type { Node } from 'acorn';
import { isAllowed, nodeModuleNow } from '../../support/runtime.js';
import { markOf } from './marks.js';
import type { HostFunction } from './parse.js';
import type { Site } from './refusal.js';
import { type Script, locationOf, scriptOf } from './scripts.js';

interface SourceMapFile {
  sources: string[];
  sourcesContent?: (string | null)[];
}

/** The line counts from 0. `text` is the whole file's. */
interface Position {
  url: URL;
  line: number;
  text: string | undefined;
}

/** Reading a source map is slow, and each run asks again. */
const places = /* @__PURE__ */ new WeakMap<HostFunction, Map<Node, string | undefined>>();

const linesBefore = (text: string, offset: number): number => text.slice(0, offset).split('\n').length - 1;

function read(url: URL): string | undefined {
  if (url.protocol === 'data:') return Buffer.from(url.pathname.split(',')[1], 'base64').toString();
  if (url.protocol !== 'file:' || !isAllowed({ name: 'read', path: url })) return undefined;
  try {
    return nodeModuleNow('node:fs')?.readFileSync(url, 'utf8');
  } catch {
    return undefined;
  }
}

/** The same text may stand in a script more than once. */
function startIn({ text, startLine }: Script, code: string, fn: HostFunction): number | undefined {
  const line = (locationOf(fn)?.lineNumber ?? 0) - startLine;
  const starts = [];
  for (let at = -1; (at = text.indexOf(code, at + 1)) >= 0;) starts.push(at);
  const near = starts.filter(
    (at) => linesBefore(text, at) <= line && line <= linesBefore(text, at + code.length),
  );
  return near.length === 1 ? near[0] : undefined;
}

function originalOf({ text, sourceMapURL }: Script, url: URL, offset: number): Position | undefined {
  const line = linesBefore(text, offset);
  const mapUrl = sourceMapURL ? new URL(sourceMapURL, url) : undefined;
  const json = mapUrl && read(mapUrl);
  const SourceMap = nodeModuleNow('node:module')?.SourceMap;
  if (!json || !SourceMap) return { url, line, text: read(url) };
  const map = JSON.parse(json) as SourceMapFile;
  const entry = new SourceMap(map as never).findEntry(line, offset - text.lastIndexOf('\n', offset - 1) - 1);
  if (!('originalSource' in entry) || entry.generatedLine !== line) return undefined;
  const original = new URL(entry.originalSource, mapUrl.protocol === 'data:' ? url : mapUrl);
  const content = map.sourcesContent?.[map.sources.indexOf(entry.originalSource)];
  return { url: original, line: entry.originalLine, text: content ?? read(original) };
}

function nameOf(url: URL): string {
  if (url.protocol !== 'file:') return url.href;
  const path = nodeModuleNow('node:url')?.fileURLToPath(url) ?? url.pathname;
  const folder = isAllowed({ name: 'read', path: '.' }) ? process.cwd() : undefined;
  return folder && path.startsWith(folder) && /[\\/]/.test(path[folder.length])
    ? path.slice(folder.length + 1)
    : path;
}

/** `start` and `end` count from the start of the function's text. */
function locateInScript(fn: HostFunction, code: string, start: number, end: number): string | undefined {
  const script = scriptOf(fn);
  if (!script || !/^(file:|\/|[a-z]:\\)/i.test(script.url)) return undefined;
  const url = script.url.startsWith('file:')
    ? new URL(script.url)
    : nodeModuleNow('node:url')?.pathToFileURL(script.url);
  if (!url) return undefined;
  const offset = startIn(script, code, fn);
  const position = offset === undefined ? undefined : originalOf(script, url, offset + start);
  if (!position) return `in ${nameOf(url)}`;
  // A tool may have moved the code and left no good map. So check that the line holds one of the user's own names.
  const [word] = /(?<![\w$])[a-z$][\w$]*/i.exec(
    code.slice(start, end).replace(/\b(_\w+|import_\w+|default)\b/g, ''),
  ) ?? [code[start]];
  const isRight = position.text?.split('\n')[position.line]?.includes(word);
  return isRight ? `at ${nameOf(position.url)}:${position.line + 1}` : `in ${nameOf(position.url)}`;
}

/** Such as "at model.js:12", or only "in model.js". */
export function locate({ fn, source, node }: Site): string | undefined {
  if (!fn || source.isLibrary) return undefined;
  const code = Function.prototype.toString.call(fn);
  const margin = source.text.indexOf(code);
  // `new Function` makes a script with no file, and starting the debugger to learn that is slow.
  if (margin < 0 || code.startsWith('function anonymous(')) return undefined;
  const { where, owner = fn } = markOf(fn) ?? {};
  if (typeof where === 'string')
    return /:\d+$/.test(where) ? `in the code that starts at ${where}` : `in ${where}`;
  if (typeof where === 'number') {
    const whole = Function.prototype.toString.call(owner);
    return `at line ${where + linesBefore(whole, whole.indexOf(code) + node.start - margin)}`;
  }
  const known = places.get(fn) ?? new Map<Node, string | undefined>();
  places.set(fn, known);
  try {
    if (!known.has(node)) known.set(node, locateInScript(fn, code, node.start - margin, node.end - margin));
    return known.get(node);
  } catch {
    // A damaged source map, or a host without these parts of Node.
    return undefined;
  }
}
