// Runs a plain function on a thread other than the one that defined it.
import { type Unpacked, unpack } from '../compiler/parcel/unpack.js';
import type { Rng } from '../random/rng.js';
import { importModel } from './import-model.js';
import type { Job, ModuleKernel, SourceKernel } from './job.js';
import { createPlainRunner } from './plain-runner.js';
import type { Runner } from './runner.js';

/** What the parcel of each kind of kernel holds. */
export interface SourceContents {
  fn(rng: Rng, params: object): unknown;
  receiver: object | undefined;
  params: object;
}

export interface ModuleContents {
  /** The model's plain data. The imported model may have been made with other arguments. */
  fields: object;
  params: object;
}

function audited(runner: Runner, { audit }: Unpacked<unknown>): Runner {
  return async (block, sink) => {
    const failure = await runner(block, sink);
    audit();
    return failure;
  };
}

export function createSourceRunner({ parcel }: SourceKernel, { key, layout }: Job): Runner {
  const unpacked = unpack<SourceContents>(parcel);
  const { fn, receiver, params } = unpacked.root;
  return audited(
    createPlainRunner((rng) => fn.call(receiver, rng, params), key, layout),
    unpacked,
  );
}

export async function createModuleRunner(kernel: ModuleKernel, { key, layout }: Job): Promise<Runner> {
  const model = await importModel(kernel);
  const unpacked = unpack<ModuleContents>(kernel.parcel);
  const { fields, params } = unpacked.root;
  const runner = createPlainRunner((rng) => model.singleSimulation(rng, params), key, layout);
  return audited((block, sink) => {
    // For each block, since overlapping runs may share the imported model.
    for (const [name, value] of Object.entries(fields)) Reflect.set(model, name, value);
    return runner(block, sink);
  }, unpacked);
}
