// The side stream, from which samplers retry. It is drawn on rarely, and by few lanes at a time.
import { ROW } from './lanes';
import { makeNormals } from './normal';
import { SLOT, runRounds, writeCounters } from './philox';
import { groupSamples, sampleHigh } from './stream';
import { SIDE_WINDOW } from './window';

const BLOCKS: u32 = 2;
const SIDE_ROW = SIDE_WINDOW + BLOCKS * SLOT;
const FIRST_BLOCKS = memory.data(32, 16);
/** Each lane's next row in the window. */
const ROWS = memory.data(16, 16);

let isFresh: bool = true;

@inline export function resetSide(): void {
  isFresh = true;
}

function refillSide(): void {
  for (let lane: u32 = 0; lane < 4; lane++) {
    const row = isFresh ? 0 : load<u32>(ROWS + 4 * lane);
    const block = isFresh ? (<u64>1) << 63 : load<u64>(FIRST_BLOCKS + 8 * lane);
    store<u64>(FIRST_BLOCKS + 8 * lane, block + (row >> 2));
    store<u32>(ROWS + 4 * lane, row & 3);
  }
  isFresh = false;
  writeCounters(SIDE_WINDOW, groupSamples(), sampleHigh, FIRST_BLOCKS, BLOCKS);
  runRounds(SIDE_WINDOW, SIDE_ROW, 0);
}

/** Returns the address of a row with each lane's next word. Only the lanes of `mask` move on. */
export function drawSide(mask: v128): usize {
  if (isFresh || v128.any_true(i32x4.eq(v128.load(ROWS), i32x4.splat(4 * BLOCKS)))) refillSide();
  const rows = v128.load(ROWS);
  let words = v128.load32_zero(i32x4.extract_lane(rows, 0) * ROW, SIDE_WINDOW);
  words = v128.load32_lane(i32x4.extract_lane(rows, 1) * ROW, words, 1, SIDE_WINDOW + 4);
  words = v128.load32_lane(i32x4.extract_lane(rows, 2) * ROW, words, 2, SIDE_WINDOW + 8);
  words = v128.load32_lane(i32x4.extract_lane(rows, 3) * ROW, words, 3, SIDE_WINDOW + 12);
  v128.store(SIDE_ROW, words);
  v128.store(ROWS, i32x4.sub(rows, mask));
  return SIDE_ROW;
}

/** The same, and the row's normals are made too. */
export function drawSideNormals(mask: v128): usize {
  makeNormals(drawSide(mask), SIDE_ROW + ROW, ROW);
  return SIDE_ROW;
}
