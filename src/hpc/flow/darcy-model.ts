import { type ParamOverrides, mergeParams } from '../../core/model/params.js';
import { randomField } from '../../mesh/fields/random-field.js';
import { IDENTITY } from '../../mlmc/run/notes.js';
import type { MultilevelSimulation } from '../../mlmc/simulation.js';
import { defineExternalMultilevel } from '../external/define.js';
import { builtFile } from '../files.js';
import { darcySolver } from './solvers.js';

/**
 * The parameters of {@link darcyModel}. They describe the logarithm of the conductivity, a random field
 * with mean 0.
 */
export interface DarcyParams {
  /** The field's standard deviation. Default 1. */
  sigma: number;
  /** The field's correlation length, where the square's side is 1. Default 0.3. */
  length: number;
  /** How the correlation falls with distance. Default `'gaussian'`. */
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

/**
 * Makes a multilevel model of the groundwater flux across a unit square of lognormal conductivity, on
 * meshes of size 0.2, 0.1 and 0.05. Running it needs `gmsh` on the PATH.
 */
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
