// What one solve is given: its command line, its filled templates and its fields.
import { readFileSync } from 'node:fs';
import { type MeshFields, meshFields } from '../../mesh/fields/mesh-fields.js';
import { readGmsh } from '../../mesh/gmsh/read.js';
import type { ElementData } from '../../mesh/mesh.js';
import type { Rng } from '../../random/rng.js';
import { describe, isRecord } from '../../support/check.js';
import { type AnyExternal, FIELDS_FILE, MESH_FILE } from './definition.js';
import { type Values, fillTemplate } from './template.js';

/** What `prepare` adds to the parameters. It is plain data, so it reaches workers and cluster nodes. */
export interface Setup {
  work: string;
  keep: boolean;
  templates: Record<string, string>;
}

export type Prepared = Values & { $setup: Setup };

/** A level's record, with the path of its mesh. */
export type Side = Values & { $mesh?: string };

export interface Inputs {
  command: string[];
  files: [name: string, bytes: Buffer][];
  mesh: string | undefined;
  fields: ElementData[];
}

/** For each run, by the paths of the meshes. */
const planned = new WeakMap<Setup, Map<string, MeshFields>>();

function fieldsOn(
  sides: readonly Side[],
  { fields = {}, inputs = {} }: AnyExternal,
  { $setup, ...params }: Prepared,
): MeshFields {
  for (const name of Object.keys(inputs))
    Object.defineProperty(params, name, {
      get() {
        throw new TypeError(
          `fields reads the input ${describe(name)}, but fields are set up once for all samples.`,
        );
      },
    });
  const plans = planned.get($setup) ?? new Map<string, MeshFields>();
  const paths = sides.map(({ $mesh }) => $mesh as string);
  const plan =
    plans.get(paths.join()) ??
    meshFields(
      paths.map((path) => readGmsh(readFileSync(path))),
      typeof fields === 'function' ? fields(params) : fields,
    );
  planned.set($setup, plans.set(paths.join(), plan));
  return plan;
}

function checkValues(hook: string, values: unknown = {}): Values {
  if (isRecord(values)) return values;
  throw new TypeError(`${hook} must return a record; got ${describe(values)}.`);
}

/** Templates hold a character for each byte, so text goes in as its UTF-8 bytes. */
function asBytes(values: Values): Values {
  const encode = (value: unknown): unknown =>
    typeof value === 'string' ? Buffer.from(value).toString('latin1') : value;
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, encode(value)]));
}

/** One random input, for each side. */
export function drawInputs(
  definition: AnyExternal,
  rng: Rng,
  prepared: Prepared,
  sides: readonly Side[],
): Inputs[] {
  const { $setup, ...params } = prepared;
  const { solver } = definition;
  const drawn = checkValues('draw', definition.draw?.(rng, params));
  const allFields = definition.fields && fieldsOn(sides, definition, prepared).sample(rng);
  return sides.map(({ $mesh: mesh, ...level }, i) => {
    const fields = allFields?.[i] ?? [];
    const known = {
      ...params,
      ...level,
      ...(mesh && { mesh_file: MESH_FILE }),
      ...(allFields && { fields_file: FIELDS_FILE }),
      ...drawn,
    };
    const values = {
      ...known,
      ...checkValues(
        'solver.values',
        solver.values?.(
          known,
          fields.map(({ name }) => name),
        ),
      ),
    };
    return {
      command: solver.command.map((word) => fillTemplate('the command', word, values)),
      files: Object.entries($setup.templates).map(([name, text]) => [
        name,
        Buffer.from(fillTemplate(`the template ${describe(name)}`, text, asBytes(values)), 'latin1'),
      ]),
      mesh,
      fields,
    };
  });
}
