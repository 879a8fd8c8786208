// Finds a model in the file that its `module` names.
import type { Rng } from '../random/rng.js';
import { describe } from '../support/check.js';
import { CompileError, messageOf } from '../support/errors.js';
import { hasNodeModules } from '../support/runtime.js';
import { workerScope } from '../support/worker-scope.js';
import type { ModuleKernel } from './job.js';

export interface ImportedModel {
  singleSimulation(rng: Rng, params: object): unknown;
}

interface LoadedFile {
  exports: Record<string, unknown>;
  simulations: object[];
}

const files = /* @__PURE__ */ new Map<string, Promise<LoadedFile>>();

async function load(url: string): Promise<LoadedFile> {
  const scope = workerScope();
  const simulations: object[] = [];
  // A bundled worker file finds its other chunks from the worker's address, which for us is a blob.
  if (scope && !hasNodeModules()) Object.defineProperty(globalThis, 'location', { value: new URL(url) });
  try {
    const exports = await new Promise<LoadedFile['exports']>((resolve, reject) => {
      const problem = `${url} calls run as it loads, so every worker would too. Move the model to a file of its own.`;
      Object.assign(scope ?? {}, {
        onSimulation: (simulation: object) => simulations.push(simulation),
        onRun: () => reject(new CompileError(problem)),
      });
      import(/* webpackIgnore: true */ /* @vite-ignore */ url).then(
        // Bundlers start some files a few promises later.
        (loaded: LoadedFile['exports']) => setTimeout(resolve, 0, loaded),
        (error: unknown) => reject(new CompileError(`Workers could not import ${url}: ${messageOf(error)}`)),
      );
    });
    return { exports, simulations };
  } finally {
    Object.assign(scope ?? {}, { onSimulation: undefined, onRun: undefined });
  }
}

function toModel(value: unknown, { needsInstance }: ModuleKernel): ImportedModel | undefined {
  const { singleSimulation, sample, prototype } = Object(value) as Record<string, ImportedModel | undefined>;
  if (typeof singleSimulation === 'function') return value as ImportedModel;
  if (typeof sample === 'function') return { singleSimulation: sample };
  if (typeof value !== 'function') return undefined;
  const isClass = prototype?.singleSimulation !== undefined || /^class\b/.test(String(value));
  if (!isClass) return { singleSimulation: value as ImportedModel['singleSimulation'] };
  if (!needsInstance) return new (value as new () => ImportedModel)();
  throw new CompileError(
    `Workers cannot rebuild a ${value.name}: its constructor takes arguments, and it has fields that are ` +
      'private or not plain data. Export the instance, and name that in `module`.',
  );
}

export async function importModel(kernel: ModuleKernel): Promise<ImportedModel> {
  const { url, exportName, simulationName } = kernel;
  if (!files.has(url)) files.set(url, load(url));
  const { exports, simulations } = await (files.get(url) as Promise<LoadedFile>);
  // A CommonJS file's exports may all stand under `default`.
  const exported =
    exports[exportName] ?? (exports.default as LoadedFile['exports'] | undefined)?.[exportName];
  const namesakes = simulations.filter((simulation) => Reflect.get(simulation, 'name') === simulationName);
  const model = toModel(exported ?? (namesakes.length === 1 ? namesakes[0] : undefined), kernel);
  if (typeof model?.singleSimulation === 'function') return model;
  throw new CompileError(
    `${url} must export a simulation or a sample function as ${describe(exportName)}, or make exactly one ` +
      `simulation named ${describe(simulationName)}. It exports: ${Object.keys(exports).join(', ') || 'nothing'}.`,
  );
}
