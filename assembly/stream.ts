// The main stream of a group whose four lanes draw in step. Words arrive in windows of rows.
// Short samples get their first windows made many groups at a time, to keep Philox's passes long.
import { ROW, splat32 } from './lanes';
import { makeNormals } from './normal';
import { SLOT, finishTwoWords, runRounds, setKey, startFirstSlots, startSlots, writeCounters } from './philox';
import { applySampling, counterSamples, isSampling, needsPhilox } from './sampling';
import { FIRST_WINDOWS, LATER_WINDOW, WINDOW_SLOTS } from './window';

const LANE_NUMBERS = memory.data<u32>([0, 1, 2, 3], 16);
const FOUR = memory.data<u32>([4]);

/** The end of the window that was returned last. */
export let windowEnd: usize = 0;
export let sampleHigh: u32 = 0;
export let withNormals: bool = false;
let firstSampleLow: u32 = 0;
let sampleCount: u32 = 0;
/** The current group's first sample, counted from the start of the call. */
let groupOffset: u32 = 0;
/** True if all four lanes have the same sample. */
let isSingle: bool = false;
let expectedWords: u64 = 0;
let nextBlock: u64 = 0;
let firstWindowStride: u32 = 0;
let firstWindowBytes: u32 = 0;
let nextFirstWindow: usize = 0;
let firstWindowsEnd: usize = 0;

/** Selects the samples for the next kernel call. They must not straddle a multiple of 2^32. */
export function openStream(key0: u32, key1: u32, start: f64, count: u32): void {
  setKey(key0, key1);
  firstSampleLow = <u32>(<u64>start);
  sampleHigh = <u32>((<u64>start) >> 32);
  sampleCount = count;
  groupOffset = <u32>-4;
  nextFirstWindow = firstWindowsEnd;
  withNormals = isSingle = false;
}

/** A kernel that draws normals calls this before its first group. */
export function useNormals(): void {
  withNormals = true;
}

/** Lanes past the last sample repeat it, so no kernel needs a mask for a short group. */
@inline function samplesAt(offset: u32): v128 {
  const lanes = i32x4.add(i32x4.splat(offset), v128.load(LANE_NUMBERS));
  return i32x4.add(i32x4.min_u(lanes, i32x4.splat(sampleCount - 1)), i32x4.splat(firstSampleLow));
}

@inline export function groupSamples(): v128 {
  return isSingle ? i32x4.splat(firstSampleLow + groupOffset) : samplesAt(groupOffset);
}

/** Moves to the next sample, for a kernel that takes one at a time. Returns the low word of its index. */
@inline export function nextSingle(): u32 {
  groupOffset = isSingle ? groupOffset + 1 : 0;
  isSingle = true;
  return firstSampleLow + groupOffset;
}

@inline export function samplesLeft(): u32 {
  return sampleCount - groupOffset;
}

@inline function expectedBlocks(): u64 {
  return (expectedWords + 3) >> 2;
}

/** `samplesAt` and `counterSamples`, with all that does not change taken out of the loop. */
function startOneBlockEach(end: usize): void {
  const last = i32x4.splat(sampleCount - 1);
  const first = i32x4.splat(firstSampleLow);
  const mask = counterSamples(i32x4.splat(-1));
  const four = splat32(FOUR);
  let lanes = i32x4.add(i32x4.splat(groupOffset), v128.load(LANE_NUMBERS));
  for (let slot = FIRST_WINDOWS; slot < end; slot += SLOT, lanes = i32x4.add(lanes, four)) {
    v128.store(slot, v128.and(i32x4.add(i32x4.min_u(lanes, last), first), mask));
  }
  startFirstSlots(FIRST_WINDOWS, end, sampleHigh);
}

