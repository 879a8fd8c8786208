// Main words for a function that runs as plain JavaScript, in the order that src/random/main-words.ts reads them.
// Unless `toNormals` is 0, each word's normal is written that many bytes after it.
import { ROW } from './lanes';
import { makeNormals } from './normal';
import { SLOT, runRounds, startSlots, writeCounters } from './philox';
import { applySampling, counterSamples, isSampling, needsPhilox } from './sampling';
import { FIRST_WINDOWS, NORMALS, WINDOW_SLOTS } from './window';

const LANE_BLOCKS = memory.data(32, 16);

/** Writes each lane's words from `blocks` slots, one lane after another. */
function separateLanes(out: usize, slot: usize, blocks: u32): void {
  const stride = 16 * blocks;
  for (const end = out + stride; out < end; out += 16, slot += SLOT) {
    const low01 = v128.shuffle<u32>(v128.load(slot), v128.load(slot, 16), 0, 4, 1, 5);
    const high01 = v128.shuffle<u32>(v128.load(slot), v128.load(slot, 16), 2, 6, 3, 7);
    const low23 = v128.shuffle<u32>(v128.load(slot, 32), v128.load(slot, 48), 0, 4, 1, 5);
    const high23 = v128.shuffle<u32>(v128.load(slot, 32), v128.load(slot, 48), 2, 6, 3, 7);
    v128.store(out, v128.shuffle<u64>(low01, low23, 0, 2));
    v128.store(out + stride, v128.shuffle<u64>(low01, low23, 1, 3));
    v128.store(out + 2 * stride, v128.shuffle<u64>(high01, high23, 0, 2));
    v128.store(out + 3 * stride, v128.shuffle<u64>(high01, high23, 1, 3));
  }
}

function writeOut(out: usize, toNormals: u32, window: usize, blocks: u32): void {
  separateLanes(out, window, blocks);
  if (toNormals == 0) return;
  makeNormals(window, window + blocks * SLOT, ROW);
  separateLanes(out + toNormals, window + NORMALS, blocks);
}

@inline function fourFrom(sample: u32): v128 {
  return i32x4.add(i32x4.splat(sample), i32x4(0, 1, 2, 3));
}

/**
 * The first `blocks` blocks, at most WINDOW_SLOTS, of each of `count` samples. `count` is a multiple of 4, and the
 * samples do not straddle a multiple of 2^32.
 */
export function firstWords(out: usize, toNormals: u32, start: f64, count: u32, blocks: u32): void {
  const high = <u32>((<u64>start) >> 32);
  const stride = blocks * SLOT;
  let sample = <u32>(<u64>start);
  for (let left = count >> 2; left > 0; ) {
    const groups = min(WINDOW_SLOTS / blocks, left);
    const end = FIRST_WINDOWS + groups * stride;
    if (needsPhilox(blocks)) {
      for (let window = FIRST_WINDOWS, first = sample; window < end; window += stride, first += 4) {
        startSlots(window, counterSamples(fourFrom(first)), high, 0, blocks);
      }
      runRounds(FIRST_WINDOWS, end, 2);
    }
    for (let window = FIRST_WINDOWS; window < end; window += stride, out += stride, sample += 4) {
      if (isSampling()) applySampling(window, window + stride, fourFrom(sample), high, 0, 0);
      writeOut(out, toNormals, window, blocks);
    }
    left -= groups;
  }
}

/** One sample's blocks from `first` on. Each lane makes a quarter of them. */
export function laterWords(out: usize, toNormals: u32, sample: f64, first: f64, blocks: u32): void {
  const each = blocks >> 2;
  const end = FIRST_WINDOWS + each * SLOT;
  const samples = i32x4.splat(<u32>(<u64>sample));
  const high = <u32>((<u64>sample) >> 32);
  for (let lane: u32 = 0; lane < 4; lane++) store<u64>(LANE_BLOCKS + 8 * lane, <u64>first + lane * each);
  if (needsPhilox(<u64>first + blocks)) {
    writeCounters(FIRST_WINDOWS, counterSamples(samples), high, LANE_BLOCKS, each);
    runRounds(FIRST_WINDOWS, end, 0);
  }
  if (isSampling()) applySampling(FIRST_WINDOWS, end, samples, high, 0, LANE_BLOCKS);
  writeOut(out, toNormals, FIRST_WINDOWS, each);
}
