// Runs a plain function on a thread other than the one that defined it.
import { CHANGES_STATE } from '../../compiler/parcel/parcel.js';
import { unpack } from '../../compiler/parcel/unpack.js';
import { type InputSampler, withInputs } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import { CompileError } from '../../support/errors.js';
import type { Layout } from '../../support/layout.js';
import { allowingRuns } from '../../support/worker-scope.js';
import { ImportError, type ImportedModel, importModel } from './import-model.js';
import type { Job, ModuleKernel, SourceKernel } from '../job.js';
import { createPlainRunner } from './plain-runner.js';
import type { Runner } from './runner.js';

/** What the parcel of each kind of kernel holds. */
export interface SourceContents {
  fn(rng: Rng, params: object, level?: object): unknown;
  receiver: object | undefined;
  params: object;
  level: object | undefined;
  inputs?: InputSampler;
}

export interface ModuleContents {
  /** The model's plain data. The imported model may have been made with other arguments. */
  fields: object;
  params: object;
  level: object | undefined;
  inputs?: InputSampler;
  /** How many classes the model belongs to. Unlike their names, this survives a minifier. */
  classCount: number;
  /** A solver is too dear to repeat, and need not repeat to the last bit. */
  isExternal: boolean;
}

/** At most one sample in this many is computed twice. */
const REPEAT_EVERY = 32;

let auditMs = 0;

/** The time that this thread has spent on audits. It grows with a model's data, and not with its samples. */
export function totalAuditMs(): number {
  return auditMs;
}

export function countClasses(model: object): number {
  const prototype = Object.getPrototypeOf(model) as object | null;
  return prototype ? 1 + countClasses(prototype) : -1;
}

function audited(runner: Runner, audit: () => void): Runner {
  return async (block, sink, failures) => {
    const failure = await runner(block, sink, failures);
    const started = performance.now();
    audit();
    auditMs += performance.now() - started;
    return failure;
  };
}

/** A file's own variables cannot be audited, so the first sample is repeated now and then, to see if it has changed. */
function spotChecked(runner: Runner): Runner {
  let first: { index: number; values: string } | undefined;
  let unchecked = 0;
  const firstRow = (layout: Layout, columns: Float64Array[]): string =>
    JSON.stringify(layout) + columns.map((column) => column[0]).join();
  return async (block, sink, failures) => {
    const failure = await runner(
      block,
      (index, layout, columns) => {
        first ??= { index, values: firstRow(layout, columns) };
        sink(index, layout, columns);
      },
      failures,
    );
    unchecked += block.end - block.start;
    if (failure || !first || (block.start > 0 && unchecked < REPEAT_EVERY)) return failure;
    unchecked = 0;
    const { index, values } = first;
    let repeated: string | undefined;
    await runner(
      { start: index, end: index + 1 },
      (_, layout, columns) => (repeated = firstRow(layout, columns)),
    );
    // Where samples may fail, a failure need not repeat.
    if (repeated === values || (failures && repeated === undefined)) return undefined;
    throw new CompileError(
      `The model gave two values for sample ${index}, so workers would disagree. Take all randomness from ` +
        '`rng`, and keep nothing from one sample to the next.',
    );
  };
}

/** A subclass inherits `module`, which still names its parent. */
function checkClass(model: ImportedModel, classCount: number, { exportName }: ModuleKernel): void {
  const count = countClasses(model);
  if (count > 0 && count !== classCount) {
    throw new ImportError(
      `The export "${exportName}" is not of the running model's class. Give each subclass its own \`module\`.`,
    );
  }
}

export function callCopy({ fn, receiver, params, level, inputs }: SourceContents, rng: Rng): unknown {
  return fn.call(receiver, rng, withInputs(rng, params, inputs), level);
}

export async function createSourceRunner({ parcel }: SourceKernel, job: Job): Promise<Runner> {
  const { root, audit } = await unpack<SourceContents>(parcel);
  return audited(
    createPlainRunner((rng) => callCopy(root, rng), job, job.layout),
    audit,
  );
}

export async function createModuleRunner(kernel: ModuleKernel, job: Job): Promise<Runner> {
  const { model, checkFile } = await importModel(kernel);
  const { root, audit } = await unpack<ModuleContents>(kernel.parcel);
  const { params, level, inputs, classCount } = root;
  const fields = Object.entries(root.fields);
  checkClass(model, classCount, kernel);
  const plain = createPlainRunner(
    (rng) => model.singleSimulation(rng, withInputs(rng, params, inputs), level),
    job,
    job.layout,
  );
  const runner = root.isExternal ? plain : spotChecked(plain);
  return audited(
    (block, sink, failures) => {
      checkFile();
      // For each block, since overlapping runs may share the imported model.
      for (const [name, value] of fields) Reflect.set(model, name, value);
      return allowingRuns(() => runner(block, sink, failures));
    },
    () => {
      audit();
      if (fields.some(([name, value]) => !Object.is(Reflect.get(model, name), value)))
        throw new CompileError(CHANGES_STATE);
    },
  );
}
