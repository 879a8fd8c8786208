// Where random words wait to be drawn. Each word's normal lies NORMALS bytes after it.
import { splat64 } from './lanes';

/** 4 kB a window, so that words, normals and tables all stay in the first-level cache. */
export const WINDOW_SLOTS: u32 = 64;
/** Not a multiple of 4 kB, at which stores would stall the loads that follow them. */
export const NORMALS: u32 = 10240;
/** As far again, `makeNormals` keeps its notes. */
export const TABLE_PLACES: u32 = 2 * NORMALS + 1024;

export const FIRST_WINDOWS = memory.data(TABLE_PLACES + NORMALS, 64);
export const LATER_WINDOW = FIRST_WINDOWS + 4096;
export const SIDE_WINDOW = FIRST_WINDOWS + 8192;

@inline export function lowerNormals(row: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(row, NORMALS));
}

@inline export function upperNormals(row: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(row, NORMALS + 8));
}

// A word under this exponent reads as 2^20 + w / 2^32, so one subtraction gives (w + 0.5) / 2^32.
const EXPONENT_WORDS = memory.data<u32>([0x41300000, 0x41300000]);
const UNIFORM_OFFSET = memory.data<f64>([1048576 - 0.5 / 4294967296]);

@inline export function lowerUniforms(words: v128): v128 {
  return f64x2.sub(v128.shuffle<u32>(words, splat64(EXPONENT_WORDS), 0, 4, 1, 5), splat64(UNIFORM_OFFSET));
}

@inline export function upperUniforms(words: v128): v128 {
  return f64x2.sub(v128.shuffle<u32>(words, splat64(EXPONENT_WORDS), 2, 6, 3, 7), splat64(UNIFORM_OFFSET));
}
