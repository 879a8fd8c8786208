// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011) on slots. A slot is four rows: the four words of
// one counter, for each of four lanes. Rounds run two at a time over all slots, in place: short
// dependency chains let the processor overlap slots, which is as fast as interleaving them by hand.
import { splat32 } from './lanes';

export const SLOT: u32 = 64;

const M0: u32 = 0xd2511f53;
const M1: u32 = 0xcd9e8d57;
const MULTIPLIERS = memory.data<u32>([M0, M1]);
/** Two vectors a round, each with the round's key word in every lane. */
const ROUND_KEYS = memory.data(10 * 32, 16);

export function setKey(key0: u32, key1: u32): void {
  for (let round: u32 = 0; round < 10; round++) {
    v128.store(ROUND_KEYS + round * 32, i32x4.splat(key0 + round * 0x9e3779b9));
    v128.store(ROUND_KEYS + round * 32, i32x4.splat(key1 + round * 0xbb67ae85), 16);
  }
}

/** The high words of the four products. */
@inline function mulhi(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(i64x2.extmul_low_i32x4_u(a, b), i64x2.extmul_high_i32x4_u(a, b), 1, 3, 5, 7);
}

@inline function mix(high: v128, other: v128, key: usize): v128 {
  return v128.xor(high, v128.xor(other, v128.load(key)));
}

/** Applies the rounds from `firstRound` up to `endRound`, both even, to the slots from `start` up to `end`. */
export function runRounds(start: usize, end: usize, firstRound: u32, endRound: u32 = 10): void {
  const m0 = splat32(MULTIPLIERS);
  const m1 = splat32(MULTIPLIERS + 4);
  for (let keys = ROUND_KEYS + firstRound * 32; keys < ROUND_KEYS + endRound * 32; keys += 64) {
    for (let slot = start; slot < end; slot += SLOT) {
      const a = v128.load(slot);
      const c = v128.load(slot, 32);
      const nextA = mix(mulhi(c, m1), v128.load(slot, 16), keys);
      const nextC = mix(mulhi(a, m0), v128.load(slot, 48), keys + 16);
      v128.store(slot, mix(mulhi(nextC, m1), i32x4.mul(c, m1), keys + 32));
      v128.store(slot, i32x4.mul(nextC, m1), 16);
      v128.store(slot, mix(mulhi(nextA, m0), i32x4.mul(a, m0), keys + 48), 32);
      v128.store(slot, i32x4.mul(nextA, m0), 48);
    }
  }
}

/** The last two rounds, for the first two words alone. They take half the products. */
export function finishTwoWords(start: usize, end: usize): void {
  const m0 = splat32(MULTIPLIERS);
  const m1 = splat32(MULTIPLIERS + 4);
  const keys = ROUND_KEYS + 8 * 32;
  for (let slot = start; slot < end; slot += SLOT) {
    const nextC = mix(mulhi(v128.load(slot), m0), v128.load(slot, 48), keys + 16);
    v128.store(slot, mix(mulhi(nextC, m1), i32x4.mul(v128.load(slot, 32), m1), keys + 32));
    v128.store(slot, i32x4.mul(nextC, m1), 16);
  }
}

/**
 * Writes the state after two rounds of the counters (j, sample), for `blocks` values of j from
 * `firstBlock`. Those rounds' products depend on j alone or on the sample alone, so they are shared.
 * The high word of j must not change within the call.
 */
@inline export function startSlots(out: usize, samplesLow: v128, sampleHigh: u32, firstBlock: u64, blocks: u32): void {
  const m0 = splat32(MULTIPLIERS);
  const m1 = splat32(MULTIPLIERS + 4);
  const a = mix(mulhi(samplesLow, m1), i32x4.splat(<u32>(firstBlock >> 32)), ROUND_KEYS);
  const partOfA = v128.xor(i32x4.mul(samplesLow, m1), v128.load(ROUND_KEYS, 32));
  const partOfC = v128.xor(mulhi(a, m0), v128.load(ROUND_KEYS, 48));
  const d = i32x4.mul(a, m0);
  const keyedHigh = sampleHigh ^ load<u32>(ROUND_KEYS, 16);
  let first = <u64>(<u32>firstBlock) * M0;
  for (const end = out + blocks * SLOT; out < end; out += SLOT) {
    const second = <u64>(<u32>(first >> 32) ^ keyedHigh) * M1;
    v128.store(out, v128.xor(partOfA, i32x4.splat(<u32>(second >> 32))));
    v128.store(out, i32x4.splat(<u32>second), 16);
    v128.store(out, v128.xor(partOfC, i32x4.splat(<u32>first)), 32);
    v128.store(out, d, 48);
    first += M0;
  }
}

/** As `startSlots` for j = 0, on slots whose first row holds the low words of their samples. */
export function startFirstSlots(start: usize, end: usize, sampleHigh: u32): void {
  const m0 = splat32(MULTIPLIERS);
  const m1 = splat32(MULTIPLIERS + 4);
  const second = <u64>(sampleHigh ^ load<u32>(ROUND_KEYS, 16)) * M1;
  const b = i32x4.splat(<u32>second);
  const firstKey = v128.load(ROUND_KEYS);
  const keyOfA = v128.xor(v128.load(ROUND_KEYS, 32), i32x4.splat(<u32>(second >> 32)));
  const keyOfC = v128.load(ROUND_KEYS, 48);
  for (let slot = start; slot < end; slot += SLOT) {
    const samples = v128.load(slot);
    const a = v128.xor(mulhi(samples, m1), firstKey);
    v128.store(slot, v128.xor(i32x4.mul(samples, m1), keyOfA));
    v128.store(slot, b, 16);
    v128.store(slot, v128.xor(mulhi(a, m0), keyOfC), 32);
    v128.store(slot, i32x4.mul(a, m0), 48);
  }
}

/** Writes `blocks` slots of counters before any round. `firstBlocks` points to each lane's first j. */
export function writeCounters(out: usize, samplesLow: v128, sampleHigh: u32, firstBlocks: usize, blocks: u32): void {
  let lower = v128.load(firstBlocks);
  let upper = v128.load(firstBlocks, 16);
  const one = i64x2.splat(1);
  for (const end = out + blocks * SLOT; out < end; out += SLOT) {
    v128.store(out, v128.shuffle<u32>(lower, upper, 0, 2, 4, 6));
    v128.store(out, v128.shuffle<u32>(lower, upper, 1, 3, 5, 7), 16);
    v128.store(out, samplesLow, 32);
    v128.store(out, i32x4.splat(sampleHigh), 48);
    lower = i64x2.add(lower, one);
    upper = i64x2.add(upper, one);
  }
}
