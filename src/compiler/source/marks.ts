// What `ulam/plugin` attaches to functions and classes.
import type { HostFunction } from './parse.js';

/** The key is `Symbol.for` this. Built programs hold it, and the form of a mark, so neither may change. */
export const MARK = 'ulam.outer';

export interface Mark {
  /** In the form of `uses`. */
  list: () => unknown[];
  /** Where the function or its class starts: `file:line`, or `file`. A number is a line of a file that runs as it is. */
  where: string | number;
  /** The class of a method. */
  owner?: HostFunction;
}

export function markOf(fn: object): Mark | undefined {
  return Object.getOwnPropertyDescriptor(fn, Symbol.for(MARK))?.value as Mark | undefined;
}

/** True for the function that attaches marks. Inside a sample, it need only return its first argument. */
export function isMarker(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    /Symbol\.for\(["'`]ulam\.outer["'`]\)/.test(Function.prototype.toString.call(value).slice(0, 200))
  );
}
