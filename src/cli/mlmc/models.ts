// The models of `ulam mlmc`.
import { darcyModel } from '../../hpc/flow/darcy-model.js';
import { gbmOptionModel } from '../../mlmc/models/gbm-option.js';
import { syntheticModel } from '../../mlmc/models/synthetic.js';
import { type MultilevelSimulation, defineMultilevel } from '../../mlmc/simulation.js';
import { type Catalogue, isMultilevel } from '../catalogue.js';

export type AnyMultilevel = MultilevelSimulation<Record<string, unknown>>;

function recognise(exported: unknown): (() => unknown) | undefined {
  const value = exported as { sample?: unknown; singleSimulation?: unknown };
  if (isMultilevel(value)) return () => value;
  if (typeof value?.singleSimulation === 'function')
    return () => {
      throw new Error('This model has no levels. Run it with "ulam run".');
    };
  return typeof value?.sample === 'function' ? () => defineMultilevel(value as never) : undefined;
}

export const MULTILEVEL_MODELS: Catalogue = {
  builtIns: {
    milstein: { create: () => gbmOptionModel(), summary: 'a European option, by the Milstein scheme' },
    euler: { create: () => gbmOptionModel({ scheme: 'euler' }), summary: 'the same, by the Euler scheme' },
    synthetic: { create: () => syntheticModel(), summary: 'a perturbed normal, whose samples may fail' },
    darcy: { create: () => darcyModel(), summary: 'flow through random ground; needs gmsh' },
  },
  recognise,
  noun: 'multilevel model',
  maker: 'defineMultilevel',
};
