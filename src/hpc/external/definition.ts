import { readFileSync } from 'node:fs';
import { normalize, parse, sep } from 'node:path';
import type { Correlation } from '../../core/model/inputs.js';
import type { ModelModule } from '../../core/model/model.js';
import type { FieldSpec } from '../../mesh/fields/mesh-fields.js';
import type { Drawable } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import { checkKeys, checkName, checkNumber, checkType, describe, isRecord } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { IS_WINDOWS, checkWindowsPath } from '../windows.js';
import type { Values } from './template.js';

/** Where a template or geometry comes from: a file's path or URL, or the text itself. */
export type TextSource =
  | string
  | URL
  | {
      /** The contents, in place of a file. */
      text: string;
    };

/**
 * How to call an external program and read its result. {@link darcySolver} and {@link flow123dSolver} each
 * make one.
 *
 * The command and templates may hold placeholders, written `<name>`. They are the parameters and inputs,
 * the level's `<step>`, `<mesh_file>`, `<fields_file>`, and what `draw` and `values` return. `<<name>>`
 * gives the text `<name>`.
 */
export interface Solver<Output> {
  /**
   * The program and its arguments, which may hold placeholders. It starts in the sample's own folder, with
   * no shell.
   */
  command: readonly string[];
  /** The input files to write in the sample's folder, by name, with their placeholders filled in. */
  templates?: Readonly<Record<string, TextSource>>;
  /** Returns further placeholders, worked out from the known ones and the names of the random fields. */
  values?(known: Values, fields: readonly string[]): Values;
  /**
   * Reads the result from the sample's folder, where solver.log has what the program printed. Throw to fail
   * the sample.
   */
  extract(folder: string): Output | Promise<Output>;
}

/** A model whose samples another program computes, as {@link defineExternalSimulation} takes it. */
export interface ExternalDefinition<Params, Output> {
  /** The model's name in results, reports and messages. Default `'External Simulation'`. */
  name?: string;
  /** The parameters, with their default values. Each is a placeholder. */
  params?: Params;
  /** Uncertain inputs: distributions from `ulam/distributions`, by name. Each is a placeholder. */
  inputs?: Record<string, Drawable>;
  /**
   * Spearman's rank correlations between inputs, as in `[['load', 'width', -0.4]]`. Default 0 for each
   * pair.
   */
  correlations?: readonly Correlation[];
  /** Checks a run's parameters before any work starts. Throw to refuse them. */
  validate?(params: NoInfer<Params>): void;
  /**
   * The model's own file, as in `{ url: import.meta.url }`. Workers and clusters need it to run the model.
   */
  module?: ModelModule;
  /** How to call the program and read its result. */
  solver: Solver<Output>;
  /**
   * A Gmsh geometry to mesh, once for each level. Gmsh multiplies its element sizes by the step. Default
   * none.
   */
  geometry?: TextSource;
  /** The dimension of the mesh. Default 2. */
  dimension?: 1 | 2 | 3;
  /** The command that starts Gmsh. Default `'gmsh'`. */
  gmsh?: string;
  /**
   * Random fields to draw on the mesh for each sample, by name, or a function of the parameters that gives
   * them. They need a `geometry`.
   */
  fields?:
    Readonly<Record<string, FieldSpec>> | ((params: NoInfer<Params>) => Readonly<Record<string, FieldSpec>>);
  /** Draws random placeholders for one sample. Its fine and coarse solves get the same ones. */
  draw?(rng: Rng, params: NoInfer<Params>): Values;
  /** The time limit for one run of the program or of Gmsh, in seconds. Default 3,600. */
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
    checkWindowsPath(name);
    const [first] = normalize(IS_WINDOWS ? name.toLowerCase() : name).split(sep);
    if (parse(name).root || ['.', '..', MESH_FILE, FIELDS_FILE, LOG_FILE].includes(first))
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
