/**
 * HDF5 stores, external solvers, clusters and a queue of machines. For Node.
 * @module
 */
export { type ClusterBackend, PbsBackend, SlurmBackend } from './cluster/backend.js';
export type { ClusterOptions, ClusterTask } from './cluster/options.js';
export {
  type ExternalMultilevelDefinition,
  defineExternalMultilevel,
  defineExternalSimulation,
} from './external/define.js';
export type { ExternalDefinition, Solver, TextSource } from './external/definition.js';
export { type DarcyParams, darcyModel } from './flow/darcy-model.js';
export { type DarcyOptions, type Flow123dOptions, darcySolver, flow123dSolver } from './flow/solvers.js';
export { QueueBackend } from './queue/backend.js';
export type { QueueOptions } from './queue/options.js';
export { StoreError } from './store/errors.js';
export { type Hdf5Store, openStore } from './store/open-store.js';
export { type Hdf5Source, readStore } from './store/read-store.js';
export { removeStore } from './store/remove-store.js';
