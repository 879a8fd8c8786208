// The main stream as compiled kernels read it. Each lane has a cursor, the address of its next row, and
// lanes that took different branches may be at different places.
import { ROW } from './lanes';
import { SLOT } from './philox';
import { resetSide } from './side';
import { blocksFrom, hasShortWindow, makeLaterWindow, nextGroup, nextShortGroup, windowEnd } from './stream';
import { LATER_WINDOW } from './window';

/** Holds the end of the current window. */
export const CURSOR_LIMIT = memory.data(4, 4);
/** The block with which each lane's window starts. */
const FIRST_BLOCKS = memory.data(32, 16);
const CURSORS = memory.data(16, 16);

let windowStart: u32 = 0;
/** The furthest lane's position at the start of the window, in words. */
let wordsBefore: u64 = 0;
/** A running mean of the words that a group takes, in 256ths. It sizes windows, and affects only speed. */
let usualWords: i64 = 0;
/** For this many more groups, windows have whole blocks, because a shorter one has run out. */
let waryGroups: i32 = 0;

@inline function furthest(cursors: v128): u32 {
  const pairs = i32x4.max_u(cursors, v128.shuffle<u32>(cursors, cursors, 2, 3, 0, 1));
  return max<u32>(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}

/** Takes the last group's cursors, or zeros for a call's first group, and returns the next group's. */
export function beginGroup(cursors: v128): v128 {
  // For short samples, the bookkeeping below would cost as much as their Philox rounds.
  if (windowStart < LATER_WINDOW && waryGroups == 0 && hasShortWindow()) {
    windowStart = <u32>nextShortGroup();
    store<u32>(CURSOR_LIMIT, load<u32>(CURSOR_LIMIT) + SLOT);
    resetSide();
    return i32x4.splat(windowStart);
  }
  const last = furthest(cursors);
  if (last != 0) usualWords += (((<i64>wordsBefore + (last - windowStart) / ROW) << 8) - usualWords) >> 2;
  waryGroups = max(waryGroups - 1, 0);
  windowStart = <u32>nextGroup(max<i64>((usualWords + 192) >> 8, waryGroups > 0 ? 4 : 0));
  wordsBefore = 0;
  v128.store(FIRST_BLOCKS, i64x2.splat(0));
  v128.store(FIRST_BLOCKS, i64x2.splat(0), 16);
  store<u32>(CURSOR_LIMIT, windowEnd);
  resetSide();
  return i32x4.splat(windowStart);
}

/** Makes a window with at least `rows` rows, up to 64, beyond every cursor. Returns the cursors in it. */
export function refill(cursors: v128, rows: u32): v128 {
  if (load<u32>(CURSOR_LIMIT) - windowStart < SLOT) waryGroups = 4096;
  v128.store(CURSORS, cursors);
  let least: u64 = u64.MAX_VALUE;
  let most: u64 = 0;
  for (let lane: u32 = 0; lane < 4; lane++) {
    const used = (load<u32>(CURSORS + 4 * lane) - windowStart) / ROW;
    const block = load<u64>(FIRST_BLOCKS + 8 * lane) + (used >> 2);
    store<u64>(FIRST_BLOCKS + 8 * lane, block);
    store<u32>(CURSORS + 4 * lane, LATER_WINDOW + (used & 3) * ROW);
    least = min(least, block);
    most = max(most, block);
  }
  const blocks = max(blocksFrom(most), (rows + 6) >> 2);
  const isAligned = least == most && most >> 32 == (most + blocks) >> 32;
  const end = makeLaterWindow(most, isAligned ? 0 : FIRST_BLOCKS, blocks);
  windowStart = <u32>LATER_WINDOW;
  wordsBefore = 4 * most;
  store<u32>(CURSOR_LIMIT, end);
  return v128.load(CURSORS);
}
