import type { Context } from './context.js';
import { kindsOf, split } from './dispatch.js';
import { isArrayType } from './array-types.js';
import { hostsOf } from './keys.js';
import { LocalPrototype, type Prototype, type Value, hostObjectOf, isPrimitive, known } from './values.js';

export function parentOf(prototype: NonNullable<Prototype>): Prototype {
  return prototype instanceof LocalPrototype
    ? prototype.parent
    : (Object.getPrototypeOf(prototype) as object | null);
}

/** JavaScript's `instanceof`. */
export function isInstance(cx: Context, given: Value, maker: Value): Value {
  const fn = hostObjectOf(maker) as { prototype?: object } | undefined;
  const wanted = maker.kind === 'class' ? maker.prototype : fn?.prototype;
  cx.inputs.fact(() => !fn || fn.prototype === wanted);
  if (!wanted || (fn && Reflect.get(fn, Symbol.hasInstance) !== Function.prototype[Symbol.hasInstance]))
    cx.refuseUnknown('needs a class after `instanceof`');
  return split(cx, given, (value) => {
    if (isPrimitive(value)) return known(false);
    const [kind] = kindsOf(cx, value);
    if (kind === undefined) cx.refuse('asks for the class of a function or of `rng`');
    // An array from outside may belong to a subclass.
    const [host] = hostsOf(value);
    let link = (host ? parentOf(host) : isArrayType(kind) ? kind.prototype : kind) as Prototype;
    while (link && link !== wanted) link = parentOf(link);
    return known(link !== null);
  });
}
