// Where random words wait to be drawn. Each word's normal lies NORMALS bytes after it.
import { makeNormals } from './normal';
import { runRounds } from './philox';

/** 4 kB a window, so that words, normals and tables all stay in the first-level cache. */
export const WINDOW_SLOTS: u32 = 64;
/** Not a multiple of 4 kB, at which stores would stall the loads that follow them. */
export const NORMALS: u32 = 10240;

export const FIRST_WINDOWS = memory.data(2 * NORMALS, 64);
export const LATER_WINDOW = FIRST_WINDOWS + 4096;

/** Runs the remaining Philox rounds on a window's slots, and derives its normals if they are wanted. */
export function finishWindow(start: usize, end: usize, firstRound: u32, withNormals: bool): void {
  runRounds(start, end, firstRound);
  if (withNormals) makeNormals(start, <u32>(end - start), start + NORMALS);
}

@inline export function lowerNormals(row: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(row, NORMALS));
}

@inline export function upperNormals(row: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(row, NORMALS + 8));
}
