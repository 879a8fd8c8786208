// Two solvers of steady groundwater flow. Each gives the flux out through one boundary.
import { IDENTITY } from '../../mlmc/run/notes.js';
import { checkKeys, checkName, checkNumber } from '../../support/check.js';
import { FIELDS_FILE, type Solver, type TextSource, checkSource } from '../external/definition.js';
import { builtFile } from '../files.js';
import { withoutTerminal } from './launcher.js';
import { readOutflow } from './water-balance.js';

export interface DarcyOptions {
  /** The boundaries at a head of 1 and of 0. Defaults `'.bc_inflow'` and `'.bc_outflow'`. */
  inflow?: string;
  outflow?: string;
}

export interface Flow123dOptions extends Pick<DarcyOptions, 'outflow'> {
  /** The main input file. */
  template: TextSource;
  /** What starts Flow123d; default `['flow123d']`. */
  command?: readonly string[];
  /** `<timestep_h1>` is this times the step, and `<timestep_h2>` this times its square. Default 1. */
  timeFactor?: number;
}

/** `settings` are the preset's other choices, of which a store must know. */
function outflowOf(region: string, ...settings: unknown[]): Solver<number>['extract'] {
  checkName('outflow', region);
  return Object.assign((folder: string) => readOutflow(folder, region), {
    [IDENTITY]: ['outflow', region, ...settings],
  });
}

/** The finite-element solver that comes with ulam. It reads the field `conductivity`. */
export function darcySolver(options: DarcyOptions = {}): Solver<number> {
  checkKeys("the solver's options", options, ['inflow', 'outflow']);
  const { inflow = '.bc_inflow', outflow = '.bc_outflow' } = options;
  checkName('inflow', inflow);
  return {
    command: [
      process.execPath,
      '<darcy_program>',
      '<mesh_file>',
      '<fields_file>',
      '<darcy_inflow>',
      '<darcy_outflow>',
    ],
    values: () => ({ darcy_program: builtFile('darcy.js'), darcy_inflow: inflow, darcy_outflow: outflow }),
    extract: outflowOf(outflow, inflow),
  };
}

/** Flow123d's inputs and water balance. It has not been tried against Flow123d itself. */
export function flow123dSolver(options: Flow123dOptions): Solver<number> {
  checkKeys("the solver's options", options, ['template', 'command', 'timeFactor', 'outflow']);
  const { template, command = ['flow123d'], timeFactor = 1, outflow = '.bc_outflow' } = options;
  checkSource('template', template);
  checkNumber('timeFactor', timeFactor, { above: 0 });
  // The file has values but no mesh. Without identic_mesh, Flow123d looks there for one.
  const fieldNamed = (name: string): string =>
    `!FieldFE {mesh_data_file: ${FIELDS_FILE}, field_name: ${JSON.stringify(name)}, interpolation: identic_mesh}`;
  return {
    command: [
      ...withoutTerminal([command].flat()),
      '--yaml_balance',
      '-i',
      '.',
      '-s',
      'flow_input.yaml',
      '-o',
      '.',
    ],
    templates: { 'flow_input.yaml': template },
    values: ({ step }, fields) => ({
      timestep_h1: timeFactor * Number(step),
      timestep_h2: timeFactor * Number(step) * Number(step),
      ...Object.fromEntries(fields.map((name) => [name, fieldNamed(name)])),
    }),
    extract: outflowOf(outflow, timeFactor),
  };
}
