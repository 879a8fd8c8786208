// Recognises Node's modules and their exports, whose code is the host's and not the model's.
import { nodeModuleNow } from '../../support/runtime.js';

export interface BuiltIn {
  url: string;
  /** `default` for the module itself. */
  name: string;
}

const MODULES =
  'assert assert/strict buffer child_process crypto events fs fs/promises os path perf_hooks url util zlib';

const known = /* @__PURE__ */ new WeakMap<object, BuiltIn>();
const indexed = /* @__PURE__ */ new Set<string>();
let loadCount = -1;

/** Node lists the modules that it has loaded, and a model can hold nothing of the others. Deno has no list. */
function indexModules(): void {
  const { moduleLoadList: loaded = [] } = (globalThis.process ?? {}) as { moduleLoadList?: string[] };
  if (loadCount === loaded.length) return;
  loadCount = loaded.length;
  for (const id of MODULES.split(' ')) {
    if (indexed.has(id) || (loaded.length > 0 && !loaded.includes(`NativeModule ${id}`))) continue;
    indexed.add(id);
    const url = `node:${id}`;
    const module = nodeModuleNow(url as 'node:fs');
    if (!module) continue;
    known.set(module, { url, name: 'default' });
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(module)))
      if (Object(value) === value && !known.has(value)) known.set(value, { url, name });
  }
}

export function builtInOf(value: object): BuiltIn | undefined {
  indexModules();
  return known.get(value);
}

/** True if calls may be seen outside the process, so that their number and order matter. */
export function hasEffects({ url, name }: BuiltIn): boolean {
  return /^node:(fs|child_process)/.test(url) && !/^(readFile|readdir|stat|exists)(Sync)?$/.test(name);
}

/** Everything can be reached from these two objects, so they are never searched or sent to workers. */
export function isHost(value: object): boolean {
  return value === globalThis || value === globalThis.process;
}
