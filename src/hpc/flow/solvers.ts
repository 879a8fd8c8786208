// Two solvers of steady groundwater flow. Each gives the flux out through one boundary.
import { IDENTITY } from '../../mlmc/run/notes.js';
import { checkKeys, checkName, checkNumber } from '../../support/check.js';
import { FIELDS_FILE, type Solver, type TextSource, checkSource } from '../external/definition.js';
import { builtFile } from '../files.js';
import { withoutTerminal } from './launcher.js';
import { readOutflow } from './water-balance.js';

/** The options of {@link darcySolver}. */
export interface DarcyOptions {
  /** The name of the boundary whose hydraulic head is 1. Default `'.bc_inflow'`. */
  inflow?: string;
  /** The name of the boundary through which the flux is measured. Default `'.bc_outflow'`. */
  outflow?: string;
}

/** The options of {@link flow123dSolver}. */
export interface Flow123dOptions extends Pick<DarcyOptions, 'outflow'> {
  /** The template of Flow123d's main input file. */
  template: TextSource;
  /** The program and arguments that start Flow123d. Default `['flow123d']`. */
  command?: readonly string[];
  /**
   * Scales the time steps: `<timestep_h1>` is this times the mesh step, and `<timestep_h2>` this times its
   * square. Above 0; default 1.
   */
  timeFactor?: number;
}

/** `settings` are the preset's other choices, of which a store must know. */
function outflowOf(region: string, ...settings: unknown[]): Solver<number>['extract'] {
  checkName('outflow', region);
  return Object.assign((folder: string) => readOutflow(folder, region), {
    [IDENTITY]: ['outflow', region, ...settings],
  });
}

/**
 * Makes a {@link Solver} for steady groundwater flow, with the finite-element program that comes with ulam.
 * It reads the field `conductivity`, sets the head to 1 on `inflow` and 0 on `outflow`, and gives the flux
 * out through `outflow`.
 */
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

/**
 * Makes a {@link Solver} that runs Flow123d, and reads the flux out through `outflow` from its water
 * balance. It has not been tried against Flow123d itself.
 */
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
