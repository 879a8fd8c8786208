// The SIMD form of src/random/normal.ts, which explains the method. The host fills the table.
import { splat32 } from './lanes';
import { NORMALS, TABLE_PLACES } from './window';

/** Row 0 belongs to 0.5, whose exponent and top four mantissa bits read 126 * 16. */
const ROWS_BEFORE = 126 * 16;
const ROW_ORIGIN = memory.data((ROWS_BEFORE + 513) * 16, 16);
export const NORMAL_TABLE = ROW_ORIGIN + ROWS_BEFORE * 16;

const HALF = memory.data<f32>([0.5]);
const ONE = memory.data<f32>([1]);
const ARGUMENT_BITS = memory.data<u32>([0x7ffff]);
const ROW_BITS = memory.data<u32>([0xfff00000]);
const SIGN_BIT = memory.data<u32>([0x80000000]);

/**
 * Makes the f32 standard normals of the rows of words from `start`, `step` bytes apart. It takes two passes because
 * one long dependency chain, with the table's places pulled out of a vector, is twice as slow.
 */
export function makeNormals(start: usize, end: usize, step: usize): void {
  const half = splat32(HALF);
  const one = splat32(ONE);
  const argumentBits = splat32(ARGUMENT_BITS);
  const rowBits = splat32(ROW_BITS);
  for (let at = start; at < end; at += step) {
    const word = v128.load(at);
    const x = f32x4.add(f32x4.convert_i32x4_s(v128.xor(word, i32x4.shr_s(word, 31))), half);
    // The upper half of each lane is now 16 times its row.
    v128.store(at, v128.and(i32x4.add(x, x), rowBits), TABLE_PLACES);
    v128.store(at, f32x4.sub(v128.or(v128.and(x, argumentBits), one), one), NORMALS);
  }
  const signBit = splat32(SIGN_BIT);
  for (let at = start; at < end; at += step) {
    const row0 = v128.load(load<u16>(at, TABLE_PLACES + 2), ROW_ORIGIN);
    const row1 = v128.load(load<u16>(at, TABLE_PLACES + 6), ROW_ORIGIN);
    const row2 = v128.load(load<u16>(at, TABLE_PLACES + 10), ROW_ORIGIN);
    const row3 = v128.load(load<u16>(at, TABLE_PLACES + 14), ROW_ORIGIN);
    const low01 = v128.shuffle<u32>(row0, row1, 0, 4, 1, 5);
    const low23 = v128.shuffle<u32>(row2, row3, 0, 4, 1, 5);
    const high01 = v128.shuffle<u32>(row0, row1, 2, 6, 3, 7);
    const high23 = v128.shuffle<u32>(row2, row3, 2, 6, 3, 7);
    const t = v128.load(at, NORMALS);
    let z = v128.shuffle<u64>(high01, high23, 1, 3);
    z = f32x4.add(f32x4.mul(z, t), v128.shuffle<u64>(high01, high23, 0, 2));
    z = f32x4.add(f32x4.mul(z, t), v128.shuffle<u64>(low01, low23, 1, 3));
    z = f32x4.add(f32x4.mul(z, t), v128.shuffle<u64>(low01, low23, 0, 2));
    v128.store(at, v128.xor(z, v128.and(v128.load(at), signBit)), NORMALS);
  }
}
