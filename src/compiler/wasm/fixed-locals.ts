// The locals that every WebAssembly kernel has.
import maths from 'virtual:kernel-maths';
import type { Pair } from '../lanes/locals.js';
import { TYPE } from './encoding.js';

/** The first locals belong to the pasted `exp` and `log`. */
const MATHS_LOCALS = Math.max(maths.exp.locals, maths.log.locals);

export const LOCAL = {
  /** The group's place in each output column, in bytes. */
  group: MATHS_LOCALS,
  row: MATHS_LOCALS + 1,
  windowEnd: MATHS_LOCALS + 2,
  sideRow: MATHS_LOCALS + 3,
  fuel: MATHS_LOCALS + 4,
  /** Each lane's row, where lanes do not draw in step. */
  rows: MATHS_LOCALS + 5,
  mask: [MATHS_LOCALS + 6, MATHS_LOCALS + 7] as Pair,
};

export const FIRST_FREE = MATHS_LOCALS + 8;

export function declarationsOf(count: number): [count: number, type: number][] {
  return [
    [MATHS_LOCALS, TYPE.v128],
    [LOCAL.fuel - LOCAL.group, TYPE.i32],
    [1, TYPE.i64],
    [count - LOCAL.rows, TYPE.v128],
  ];
}
