// Makes a kernel that carries a plain function to workers: as text, or as the address of its file.
import type { ModuleKernel, SourceKernel } from '../backends/job.js';
import type { ModuleContents, SourceContents } from '../backends/sent-runner.js';
import { refusingDepth } from '../compiler/compile.js';
import { pack } from '../compiler/parcel/pack.js';
import { checkKeys, checkName, describe, isList, isRecord } from '../support/check.js';
import { hasNodeModules, loadNodeModule } from '../support/runtime.js';
import { type Model, type ModelModule, subjectOf } from './model.js';

const URL_RULE =
  'module.url must be an absolute URL or path, such as import.meta.url, or a function that returns a new Worker';

export function checkModule(module: ModelModule): void {
  checkKeys('module', module, ['url', 'export'], 'field');
  const { url } = module;
  const isAbsolute = typeof url === 'string' && /^([a-z][a-z\d+.-]*:|[\\/])/i.test(url);
  if (!isAbsolute && typeof url !== 'function' && !(url instanceof URL))
    throw new TypeError(`${URL_RULE}; got ${describe(url)}.`);
  if (module.export !== undefined) checkName('module.export', module.export);
}

/** Bundlers build a file for workers only where they see `new Worker(…)`. This learns its address, and starts none. */
function addressGivenTo(start: () => unknown): string {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'Worker');
  let address: unknown;
  const value = function (url: unknown): void {
    address = url;
  };
  Object.defineProperty(globalThis, 'Worker', { value, configurable: true });
  try {
    start();
  } finally {
    if (original) Object.defineProperty(globalThis, 'Worker', original);
    else Reflect.deleteProperty(globalThis, 'Worker');
  }
  if (address === undefined) throw new TypeError(`${URL_RULE}; got a function that made none.`);
  return String(address);
}

async function resolveUrl({ url }: ModelModule): Promise<string> {
  const address = typeof url === 'function' ? addressGivenTo(url) : String(url);
  if (!hasNodeModules()) return new URL(address, globalThis.location?.href).href;
  // One letter before the colon is a Windows drive.
  return /^[a-z][a-z\d+.-]+:/i.test(address)
    ? address
    : (await loadNodeModule('node:url')).pathToFileURL(address).href;
}

function isData(value: unknown, depth = 0): boolean {
  if (Object(value) !== value || ArrayBuffer.isView(value)) return typeof value !== 'symbol';
  const parts = isList(value) || isRecord(value) ? Object.values(value) : undefined;
  return depth < 50 && parts !== undefined && parts.every((part) => isData(part, depth + 1));
}

async function moduleKernel(model: Model, module: ModelModule, params: object): Promise<ModuleKernel> {
  const own = Object.entries(model).filter(([name]) => !['module', 'uses', 'defaults'].includes(name));
  const fields = own.filter(([, value]) => isData(value));
  const contents: ModuleContents = { fields: Object.fromEntries(fields), params };
  const hasHiddenState = fields.length < own.length || String(model.constructor).includes('this.#');
  return {
    kind: 'module',
    url: await resolveUrl(module),
    exportName: module.export ?? 'default',
    simulationName: model.name,
    needsInstance: hasHiddenState && /\bconstructor\s*\(\s*[^\s)]/.test(String(model.constructor)),
    parcel: refusingDepth(() => pack(contents, subjectOf(model))),
  };
}

/** Throws a `Refusal` if the model cannot leave this thread. */
export async function sendableKernel(model: Model, params: object): Promise<SourceKernel | ModuleKernel> {
  if (model.module) return moduleKernel(model, model.module, params);
  const subject = subjectOf(model);
  const contents: SourceContents = { fn: model.singleSimulation, receiver: subject.receiver, params };
  return { kind: 'source', parcel: refusingDepth(() => pack(contents, subject)) };
}
