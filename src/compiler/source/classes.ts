// Which class of a model a function was written in. Only that fixes its outer names and, for an arrow, its `this`.
import type { HostFunction } from './parse.js';

export function chainOf(object: object | undefined): object[] {
  const chain = [];
  for (let link = object; link && link !== Object.prototype; link = Object.getPrototypeOf(link))
    chain.push(link);
  return chain;
}

/** The object or prototype, along the receiver's chain, that holds this method or getter. */
export function homeOf(fn: HostFunction, receiver: object | undefined): object | undefined {
  return chainOf(receiver).find((link) =>
    Object.values(Object.getOwnPropertyDescriptors(link)).some(
      ({ value, get }) => value === fn || get === fn,
    ),
  );
}

/** What stands between a field's name and its function, as written or as build tools rewrite it. */
const ASSIGNMENT =
  /(?:\bthis\s*\.\s*|\bthis,\s*["']|[;{}\n]\s*)([\w$]+)["']?\s*[=,]\s*(?:\/\*.*?\*\/\s*)?(?:[\w$]+\()?$/;

/** The prototype whose class has this method, or sets a field to this function. Undefined if it came from outside. */
export function authorOf(fn: HostFunction, receiver: object | undefined): object | undefined {
  const home = homeOf(fn, receiver);
  if (!receiver || home !== receiver) return home;
  const text = Function.prototype.toString.call(fn);
  return chainOf(receiver)
    .slice(1)
    .find(({ constructor }) =>
      String(constructor)
        .split(text)
        .slice(0, -1)
        .some((before) => Reflect.get(receiver, ASSIGNMENT.exec(before.slice(-200))?.[1] ?? '') === fn),
    );
}
