// Runs TypeScript, and JavaScript that was written for a bundler, through jiti. Every statement stays on its line.
import { createRequire } from 'node:module';
import { dirname, isAbsolute, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { types } from 'node:util';
import transform from 'jiti/dist/babel.cjs';
import createJiti from 'jiti/dist/jiti.cjs';
import entries from 'virtual:entries';
import type { Exports } from './index.js';

/** TypeScript first, since a `.js` file of the same name is what an earlier build left. */
const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.mjs', '.cjs', '.json'];

/**
 * A module that Node has loaded, in the form that transpiled code expects. jiti's own adapter is a proxy that keeps
 * the first value it reads, so it would miss a change to an `export let`.
 */
async function nativeImport(specifier: string): Promise<object> {
  const url = isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier;
  const namespace = (await import(url)) as Exports;
  const main = namespace.default as Exports | undefined;
  if (main?.__esModule && !types.isModuleNamespaceObject(main)) return main;
  const exports = Object.defineProperty({}, '__esModule', { value: true });
  // Node finds only some of the names that a CommonJS file exports.
  const file = url.startsWith('file:') ? fileURLToPath(url) : url;
  const isCommonJs = main !== undefined && main === createRequire(import.meta.url).cache[file]?.exports;
  for (const source of isCommonJs ? [namespace, main] : [namespace]) {
    for (const name of Object.keys(Object(source) as object))
      if (!Object.hasOwn(exports, name))
        Object.defineProperty(exports, name, { enumerable: true, get: () => source[name] });
  }
  return exports;
}

/** jiti gives a syntax error's place on a line of its own, with the column. */
function onError(error: unknown): never {
  const [, cause, file, line] = /^ParseError: (.*?)\s*\n (.+):(\d+):\d+$/s.exec(Object(error).message) ?? [];
  if (cause) throw new Error(`${cause} (at ${relative('.', file)}:${line})`);
  throw error;
}

export async function importTranspiled(path: string): Promise<Exports> {
  // The copy of ulam that is running, even for `require`, and where the project has none.
  const library = await Promise.all(entries.map(async (name) => [name, await nativeImport(name)] as const));
  const options = {
    transform,
    extensions: EXTENSIONS,
    tsconfigPaths: dirname(path),
    virtualModules: Object.fromEntries(library),
    interopDefault: false,
    fsCache: false,
  };
  const exports = await createJiti(path, options, { nativeImport, createRequire, onError }).import<Exports>(
    path,
  );
  return exports?.__esModule ? exports : { default: exports };
}
