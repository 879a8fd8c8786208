// Imports a model's file for the command and its workers. scripts/build-loader.mjs builds it apart from the library.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';

export type Exports = Record<string, unknown>;

/** Node could not find or read a file. Another loader may. */
const UNREADABLE =
  /^(MODULE_NOT_FOUND|ERR_(MODULE_NOT_FOUND|UNKNOWN_FILE_EXTENSION|IMPORT_(ATTRIBUTE|ASSERTION_TYPE)_MISSING|UNSUPPORTED_(DIR_IMPORT|\w*TYPE\w+)|REQUIRE_ESM))$/;

function isUnreadable(error: unknown): boolean {
  return error instanceof SyntaxError || UNREADABLE.test(String((error as { code?: unknown })?.code));
}

/** Such as tsx, whose reading of TypeScript the user has then chosen. */
function hasOwnLoader(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return /\b(tsx|ts-node|swc-node|esbuild-register)\b/.test(flags);
}

function packageType(folder: string): unknown {
  const file = join(folder, 'package.json');
  if (existsSync(file)) return /"type"\s*:\s*"(module|commonjs)"/.exec(readFileSync(file, 'utf8'))?.[1];
  return dirname(folder) === folder ? undefined : packageType(dirname(folder));
}

/** Node would print a warning of its own before it refused such a file. */
function isModuleInCommonJs(path: string): boolean {
  if (!path.endsWith('.js') || packageType(dirname(path)) !== 'commonjs') return false;
  try {
    compileFunction(readFileSync(path, 'utf8'));
    return false;
  } catch {
    return true;
  }
}

/** Node imports the JavaScript that it can. What it makes of TypeScript depends on its version, so it is not asked. */
export async function importFile(url: string): Promise<Exports> {
  const { bun, deno } = process.versions;
  if (bun || deno || !url.startsWith('file:')) return import(url) as Promise<Exports>;
  const path = fileURLToPath(url);
  if (hasOwnLoader() || !(/\.[cm]?tsx?$/.test(path) || isModuleInCommonJs(path))) {
    try {
      return (await import(url)) as Exports;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
    }
  }
  return (await import('./transpile.js')).importTranspiled(path);
}
