import { readFileSync } from 'node:fs';
import { isAbsolute, normalize, sep } from 'node:path';
import type { Correlation } from '../../core/model/inputs.js';
import type { ModelModule } from '../../core/model/model.js';
import type { FieldSpec } from '../../mesh/fields/mesh-fields.js';
import type { Drawable } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import { checkKeys, checkName, checkNumber, checkType, describe, isRecord } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import type { Values } from './template.js';

/** A file's path or URL, or its text. */
export type TextSource = string | URL | { text: string };

/** How to call one solver. `darcySolver` and `flow123dSolver` each make one. */
export interface Solver<Output> {
  /** The program and its arguments, which may hold placeholders. It starts in the sample's own folder. */
  command: readonly string[];
  /** By the name of the file that each becomes. */
  templates?: Readonly<Record<string, TextSource>>;
  /** Further placeholders. It is given the others, and the names of the fields. */
  values?(known: Values, fields: readonly string[]): Values;
  /** Reads the result from the folder, where solver.log has what the program printed. It throws to fail the sample. */
  extract(folder: string): Output | Promise<Output>;
}

export interface ExternalDefinition<Params, Output> {
  name?: string;
  params?: Params;
  /** Uncertain inputs, as for `defineSimulation`. Each is a placeholder. */
  inputs?: Record<string, Drawable>;
  correlations?: readonly Correlation[];
  validate?(params: NoInfer<Params>): void;
  /** Lets threads and clusters run the model. */
  module?: ModelModule;
  solver: Solver<Output>;
  /** For Gmsh, which multiplies its element sizes by the step. */
  geometry?: TextSource;
  /** Of the mesh; default 2. */
  dimension?: 1 | 2 | 3;
  /** The program; default `'gmsh'`. */
  gmsh?: string;
  /** Drawn on the mesh for each sample. */
  fields?:
    Readonly<Record<string, FieldSpec>> | ((params: NoInfer<Params>) => Readonly<Record<string, FieldSpec>>);
  /** Random placeholders. The fine and the coarse solve get the same. */
  draw?(rng: Rng, params: NoInfer<Params>): Values;
  /** Seconds for one run of the solver, or of Gmsh; default 3,600. */
  timeout?: number;
}

export type AnyExternal = ExternalDefinition<object, unknown>;

export const MESH_FILE = 'mesh.msh';
export const FIELDS_FILE = 'fields_sample.msh';
export const LOG_FILE = 'solver.log';
export const DEFAULT_TIMEOUT = 3600;
/** The longest that a timer can wait. */
const MAX_TIMEOUT = 2e6;
const FIELDS = [
  'name',
  'params',
  'inputs',
  'correlations',
  'validate',
  'module',
  'solver',
  'geometry',
  'dimension',
  'gmsh',
  'fields',
  'draw',
  'timeout',
];

export const isText = (source: TextSource): source is { text: string } =>
  typeof (source as { text?: unknown })?.text === 'string';

export function checkSource(name: string, source: TextSource): void {
  if (typeof source === 'string' || source instanceof URL || isText(source)) return;
  throw new TypeError(`${name} must be a path, a URL or { text }; got ${describe(source)}.`);
}

/** One character for each byte, so that a file in any encoding is written back as it was. */
export function readSource(name: string, source: TextSource): string {
  try {
    return (isText(source) ? Buffer.from(source.text) : readFileSync(source)).toString('latin1');
  } catch (cause) {
    throw new Error(`Cannot read ${name}: ${messageOf(cause)}`, { cause });
  }
}

function checkSolver(solver: Solver<unknown>): void {
  checkKeys('solver', solver, ['command', 'templates', 'values', 'extract'], 'field');
  const { command, templates = {}, values, extract } = solver;
  if (!Array.isArray(command))
    throw new TypeError(
      `solver.command must be a list of the program and its arguments, as no shell is used; got ${describe(command)}.`,
    );
  checkName('solver.command[0]', command[0]);
  command.forEach((word, i) => checkType(`solver.command[${i}]`, word, 'string'));
  checkType('solver.extract', extract, 'function');
  if (values !== undefined) checkType('solver.values', values, 'function');
  if (!isRecord(templates))
    throw new TypeError(`solver.templates must be a record; got ${describe(templates)}.`);
  for (const [name, source] of Object.entries(templates)) {
    checkSource(`The template ${describe(name)}`, source);
    if (
      isAbsolute(name) ||
      ['.', '..', MESH_FILE, FIELDS_FILE, LOG_FILE].includes(normalize(name).split(sep)[0])
    )
      throw new RangeError(
        `A template must be named as a new file in the sample's folder; got ${describe(name)}.`,
      );
  }
}

export function checkDefinition(definition: AnyExternal, moreFields: string[]): void {
  checkKeys('the definition', definition, [...FIELDS, ...moreFields], 'field');
  const {
    solver,
    geometry,
    dimension = 2,
    gmsh = 'gmsh',
    fields,
    draw,
    timeout = DEFAULT_TIMEOUT,
  } = definition;
  checkSolver(solver);
  if (geometry !== undefined) checkSource('geometry', geometry);
  else if (fields !== undefined) throw new TypeError('fields need a geometry.');
  checkNumber('dimension', dimension, { integer: true, min: 1, max: 3 });
  checkName('gmsh', gmsh);
  if (draw !== undefined) checkType('draw', draw, 'function');
  checkNumber('timeout', timeout, { above: 0, max: MAX_TIMEOUT });
}
