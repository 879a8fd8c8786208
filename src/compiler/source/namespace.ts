// Bundlers and test runners write an import as a member of a module object, as in `import_x.rate`.
import { builtInOf } from './built-ins.js';
import type { OuterNames } from './names.js';

/** Stands for a module object, of which only some members are known. */
export class Namespace {
  [member: string]: unknown;
}

function isModule(value: unknown): value is object {
  if (typeof value !== 'object' || !value || Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  const own = (key: PropertyKey): PropertyDescriptor | undefined =>
    Object.getOwnPropertyDescriptor(value, key);
  if (builtInOf(value)?.name === 'default') return true;
  if (own(Symbol.toStringTag)?.value === 'Module' || Object.hasOwn(value, '__esModule')) return true;
  // esbuild and webpack may leave no mark but their getters, which are not written as `get name() {…}`.
  let getters = 0;
  for (const key in value) {
    if (key === 'default' || !Object.hasOwn(value, key)) continue;
    const get = own(key)?.get;
    if (!get || !/^\(\)\s*=>|^function\s*\(\)/.test(Function.prototype.toString.call(get))) return false;
    getters++;
  }
  return getters > 0;
}

/** Modules may export each other in a circle. */
const MAX_DEPTH = 4;

/** A module object becomes a `Namespace` of the members that the code may read. Other values stay as they are. */
export function narrowModule(value: unknown, name: string, names: OuterNames, depth = 0): unknown {
  if (depth === MAX_DEPTH || !isModule(value)) return value;
  const namespace = new Namespace();
  const named = depth === 0 ? names.paths.get(name) : undefined;
  // Some getters of Node's modules print a warning.
  const keys = Object.keys(value).filter((key) => !builtInOf(value) || names.members.has(key));
  for (const key of named ?? keys) {
    try {
      namespace[key] = narrowModule(Reflect.get(value, key), name, names, depth + 1);
    } catch {
      // The module has not yet reached this export.
    }
  }
  return namespace;
}
