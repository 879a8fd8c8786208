// Makes a kernel that carries a plain function to workers: as text, or as the address of its file.
import type { ModuleKernel, SourceKernel } from '../../backends/job.js';
import {
  type ModuleContents,
  type SourceContents,
  countClasses,
} from '../../backends/runners/sent-runner.js';
import { refusingDepth } from '../../compiler/compile.js';
import { pack } from '../../compiler/parcel/pack.js';
import type { Parcel } from '../../compiler/parcel/parcel.js';
import { isSameParcel } from '../../compiler/parcel/watch.js';
import { chainOf } from '../../compiler/source/classes.js';
import { hasBorrowed } from '../../compiler/source/outer-values.js';
import { Refusal } from '../../compiler/source/refusal.js';
import { checkKeys, checkName, describe, isList, isRecord } from '../../support/check.js';
import { hasNodeModules, loadNodeModule } from '../../support/runtime.js';
import { type Call, EXTERNAL, FILE, type Model, type ModelModule, subjectOf } from '../model/model.js';
import { purityOf } from './purity.js';
import { tryCopy } from './try-copy.js';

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
  // A list, because webpack's minifier drops an assignment to a variable from inside `value`.
  const addresses: unknown[] = [];
  const value = function (url: unknown): void {
    addresses.push(url);
  };
  Object.defineProperty(globalThis, 'Worker', { value, configurable: true });
  try {
    start();
  } finally {
    if (original) Object.defineProperty(globalThis, 'Worker', original);
    else Reflect.deleteProperty(globalThis, 'Worker');
  }
  if (addresses.length === 0) throw new TypeError(`${URL_RULE}; got a function that made none.`);
  return String(addresses[0]);
}

async function resolveUrl({ url }: ModelModule): Promise<string> {
  const address = typeof url === 'function' ? addressGivenTo(url) : String(url);
  if (!hasNodeModules())
    return new URL(address, globalThis.document?.baseURI ?? globalThis.location?.href).href;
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

function ownFields(model: Model): [string, unknown][] {
  return Object.entries(model).filter(
    ([name]) => !['module', 'uses', 'validate', 'prepare', 'exactMean'].includes(name),
  );
}

/** True if the constructor's arguments may have gone where workers cannot be sent them. */
function needsInstance(model: Model): boolean {
  // The last of the chain is the library's base class.
  const classes = chainOf(model)
    .slice(1, -1)
    .map(({ constructor }) => constructor);
  const hasHiddenState =
    ownFields(model).some(([name, value]) => name !== 'defaults' && !isData(value)) ||
    classes.some((each) => String(each).includes('this.#'));
  const takesArguments = (each: { length: number }): boolean =>
    each.length > 0 || /\bconstructor\s*\(\s*[^\s)]/.test(String(each));
  return hasHiddenState && classes.some(takesArguments);
}

function packModel(call: Call, isImported: boolean, subject = subjectOf(call)): Parcel {
  const { model, params, level, inputs } = call;
  const given = { params, level, ...(inputs && { inputs }) };
  const contents: SourceContents | ModuleContents = isImported
    ? {
        fields: Object.fromEntries(ownFields(model).filter(([, value]) => isData(value))),
        ...given,
        classCount: countClasses(model),
        isExternal: EXTERNAL in model,
      }
    : { fn: model.singleSimulation, receiver: subject.receiver, ...given };
  return refusingDepth(() => pack(contents, subject));
}

async function moduleKernel(call: Call, module: ModelModule): Promise<ModuleKernel> {
  const { model } = call;
  const parcel = packModel(call, true);
  return {
    kind: 'module',
    url: await resolveUrl(module),
    exportName: module.export ?? 'default',
    simulationName: model.name,
    needsInstance: needsInstance(model),
    parcel,
  };
}

/** Throws a `Refusal` if the model cannot leave this thread. */
export async function sendableKernel(call: Call): Promise<SourceKernel | ModuleKernel> {
  const { model } = call;
  if (model.module) return moduleKernel(call, model.module);
  const subject = subjectOf(call);
  try {
    const parcel = packModel(call, false, subject);
    if (hasBorrowed(subject)) await tryCopy(parcel, call);
    return { kind: 'source', parcel };
  } catch (thrown) {
    const file = model[FILE];
    if (!(thrown instanceof Refusal && file && purityOf(call)?.maySplit)) throw thrown;
    return { ...(await moduleKernel(call, file)), isImplied: true };
  }
}

/** False if the model or its data has changed since the kernel was made. */
export function isCurrent({ kind, parcel }: SourceKernel | ModuleKernel, call: Call): boolean {
  try {
    return isSameParcel(parcel, packModel(call, kind === 'module'));
  } catch (thrown) {
    if (thrown instanceof Refusal) return false;
    throw thrown;
  }
}
