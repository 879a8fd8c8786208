import { type ParamOverrides, mergeParams } from '../../core/model/params.js';
import { randomField } from '../../mesh/fields/random-field.js';
import { IDENTITY } from '../../mlmc/run/notes.js';
import type { MultilevelSimulation } from '../../mlmc/simulation.js';
import { defineExternalMultilevel } from '../external/define.js';
import { builtFile } from '../files.js';
import { darcySolver } from './solvers.js';

export interface DarcyParams {
  /** Of the logarithm of the conductivity, whose mean is 0. Defaults 1, 0.3 and `'gaussian'`. */
  sigma: number;
  length: number;
  correlation: 'gaussian' | 'exponential';
}

const UNIT_SQUARE = `
Point(1) = {0, 0, 0, 1}; Point(2) = {1, 0, 0, 1}; Point(3) = {1, 1, 0, 1}; Point(4) = {0, 1, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Physical Surface("ground") = {1};
Physical Curve(".bc_inflow") = {4};
Physical Curve(".bc_outflow") = {2};
`;

/** The flux across a unit square of lognormal conductivity, on meshes of size 0.2, 0.1 and 0.05. It needs Gmsh. */
export function darcyModel(defaults?: ParamOverrides<DarcyParams>): MultilevelSimulation<DarcyParams> {
  return defineExternalMultilevel({
    name: 'Darcy Flow',
    params: mergeParams<DarcyParams>({ sigma: 1, length: 0.3, correlation: 'gaussian' }, defaults),
    validate: (params) => void randomField([0], params),
    module: { url: builtFile('darcy-model.js') },
    geometry: { text: UNIT_SQUARE },
    levels: [0.2, 0.1, 0.05],
    quantities: [{ name: 'flux' }],
    fields: Object.assign((params: DarcyParams) => ({ conductivity: { ...params, lognormal: true } }), {
      [IDENTITY]: 'lognormal',
    }),
    solver: darcySolver(),
  });
}
