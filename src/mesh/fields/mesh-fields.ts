// Named fields on the elements of several meshes at once, so that a fine and a coarse mesh see the same ground.
import type { Rng } from '../../random/rng.js';
import {
  checkChoice,
  checkKeys,
  checkNumber,
  checkType,
  describe,
  isList,
  isRecord,
} from '../../support/check.js';
import type { ElementData, Mesh } from '../mesh.js';
import { AXES } from './points.js';
import { FIELD_OPTIONS, type FieldOptions, randomField } from './random-field.js';

interface Derived {
  /** Fields that are listed earlier. */
  from: readonly string[];
  derive(...values: number[]): number;
}

type Part = (FieldOptions | Derived | { value: number }) & {
  /** Physical groups. Default: where the sources are, or else all elements of the mesh's dimension. */
  regions?: readonly string[];
};

/**
 * One field of {@link meshFields}: a constant, the {@link FieldOptions} of a random field, or
 * `{ from, derive }` for a function of other fields. `regions` limits it to physical groups, and a list
 * gives separate regions their own fields.
 */
export type FieldSpec = number | Part | readonly Part[];

/** Named fields on several meshes, from {@link meshFields}. */
export interface MeshFields {
  /** Draws the fields once, and returns a list of them for each mesh, as {@link writeGmshFields} takes it. */
  sample(rng: Rng): ElementData[][];
}

/** A field has a slot for each element of each mesh. Its mask marks those in which it is defined. */
type Masks = Map<string, Uint8Array>;

interface Filler {
  slots: number[];
  values(rng: Rng, earlier: Map<string, Float64Array>): ArrayLike<number>;
}

class Slots {
  readonly meshes: readonly Mesh[];
  readonly starts = [0];
  readonly count: number;

  constructor(meshes: readonly Mesh[]) {
    this.meshes = meshes;
    for (const [i, { elementCount }] of meshes.entries()) this.starts.push(this.starts[i] + elementCount);
    this.count = this.starts[meshes.length];
  }

  within(regions: readonly string[] | undefined): number[] {
    if (regions !== undefined && !(isList(regions) && regions.length > 0))
      throw new TypeError(`regions must be a list of names; got ${describe(regions)}.`);
    return this.meshes.flatMap((mesh, i) => {
      const marks = mesh.elementDimensions.map((dimension) => +(!regions && dimension === mesh.dimension));
      for (const region of regions ?? []) for (const position of mesh.elementsIn(region)) marks[position] = 1;
      return marked(marks).map((position) => this.starts[i] + position);
    });
  }

  centres(slots: number[]): Float64Array {
    const all = new Float64Array(AXES * this.count);
    this.meshes.forEach(({ centres }, i) => all.set(centres, AXES * this.starts[i]));
    return new Float64Array(AXES * slots.length).map(
      (_, i) => all[AXES * slots[Math.floor(i / AXES)] + (i % AXES)],
    );
  }
}

const marked = (marks: Uint8Array): number[] => Array.from(marks.keys()).filter((i) => marks[i]);

function derivedFiller({ from, derive, regions }: Derived & Part, all: Slots, masks: Masks): Filler {
  checkType('derive', derive, 'function');
  if (!isList(from) || from.length === 0)
    throw new TypeError(`from must be a list of names; got ${describe(from)}.`);
  const sources = from.map(
    (name) => masks.get(checkChoice('Each of from', name, [...masks.keys()])) as Uint8Array,
  );
  const slots = regions ? all.within(regions) : marked(sources[0]);
  const partial = sources.findIndex((mask) => !slots.every((slot) => mask[slot]));
  if (partial >= 0) throw new RangeError(`${describe(from[partial])} is not defined on all of its elements.`);
  return {
    slots,
    values(_, earlier) {
      const columns = from.map((name) => earlier.get(name) as Float64Array);
      return slots.map((slot) => derive(...columns.map((column) => column[slot])));
    },
  };
}

function fillerOf(part: Part, all: Slots, masks: Masks): Filler {
  checkKeys('the field', part, [...FIELD_OPTIONS, 'from', 'derive', 'value', 'regions']);
  if ('derive' in part || 'from' in part) {
    checkKeys('a derived field', part, ['from', 'derive', 'regions']);
    return derivedFiller(part as Derived & Part, all, masks);
  }
  const { regions, ...options } = part;
  const slots = all.within(regions);
  if (!('value' in options)) {
    const listed = (['mean', 'sigma'] as const).find((name) => isList(options[name]));
    if (listed)
      throw new TypeError(
        `${listed} must be a number or a function of x, y and z, to suit every mesh; got a list.`,
      );
    return { slots, values: randomField(all.centres(slots), options).sample };
  }
  checkKeys('a constant field', options, ['value']);
  const values = new Float64Array(slots.length).fill(checkNumber('value', options.value));
  return { slots, values: () => values };
}

function planField(name: string, spec: FieldSpec, all: Slots, masks: Masks): Filler[] {
  try {
    const fillers = [typeof spec === 'number' ? { value: spec } : spec]
      .flat()
      .map((part) => fillerOf(part, all, masks));
    const mask = new Uint8Array(all.count);
    for (const slot of fillers.flatMap(({ slots }) => slots))
      if (mask[slot]++) throw new RangeError('Its parts overlap.');
    if (!mask.includes(1)) throw new RangeError('It covers no element.');
    masks.set(name, mask);
    return fillers;
  } catch (error) {
    if (error instanceof Error) error.message = `In the field ${describe(name)}: ${error.message}`;
    throw error;
  }
}

/**
 * Makes named random fields on the element centres of several meshes. One draw covers all the meshes, so a
 * fine and a coarse mesh see the same field. Fields are drawn in the order listed, so a derived field must
 * follow its sources. It throws for a bad field, an unknown region, or regions that overlap.
 */
export function meshFields(meshes: readonly Mesh[], specs: Readonly<Record<string, FieldSpec>>): MeshFields {
  if (!Array.isArray(meshes) || !meshes.every((mesh) => typeof mesh?.elementsIn === 'function'))
    throw new TypeError(`meshes must be a list of what readGmsh returns; got ${describe(meshes)}.`);
  if (!isRecord(specs)) throw new TypeError(`The fields must be a record; got ${describe(specs)}.`);
  const [all, masks]: [Slots, Masks] = [new Slots(meshes), new Map()];
  const plans = Object.entries(specs).map(([name, spec]) => ({
    name,
    fillers: planField(name, spec, all, masks),
  }));
  const positions = all.meshes.map((_, i) =>
    [...masks.values()].map((mask) => marked(mask.subarray(all.starts[i], all.starts[i + 1]))),
  );
  return {
    sample(rng) {
      const drawn = new Map<string, Float64Array>();
      for (const { name, fillers } of plans) {
        const column = new Float64Array(all.count);
        for (const { slots, values } of fillers) {
          const found = values(rng, drawn);
          slots.forEach(
            (slot, i) =>
              (column[slot] = Number.isFinite(found[i])
                ? found[i]
                : checkNumber(`The field ${describe(name)}`, found[i])),
          );
        }
        drawn.set(name, column);
      }
      return all.meshes.map((mesh, i) =>
        Array.from(drawn, ([name, column], k) => ({
          ...{ name, time: 0, step: 0, components: 1 },
          elementIds: Float64Array.from(positions[i][k], (position) => mesh.elementIds[position]),
          values: Float64Array.from(positions[i][k], (position) => column[all.starts[i] + position]),
        })),
      );
    },
  };
}
