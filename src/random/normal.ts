import { NORMAL_TABLE } from './normal-table.js';

const float = /* @__PURE__ */ new Float32Array(1);
const floatBits = /* @__PURE__ */ new Int32Array(float.buffer);
const { fround } = Math;

/**
 * The inverse normal CDF of (word + 0.5) / 2^32, within 3e-7 × max(1, |z|).
 *
 * The word is folded onto the lower half and made an f32. Its exponent and top four mantissa bits pick a
 * cubic, and the other bits are the cubic's argument. Only f32 products and sums are used, each rounded,
 * so every kernel gets the same bits.
 */
export function normalFromWord(word: number): number {
  float[0] = fround(word ^ (word >> 31)) + 0.5;
  const row = 4 * ((floatBits[0] >> 19) - 126 * 16);
  const t = (floatBits[0] & 0x7ffff) / 0x800000;
  let z = fround(fround(NORMAL_TABLE[row + 3] * t) + NORMAL_TABLE[row + 2]);
  z = fround(fround(z * t) + NORMAL_TABLE[row + 1]);
  z = fround(fround(z * t) + NORMAL_TABLE[row]);
  return z * ((word >> 31) | 1);
}
