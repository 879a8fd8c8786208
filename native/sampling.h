// The sampling modes of src/random/scramble.ts. They change a window's words after Philox.
enum { RANDOM, ANTITHETIC, SOBOL, LATIN_HYPERCUBE };

#define DIMENSIONS 1024

typedef struct {
  u32 mode;
  const u32 *scrambles, *directions;
  /** Every coordinate of the Sobol point whose Gray code is `gray`. All replicates share it. */
  u32 gray;
  Words point[DIMENSIONS / LANES];
} Sampling;

INLINE Words replicate_word(Words replicates, u32 first, u32 second) {
  Words x = (replicates ^ first) * 0x9e3779b1;
  x = ((x ^ x >> 16) + second) * 0x85ebca6b;
  x = (x ^ x >> 13) * 0xc2b2ae35;
  return x ^ x >> 16;
}

INLINE Words reverse_bits(Words x) {
  x = (x >> 1 & 0x55555555) | (x & 0x55555555) << 1;
  x = (x >> 2 & 0x33333333) | (x & 0x33333333) << 2;
  x = (x >> 4 & 0x0f0f0f0f) | (x & 0x0f0f0f0f) << 4;
  x = (x >> 8 & 0x00ff00ff) | (x & 0x00ff00ff) << 8;
  return x >> 16 | x << 16;
}

static void sobol_rows(Sampling *sampling, Words *rows, u32 count, u64 dimension, u32 point, Words replicates, Words lanes) {
  u32 gray = point ^ point >> 1;
  for (u32 change = sampling->gray ^ gray; change; change &= change - 1) {
    const u32 *row = sampling->directions + DIMENSIONS * __builtin_ctz(change);
    for (int i = 0; i < DIMENSIONS / LANES; i++) sampling->point[i] ^= (Words)load((const double *)(row + i * LANES));
  }
  sampling->gray = gray;
  for (u32 row = 0; row < count && dimension < DIMENSIONS; row++, dimension++) {
    u32 first = sampling->scrambles[2 * dimension], second = sampling->scrambles[2 * dimension + 1];
    u32 digits = ((const u32 *)sampling->point)[dimension];
    Words x = replicate_word(replicates, first, second) + (digits ^ digits * 0x3d20adea);
    x *= replicate_word(replicates, second, first) | 1;
    x ^= x * 0x05526c56;
    x ^= x * 0x53a22864;
    rows[row] = (reverse_bits(x) & lanes) | (rows[row] & ~lanes);
  }
}

static void latin_rows(const Sampling *sampling, Words *rows, u32 count, u64 dimension, u32 cube, Words places, Words lanes) {
  for (u32 row = 0; row < count; row++, dimension++) {
    const u32 *pair = sampling->scrambles + 2 * (dimension % DIMENSIONS);
    u32 bits = replicate_word((Words){0} + cube, pair[0], pair[1] + (u32)(dimension / DIMENSIONS) * 0x9e3779b1)[0];
    Words stratum = (places ^ bits) * (bits >> 6 | 1) & 63;
    stratum = ((stratum ^ stratum >> 3) + (bits >> 12)) * (bits >> 18 | 1) & 63;
    stratum = (stratum ^ stratum >> 3) + (bits >> 26);
    rows[row] = ((stratum << 26 | rows[row] >> 6) & lanes) | (rows[row] & ~lanes);
  }
}

/** Each lane's rows start at its own block. */
APART void apply_sampling(Sampling *sampling, Words *rows, u32 count, Words samples, u32 sample_high, const Spread *blocks) {
  if (sampling->mode == ANTITHETIC) {
    for (u32 row = 0; row < count; row++) rows[row] ^= -(samples & 1);
    return;
  }
  Words low = joined(blocks->even, blocks->odd), high = joined(blocks->even >> 32, blocks->odd >> 32);
  Words done = {0};
  // Lanes that share a block and 64 samples are changed together. Mostly that is all of them.
  for (int lane = 0; lane < LANES; lane++) {
    if (done[lane]) continue;
    Words lanes = (Words)((low == low[lane]) & (high == high[lane]) & (samples >> 6 == samples[lane] >> 6));
    u64 dimension = 4 * ((u64)high[lane] << 32 | low[lane]);
    u32 major = sample_high << 26 | samples[lane] >> 6;
    if (sampling->mode == SOBOL) sobol_rows(sampling, rows, count, dimension, major, samples & 63, lanes);
    else latin_rows(sampling, rows, count, dimension, major, samples & 63, lanes);
    done |= lanes;
  }
}
