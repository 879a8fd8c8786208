// The properties of objects that exist before the run, and those that objects inherit.
import { homeOf } from '../source/classes.js';
import type { HostFunction } from '../source/parse.js';
import { Namespace } from '../source/uses.js';
import type { Context } from './context.js';
import { kindsOf } from './dispatch.js';
import type { Reading } from './inputs.js';
import {
  type Known,
  LocalPrototype,
  type Property,
  type Prototype,
  UNDEFINED,
  type Value,
  hostObjectOf,
  isHidden,
  known,
} from './values.js';

function findProperty(object: object | null, name: string): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, name) ?? findProperty(Object.getPrototypeOf(object), name))
    : undefined;
}

/** Along the object's chain of prototypes. */
export function hostProperty(
  cx: Context,
  object: object,
  name: string,
  mayChange = true,
): Property | undefined {
  const { inputs } = cx;
  if (!mayChange) {
    const { get } = findProperty(object, name) ?? {};
    // Programs do add their own members to `Math` and to arrays.
    const read = (): unknown => inputs.fact(() => findProperty(object, name)?.value);
    return get ? { get: known(get) } : { value: known(inputs.once(object, `fixed ${name}`, read)) };
  }
  return inputs.once(object, `property ${name}`, () => {
    const parts = inputs.read((now) => {
      const found = findProperty(now(object), name);
      return [found !== undefined, found?.value, found?.get, found?.set];
    });
    const [isFound, , get, set] = Array.from(parts.first);
    const part = (i: number): Known => inputs.element(parts, i);
    return isFound
      ? get || set
        ? { get: get ? part(2) : undefined, set: set ? part(3) : undefined }
        : { value: part(1) }
      : undefined;
  });
}

export function inheritedProperty(cx: Context, prototype: Prototype, name: string): Property | undefined {
  if (prototype instanceof LocalPrototype)
    return prototype.members.get(name) ?? inheritedProperty(cx, prototype.parent, name);
  return prototype && !isHidden(name) ? hostProperty(cx, prototype, name) : undefined;
}

/** The prototype of the class that holds a method from outside. */
export function homeOfMethod(cx: Context, method: HostFunction, self: Value): Prototype | undefined {
  let [prototype] = kindsOf(cx, self) as Prototype[];
  while (prototype instanceof LocalPrototype) prototype = prototype.parent;
  const start = hostObjectOf(self) ?? prototype ?? undefined;
  return cx.inputs.fact((now) => homeOf(method, now(start)));
}

/** A getter is compiled like a method of `self`. */
export function valueOf(cx: Context, property: Property | undefined, self: Value): Value {
  return property?.get ? cx.call(property.get, self, []) : (property?.value ?? UNDEFINED);
}

export function readHost(cx: Context, self: Known, name: string): Value {
  const object = self.value as object;
  const property = hostProperty(cx, object, name, self.mayChange);
  if (!property && object instanceof Namespace)
    cx.refuse('is defined outside the model', 'list it in `uses`');
  return valueOf(cx, property, self);
}

const GETTER = /* @__PURE__ */ Symbol('getter');

/** Each of these properties of each object, row by row. Undefined if any has a getter. A missing name gives undefined. */
export function hostGrid(
  cx: Context,
  objects: readonly object[],
  names: readonly (string | undefined)[],
): Reading | undefined {
  const key = objects.length === 1 ? objects[0] : objects;
  const grid = cx.inputs.once(key, `grid ${JSON.stringify(names)}`, () => {
    cx.flow.spend((objects.length * names.length) >> 4);
    return cx.inputs.read((now) =>
      objects.flatMap((object) =>
        names.map((name) => {
          const found = name === undefined ? undefined : findProperty(now(object), name);
          return found?.get ? GETTER : found?.value;
        }),
      ),
    );
  });
  return (grid.first as unknown[]).includes(GETTER) ? undefined : grid;
}

/** The names that `list` gives for each object. */
export function hostNames(
  cx: Context,
  objects: readonly object[],
  list: (object: object) => string[],
): string[][] {
  return cx.inputs.once(objects.length === 1 ? objects[0] : objects, `names ${list.name}`, () => {
    cx.flow.spend(objects.length >> 2);
    return JSON.parse(
      cx.inputs.fact((now) => JSON.stringify(objects.map((object) => list(now(object))))),
    ) as string[][];
  });
}
