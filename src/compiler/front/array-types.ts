// The kinds of array that compiled code knows.
import type { ArrayType } from './pools.js';

/** What each typed array does to a number that is stored in it: the bits it keeps, and whether they are signed. */
export const INTEGER_TYPES = new Map<ArrayType, [bits: number, shift: '>>' | '>>>']>([
  [Int32Array, [32, '>>']],
  [Uint32Array, [32, '>>>']],
  [Int16Array, [16, '>>']],
  [Uint16Array, [16, '>>>']],
  [Int8Array, [8, '>>']],
  [Uint8Array, [8, '>>>']],
]);

export const TYPED_ARRAYS: readonly ArrayType[] = [Float64Array, Float32Array, ...INTEGER_TYPES.keys()];

/** Stands for the arrays that can be read, but not made, such as a `Uint8ClampedArray` or a subclass of `Array`. */
export const OTHER_ARRAY = class extends Array {} as ArrayType;

export function isArrayType(kind: unknown): kind is ArrayType {
  return kind === Array || kind === OTHER_ARRAY || TYPED_ARRAYS.includes(kind as ArrayType);
}

/** By name, since the array may come from another realm. */
export function arrayTypeOf({ constructor }: object): ArrayType {
  return [Array, ...TYPED_ARRAYS].find(({ name }) => name === constructor?.name) ?? OTHER_ARRAY;
}