function makeFirstWindows(): void {
  const blocks = <u32>min<u64>(max<u64>(expectedBlocks(), 1), WINDOW_SLOTS);
  const groups = min(WINDOW_SLOTS / blocks, (sampleCount - groupOffset + 3) >> 2);
  const stride = blocks * SLOT;
  const end = FIRST_WINDOWS + groups * stride;
  // A sample of one or two draws does not pay for four normals, or for the last words of its block.
  firstWindowBytes = withNormals && expectedWords - 1 < 3 ? <u32>expectedWords * ROW : stride;
  if (needsPhilox(blocks)) {
    if (blocks == 1) startOneBlockEach(end);
    else {
      for (let window = FIRST_WINDOWS, offset = groupOffset; window < end; window += stride, offset += 4) {
        startSlots(window, counterSamples(samplesAt(offset)), sampleHigh, 0, blocks);
      }
    }
    const endsEarly = firstWindowBytes <= 2 * ROW && !isSampling();
    runRounds(FIRST_WINDOWS, end, 2, endsEarly ? 8 : 10);
    if (endsEarly) finishTwoWords(FIRST_WINDOWS, end);
  }
  for (let window = FIRST_WINDOWS, offset = groupOffset; window < end && isSampling(); window += stride, offset += 4) {
    applySampling(window, window + stride, samplesAt(offset), sampleHigh, 0, 0);
  }
  if (firstWindowBytes < SLOT) {
    for (let row = FIRST_WINDOWS; row < FIRST_WINDOWS + firstWindowBytes; row += ROW) makeNormals(row, end, SLOT);
  } else if (withNormals) makeNormals(FIRST_WINDOWS, end, ROW);
  firstWindowStride = stride;
  nextFirstWindow = FIRST_WINDOWS;
  firstWindowsEnd = end;
}

/**
 * Moves to the next group and returns its first row. If 1 to 3 `words` are expected, the window may end there, inside
 * a block, and only `refill` can go on from it. Otherwise they affect only speed.
 */
@inline export function nextGroup(words: u64): usize {
  groupOffset += 4;
  expectedWords = words;
  if (nextFirstWindow == firstWindowsEnd) makeFirstWindows();
  const window = nextFirstWindow;
  nextFirstWindow = window + firstWindowStride;
  windowEnd = window + firstWindowBytes;
  nextBlock = firstWindowStride / SLOT;
  return window;
}

/** True if the next group's window is ready, and is a single block at most. */
@inline export function hasShortWindow(): bool {
  return nextFirstWindow != firstWindowsEnd && firstWindowStride == SLOT;
}

/** As `nextGroup`, if it `hasShortWindow` and the last group needed no other. */
@inline export function nextShortGroup(): usize {
  groupOffset += 4;
  nextFirstWindow += SLOT;
  return nextFirstWindow - SLOT;
}

/** How many blocks a window from `first` should have: the rest of those expected, or a growing guess. */
@inline export function blocksFrom(first: u64): u32 {
  return <u32>min<u64>(expectedBlocks() > first ? expectedBlocks() - first : 2 + (first >> 1), WINDOW_SLOTS);
}

/**
 * Fills the later window from block `first` on, and returns its end. Unless `laneBlocks` is 0, each lane starts
 * at its own block there, and `first` is the greatest.
 */
export function makeLaterWindow(first: u64, laneBlocks: usize, blocks: u32): usize {
  const end = LATER_WINDOW + blocks * SLOT;
  const samples = groupSamples();
  if (needsPhilox(first + blocks)) {
    if (laneBlocks == 0) startSlots(LATER_WINDOW, counterSamples(samples), sampleHigh, first, blocks);
    else writeCounters(LATER_WINDOW, counterSamples(samples), sampleHigh, laneBlocks, blocks);
    runRounds(LATER_WINDOW, end, laneBlocks == 0 ? 2 : 0);
  }
  if (isSampling()) applySampling(LATER_WINDOW, end, samples, sampleHigh, first, laneBlocks);
  if (withNormals) makeNormals(LATER_WINDOW, end, ROW);
  return end;
}

/** Returns the first row of the group's next window. */
function nextWindow(): usize {
  const untilCarry = ((<u64>1) << 32) - <u32>nextBlock;
  const blocks = <u32>min<u64>(blocksFrom(nextBlock), untilCarry);
  windowEnd = makeLaterWindow(nextBlock, 0, blocks);
  nextBlock += blocks;
  return LATER_WINDOW;
}

/** `row`, or the start of a new window if the current one is used up. */
@inline export function available(row: usize): usize {
  return row == windowEnd ? nextWindow() : row;
}

/** Where a loop from `row` must stop, to take at most `rows` rows and stay inside the window. */
@inline export function runEnd(row: usize, rows: u32): usize {
  return row + min<usize>(rows, (windowEnd - row) / ROW) * ROW;
}
