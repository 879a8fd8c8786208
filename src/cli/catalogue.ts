// Finds the model that the command line names.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FILE } from '../core/model/model.js';
import { describe, suggestion } from '../support/check.js';
import { messageOf } from '../support/errors.js';
import { importModelFile } from '../support/runtime.js';
import { placeOf } from './error-place.js';

/** The models of one kind. */
export interface Catalogue {
  builtIns: Record<string, { create: () => unknown; summary: string }>;
  /** For an export of that kind, a function that gives the simulation. */
  recognise(exported: unknown): (() => unknown) | undefined;
  noun: string;
  maker: string;
}

export function isMultilevel(exported: unknown): boolean {
  return typeof (exported as { renew?: unknown })?.renew === 'function' && 'sample' in (exported as object);
}

async function importModel(file: string, { recognise, noun, maker }: Catalogue): Promise<unknown> {
  const url = pathToFileURL(resolve(file)).href;
  const exports = await importModelFile(url).catch((error: unknown) => {
    const [cause] = messageOf(error).split('\nRequire stack:');
    throw new Error(`Could not load ${file}: ${cause}${placeOf(error)}`);
  });
  const named = Object.entries({ ...exports, ...(exports.default as object) }).filter(([, value]) =>
    recognise(value),
  );
  const create = recognise(exports.default) ?? (named.length === 1 ? recognise(named[0][1]) : undefined);
  if (create) {
    const model = create() as object;
    Reflect.set(model, FILE, { url, export: recognise(exports.default) ? 'default' : named[0][0] });
    return model;
  }
  const found =
    named.length > 1 ? `several ${noun}s (${named.map(([name]) => name).join(', ')})` : `no ${noun}`;
  throw new Error(`${file} exports ${found}. Write: export default ${maker}({ … }).`);
}

export async function findModel(name: string, catalogue: Catalogue): Promise<unknown> {
  const { builtIns } = catalogue;
  if (Object.hasOwn(builtIns, name)) return builtIns[name].create();
  if (existsSync(name)) return importModel(name, catalogue);
  if (/[./\\]/.test(name)) throw new Error(`There is no file ${describe(name)}.`);
  const names = Object.keys(builtIns);
  throw new Error(
    `Unknown model ${describe(name)}.${suggestion(name, names)} Use ${names.join(', ')}, or a file.`,
  );
}
