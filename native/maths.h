// The operators of src/compiler/ir/program.ts that C lacks. Each has the bits of its WebAssembly form.
#define TWO_TO_32 0x1p32
#define TWO_TO_52 0x1p52
#define INFINITE __builtin_inf()

INLINE Real absolute(Real x) { return (Real)((Wide)x & ~0ull >> 1); }

/** JavaScript's: NaN wins, and -0 is below 0. */
INLINE Real minimum(Real a, Real b) { return either(lesser(a, b), lesser(b, a)); }
INLINE Real maximum(Real a, Real b) { return -minimum(-a, -b); }

INLINE Real power_of_two(Real exponent) { return (Real)((Wide)(exponent + (TWO_TO_52 + 1023)) << 52); }

INLINE Real from_words(Wide words) { return (Real)(words | bits_of(TWO_TO_52)) - TWO_TO_52; }

/** JavaScript's ToInt32, in the low word of each lane. The maximum turns NaN into 0. */
INLINE Wide to_int32(Real x) {
  Real whole = round_in(x);
  return (Wide)greater(splat(TWO_TO_52), whole - round_down(whole * (1 / TWO_TO_32)) * TWO_TO_32 + TWO_TO_52);
}

INLINE Real from_int32(Wide words) { return from_words((words & LOW_WORD) ^ 0x80000000) - TWO_TO_32 / 2; }

/** An index into a table, clamped because waiting lanes hold any number. */
INLINE u64 place_of(Real index, u64 last) {
  u64 place = bits_of(index[0] + TWO_TO_52) & LOW_WORD;
  return place < last ? place : last;
}

INLINE Wide places_of(Real index, u64 last) {
  Real place = (Real)(((Wide)(index + TWO_TO_52) & LOW_WORD) | bits_of(TWO_TO_52));
  return (Wide)lesser(place, (Real)wide(bits_of(TWO_TO_52) | last)) & LOW_WORD;
}

APART Real exp_far_out(Real x, Real rounded, Real mantissa) {
  SignedWords exponent = (SignedWords)rounded >> 7, half = exponent >> 1;
  Real result = mantissa * (Real)(((Wide)half + 1023) << 52) * (Real)(((Wide)(exponent - half) + 1023) << 52);
  return unless(choose(splat(INFINITE), result, (Real)(x > 710)), (Real)(x < -746));
}

/** src/math/exp.ts, operation for operation. */
INLINE Real exponential(Real x) {
  Real rounded = x * (128 / 0.6931471805599453) + 0x1.8p52;
  Real k = rounded - 0x1.8p52;
  Real r = x - k * (0.6931471803691238 / 128) - k * (1.9082149292705877e-10 / 128);
  Wide offsets = ((Wide)rounded & 127) << 4;
  THROUGH_MEMORY(offsets);
  Floats even = load_quads(EXP_TABLE, (u32 *)&offsets, 4), odd = load_quads(EXP_TABLE, (u32 *)&offsets + 2, 4);
  Real power = zip_low_pairs(even, odd), square = r * r;
  Real series = square * (r * (1.0 / 120) + 1.0 / 24) + (r * (1.0 / 6) + 1.0 / 2);
  Real mantissa = power * (square * series + (zip_high_pairs(even, odd) + r)) + power;
  if (RARELY(any(opposite((Real)(absolute(x) <= 707))))) return exp_far_out(x, rounded, mantissa);
  return (Real)((Wide)mantissa + ((Wide)rounded >> 7 << 52));
}

INLINE Real log_of_normal(Real x, Real bias) {
  Wide bits = (Wide)x + 0x00095f6200000000;
  Real exponent = (Real)(bits >> 52 | bits_of(TWO_TO_52)) - bias;
  Real f = (Real)((bits & 0x000fffffffffffff) + 0x3fe6a09e00000000) - 1;
  Real s = f / (2 + f), z = s * s, w = z * z;
  Real odd = w * (w * (w * (w * (2.0 / 19) + 2.0 / 15) + 2.0 / 11) + 2.0 / 7) + 2.0 / 3;
  Real even = w * (w * (w * (w * (2.0 / 21) + 2.0 / 17) + 2.0 / 13) + 2.0 / 9) + 2.0 / 5;
  Real half_square = 0.5 * f * f;
  Real small = s * (half_square + (z * odd + w * even)) + exponent * 1.9082149292705877e-10;
  return exponent * 0.6931471803691238 + (small - half_square + f);
}

APART Real log_far_out(Real x) {
  Real tiny = (Real)(x < 0x1p-1022);
  Real result = log_of_normal(choose(x * TWO_TO_52, x, tiny), TWO_TO_52 + 1023 + both(splat(52), tiny));
  result = choose(splat(-INFINITE), choose(x, result, (Real)(x == INFINITE)), (Real)(x == 0));
  return choose(result, splat(__builtin_nan("")), (Real)(x >= 0));
}

/** src/math/log.ts, operation for operation. */
INLINE Real logarithm(Real x) {
  if (RARELY(any(opposite((Real)((x < INFINITE) & (x >= 0x1p-1022)))))) return log_far_out(x);
  return log_of_normal(x, splat(TWO_TO_52 + 1023));
}

// For a kernel with so many of them that it would be slow to build.
APART Real exponential_apart(Real x) { return exponential(x); }
APART Real logarithm_apart(Real x) { return logarithm(x); }
