// The sampling modes: the SIMD form of src/random/scramble.ts. They change a window's words after Philox.
import { ROW, splat32 } from './lanes';

const RANDOM: u32 = 0;
const ANTITHETIC: u32 = 1;
const SOBOL: u32 = 2;
const DIMENSIONS: u32 = 1024;

/** The host fills these two. */
export const SCRAMBLES = memory.data(8 * DIMENSIONS, 16);
export const DIRECTIONS = memory.data(32 * 4 * DIMENSIONS, 16);
/** Every coordinate of the Sobol point whose Gray code is `gray`. All replicates share it. */
const POINT = memory.data(4 * DIMENSIONS, 16);

const MIXERS = memory.data<u32>([0x9e3779b1, 0x85ebca6b, 0xc2b2ae35]);
const NESTERS = memory.data<u32>([0x3d20adea, 0x05526c56, 0x53a22864]);
const SMALL = memory.data<u32>([1, 63, 0x0f0f0f0f]);
const REVERSED_NIBBLES = memory.data<u8>([0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15], 16);
const LANE_NUMBERS = memory.data<u32>([0, 1, 2, 3], 16);
const LANE_SAMPLES = memory.data(16, 16);

let mode: u32 = RANDOM;
let gray: u32 = 0;

/** In the order of SAMPLING_MODES. Call it before DIRECTIONS changes, since it takes the point back to the origin. */
export function setSampling(newMode: u32): void {
  seekPoint(0);
  mode = newMode;
}

@inline export function isSampling(): bool {
  return mode != RANDOM;
}

/** The samples whose Philox counters the main stream uses. */
@inline export function counterSamples(samples: v128): v128 {
  return mode == ANTITHETIC ? v128.andnot(samples, splat32(SMALL)) : samples;
}

/** False if every word before block `end` will be replaced. */
@inline export function needsPhilox(end: u64): bool {
  return mode != SOBOL || end > DIMENSIONS / 4;
}

@inline function xorShift(x: v128, bits: i32): v128 {
  return v128.xor(x, i32x4.shr_u(x, bits));
}

@inline function replicateWord(replicates: v128, first: v128, second: v128): v128 {
  let x = i32x4.mul(v128.xor(replicates, first), splat32(MIXERS));
  x = i32x4.mul(i32x4.add(xorShift(x, 16), second), splat32(MIXERS + 4));
  return xorShift(i32x4.mul(xorShift(x, 13), splat32(MIXERS + 8)), 16);
}

@inline function reverseBits(x: v128): v128 {
  const table = v128.load(REVERSED_NIBBLES);
  const low = i8x16.swizzle(table, v128.and(x, splat32(SMALL + 8)));
  const high = i8x16.swizzle(table, v128.and(i32x4.shr_u(x, 4), splat32(SMALL + 8)));
  const bytes = v128.or(i32x4.shl(low, 4), high);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

function seekPoint(point: u32): void {
  const wanted = point ^ (point >> 1);
  for (let change = gray ^ wanted; change != 0; change &= change - 1) {
    const row = DIRECTIONS + ctz(change) * 4 * DIMENSIONS;
    for (let at: usize = 0; at < 4 * DIMENSIONS; at += 16)
      v128.store(at, v128.xor(v128.load(at, POINT), v128.load(row + at)), POINT);
  }
  gray = wanted;
}

function sobolRows(row: usize, end: usize, dimension: u32, point: u32, replicates: v128, lanes: v128): void {
  seekPoint(point);
  for (; row < end && dimension < DIMENSIONS; row += ROW, dimension++) {
    const first = splat32(SCRAMBLES + 8 * dimension);
    const second = splat32(SCRAMBLES + 8 * dimension + 4);
    const odd = v128.or(replicateWord(replicates, second, first), splat32(SMALL));
    let x = splat32(POINT + 4 * dimension);
    x = v128.xor(x, i32x4.mul(x, splat32(NESTERS)));
    x = i32x4.mul(i32x4.add(x, replicateWord(replicates, first, second)), odd);
    x = v128.xor(x, i32x4.mul(x, splat32(NESTERS + 4)));
    x = v128.xor(x, i32x4.mul(x, splat32(NESTERS + 8)));
    v128.store(row, v128.bitselect(reverseBits(x), v128.load(row), lanes));
  }
}

@inline function timesOdd(x: v128, bits: v128): v128 {
  return v128.and(i32x4.mul(x, v128.or(bits, splat32(SMALL))), splat32(SMALL + 4));
}

function latinRows(row: usize, end: usize, dimension: u64, cube: u32, places: v128, lanes: v128): void {
  for (; row < end; row += ROW, dimension++) {
    const at = SCRAMBLES + 8 * (<u32>dimension % DIMENSIONS);
    const second = i32x4.splat(load<u32>(at, 4) + <u32>(dimension / DIMENSIONS) * 0x9e3779b1);
    const bits = replicateWord(i32x4.splat(cube), splat32(at), second);
    let stratum = timesOdd(v128.xor(places, bits), i32x4.shr_u(bits, 6));
    stratum = timesOdd(i32x4.add(xorShift(stratum, 3), i32x4.shr_u(bits, 12)), i32x4.shr_u(bits, 18));
    stratum = i32x4.add(xorShift(stratum, 3), i32x4.shr_u(bits, 26));
    const words = v128.load(row);
    v128.store(row, v128.bitselect(v128.or(i32x4.shl(stratum, 26), i32x4.shr_u(words, 6)), words, lanes));
  }
}

/** Changes the words of `lanes`, which are at `block`, and among the same 64 samples as `sample`. */
function stratify(start: usize, end: usize, block: u64, samples: v128, sample: u32, high: u32, lanes: v128): void {
  const major = (high << 26) | (sample >> 6);
  const minors = v128.and(samples, splat32(SMALL + 4));
  if (mode == SOBOL) sobolRows(start, end, <u32>min<u64>(4 * block, DIMENSIONS), major, minors, lanes);
  else latinRows(start, end, 4 * block, major, minors, lanes);
}

/** The window starts at `block`, or, unless `laneBlocks` is 0, at the block there for each lane. */
export function applySampling(start: usize, end: usize, samples: v128, high: u32, block: u64, laneBlocks: usize): void {
  if (mode == ANTITHETIC) {
    const odd = i32x4.shr_s(i32x4.shl(samples, 31), 31);
    for (let row = start; row < end; row += ROW) v128.store(row, v128.xor(v128.load(row), odd));
    return;
  }
  const first = <u32>i32x4.extract_lane(samples, 0);
  if (laneBlocks == 0 && (first ^ <u32>i32x4.extract_lane(samples, 3)) >> 6 == 0) {
    stratify(start, end, block, samples, first, high, i32x4.splat(-1));
    return;
  }
  v128.store(LANE_SAMPLES, samples);
  for (let lane: u32 = 0; lane < 4; lane++) {
    const own = laneBlocks == 0 ? block : load<u64>(laneBlocks + 8 * lane);
    const only = i32x4.eq(v128.load(LANE_NUMBERS), i32x4.splat(lane));
    stratify(start, end, own, samples, load<u32>(LANE_SAMPLES + 4 * lane), high, only);
  }
}
