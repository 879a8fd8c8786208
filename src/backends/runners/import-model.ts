// Finds a model in the file that its `module` names.
import type { Rng } from '../../random/rng.js';
import { describe } from '../../support/check.js';
import { CompileError, messageOf } from '../../support/errors.js';
import { adoptTsx, hasNodeModules, importModelFile } from '../../support/runtime.js';
import { workerScope } from '../../support/worker-scope.js';
import type { ModuleKernel } from '../job.js';

export interface ImportedModel {
  singleSimulation(rng: Rng, params: object, level?: object): unknown;
}

/** A `module` does not lead to its model. */
export class ImportError extends CompileError {}

type Exports = Record<string, unknown>;

interface LoadedFile {
  exports: Exports;
  simulations: object[];
  /** Set if the file starts a run, even long after it loads. */
  problem?: ImportError;
}

const files = /* @__PURE__ */ new Map<string, Promise<LoadedFile>>();

let loadersReady: Promise<void> | undefined;

const BUNDLER_ADVICE =
  " With a bundler, write `url: () => new Worker(new URL('./model.js', import.meta.url), { type: 'module' })`, " +
  'and make the simulation in that file.';

/** A bundler may turn a small file into an address that holds all of it. */
function nameOf(url: string): string {
  return url.startsWith('data:') ? "the model's inlined file" : url;
}

function importError(message: string): ImportError {
  return new ImportError(message.replace(/\.?$/, '.') + (hasNodeModules() ? '' : BUNDLER_ADVICE));
}

function load(url: string): Promise<LoadedFile> {
  const scope = workerScope();
  const file: LoadedFile = { exports: {}, simulations: [] };
  // A bundled worker file finds its other chunks from the worker's address, which for us is a blob.
  if (scope && !hasNodeModules())
    Object.defineProperty(globalThis, 'location', { value: new URL(url), configurable: true });
  return new Promise<LoadedFile>((resolve, reject) => {
    if (scope) {
      scope.onSimulation = (simulation) => file.simulations.push(simulation);
      scope.onRun = () => {
        const cause = `${nameOf(url)} calls run when it is imported, so every worker would too.`;
        reject((file.problem = importError(`${cause} Move the model to a file of its own.`)));
      };
    }
    loadersReady ??= adoptTsx();
    loadersReady
      .then(() => importModelFile(url))
      .then(
        // Bundlers start some files a few promises later.
        (exports: Exports) => setTimeout(resolve, 0, Object.assign(file, { exports })),
        (error: unknown) =>
          reject(importError(`Workers could not import ${nameOf(url)}: ${messageOf(error)}`)),
      );
  }).finally(() => delete scope?.onSimulation);
}

function instantiate(Model: new () => ImportedModel, { needsInstance }: ModuleKernel): ImportedModel {
  if (needsInstance) {
    throw new ImportError(
      `Workers cannot rebuild a ${Model.name}: its constructor takes arguments, and it has fields that are ` +
        'private or not plain data. Export the instance, and name that in `module`.',
    );
  }
  try {
    return new Model();
  } catch {
    // It wanted its arguments. Then all its fields are plain data, and they are sent.
    return Object.create(Model.prototype) as ImportedModel;
  }
}

function toModel(value: unknown, kernel: ModuleKernel): ImportedModel | undefined {
  const { singleSimulation, sample, prototype } = Object(value) as Record<string, ImportedModel | undefined>;
  if (typeof singleSimulation === 'function') return value as ImportedModel;
  if (typeof sample === 'function') return { singleSimulation: sample };
  if (typeof value !== 'function') return undefined;
  const isClass = prototype?.singleSimulation !== undefined || /^class\b/.test(String(value));
  return isClass
    ? instantiate(value as new () => ImportedModel, kernel)
    : { singleSimulation: value as ImportedModel['singleSimulation'] };
}

/** `checkFile` throws if the file has started a run since. */
export async function importModel(
  kernel: ModuleKernel,
): Promise<{ model: ImportedModel; checkFile(): void }> {
  const { url, exportName, simulationName } = kernel;
  if (!files.has(url)) files.set(url, load(url));
  const file = await (files.get(url) as Promise<LoadedFile>);
  const { exports, simulations } = file;
  const checkFile = (): void => {
    if (file.problem) throw file.problem;
  };
  const namesakes = simulations.filter((simulation) => Reflect.get(simulation, 'name') === simulationName);
  const candidates = [
    exports[exportName],
    // A CommonJS file's exports may all stand under `default`.
    (exports.default as Exports | undefined)?.[exportName],
    namesakes.length === 1 ? namesakes[0] : undefined,
  ];
  for (const candidate of candidates) {
    const model = toModel(candidate, kernel);
    if (typeof model?.singleSimulation === 'function') return { model, checkFile };
  }
  throw importError(
    `${nameOf(url)} must export a simulation or a sample function as ${describe(exportName)}, or make exactly ` +
      `one simulation named ${describe(simulationName)}. It exports: ${Object.keys(exports).join(', ') || 'nothing'}.`,
  );
}
