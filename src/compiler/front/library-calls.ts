// The library's plain functions are pure, so what they make of parameters is computed before the run.
import { Rng } from '../../random/rng.js';
import type { HostFunction } from '../source/parse.js';
import type { Context } from './context.js';
import type { Now } from './inputs.js';
import { type Known, type Value, cellsOf, isVirtual, known, peek } from './values.js';

/** Makes a value as JavaScript, for this run or a later one. */
type Maker = (now: Now) => unknown;

const MAX_DEPTH = 4;
const THREW = /* @__PURE__ */ Symbol('threw');

/** Undefined unless all of the value is known. Adds the known parts to `leaves`. */
function makerOf(cx: Context, value: Value, leaves: Known[], depth = 0): Maker | undefined {
  if (value.kind === 'known') {
    leaves.push(value);
    return typeof peek(value) === 'function' || peek(value) instanceof Rng
      ? undefined
      : (now) => now(peek(value));
  }
  if (
    !isVirtual(value) ||
    depth > MAX_DEPTH ||
    (value.kind === 'struct' && value.prototype !== Object.prototype)
  )
    return undefined;
  const cells = cellsOf(value, cx.flow.state);
  const makers = cells?.map(([, cell]) => makerOf(cx, cx.flow.read(cell), leaves, depth + 1));
  if (!cells || !makers?.every((maker) => maker !== undefined)) return undefined;
  if (value.kind === 'list') return (now) => makers.map((maker) => maker(now));
  return (now) => Object.fromEntries(cells.map(([key], i) => [key, makers[i](now)]));
}

/** Undefined unless every argument is known. */
export function callNow(cx: Context, fn: HostFunction, args: Value[]): Value | undefined {
  const leaves: Known[] = [];
  const makers = args.map((arg) => makerOf(cx, arg, leaves));
  if (!makers.every((maker) => maker !== undefined)) return undefined;
  const compute = (now: Now): unknown => {
    try {
      return fn(...(makers.map((maker) => maker(now)) as never[]));
    } catch {
      return THREW;
    }
  };
  const mayChange = leaves.some((leaf) => leaf.mayChange);
  const result = mayChange ? cx.inputs.value(compute) : known(compute(cx.inputs.now));
  return peek(result) === THREW ? cx.throws() : result;
}
