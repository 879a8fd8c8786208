// The SIMD form of src/random/normal.ts, which explains the method. The host fills the table.
import { ROW, splat32 } from './lanes';

export const NORMAL_TABLE = memory.data(513 * 16, 16);

const HALF = memory.data<f32>([0.5]);
const ONE = memory.data<f32>([1]);
const ARGUMENT_BITS = memory.data<u32>([0x7ffff]);
const SIGN_BIT = memory.data<u32>([0x80000000]);
/** Row 0 belongs to 0.5, whose exponent and top four mantissa bits read 126 * 16. */
const FIRST_ROW = memory.data<u32>([126 * 16]);
const TABLE_OFFSETS = memory.data(4096, 64);

/**
 * Turns up to 4 kB of words into f32 standard normals. It takes two passes because one long
 * dependency chain, with the table offsets pulled out of a vector, is twice as slow.
 */
export function makeNormals(words: usize, bytes: u32, out: usize): void {
  const half = splat32(HALF);
  const one = splat32(ONE);
  const argumentBits = splat32(ARGUMENT_BITS);
  const firstRow = splat32(FIRST_ROW);
  for (let at: usize = 0; at < bytes; at += ROW) {
    const word = v128.load(words + at);
    const x = f32x4.add(f32x4.convert_i32x4_s(v128.xor(word, i32x4.shr_s(word, 31))), half);
    v128.store(at, i32x4.shl(i32x4.sub(i32x4.shr_u(x, 19), firstRow), 4), TABLE_OFFSETS);
    v128.store(out + at, f32x4.sub(v128.or(v128.and(x, argumentBits), one), one));
  }
  const signBit = splat32(SIGN_BIT);
  for (let at: usize = 0; at < bytes; at += ROW) {
    const row0 = v128.load(load<u32>(at, TABLE_OFFSETS), NORMAL_TABLE);
    const row1 = v128.load(load<u32>(at, TABLE_OFFSETS + 4), NORMAL_TABLE);
    const row2 = v128.load(load<u32>(at, TABLE_OFFSETS + 8), NORMAL_TABLE);
    const row3 = v128.load(load<u32>(at, TABLE_OFFSETS + 12), NORMAL_TABLE);
    const low01 = v128.shuffle<u32>(row0, row1, 0, 4, 1, 5);
    const low23 = v128.shuffle<u32>(row2, row3, 0, 4, 1, 5);
    const high01 = v128.shuffle<u32>(row0, row1, 2, 6, 3, 7);
    const high23 = v128.shuffle<u32>(row2, row3, 2, 6, 3, 7);
    const t = v128.load(out + at);
    let z = v128.shuffle<u64>(high01, high23, 1, 3);
    z = f32x4.add(f32x4.mul(z, t), v128.shuffle<u64>(high01, high23, 0, 2));
    z = f32x4.add(f32x4.mul(z, t), v128.shuffle<u64>(low01, low23, 1, 3));
    z = f32x4.add(f32x4.mul(z, t), v128.shuffle<u64>(low01, low23, 0, 2));
    v128.store(out + at, v128.xor(z, v128.and(v128.load(words + at), signBit)));
  }
}
