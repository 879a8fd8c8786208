// The stats engine's hot loops, with the bits of assembly/moments.ts and buckets.ts.
typedef double Four __attribute__((vector_size(32), aligned(8)));

#define TOTAL(four) ((four[0] + four[2]) + (four[1] + four[3]))

/** `count` is a multiple of 16. If a value is not finite, so is the last of the sums. */
static void sum_leaf(const double *values, u32 count, double *out) {
  Real least = splat(INFINITE), most = -least;
  Four sum = {0};
  for (u32 i = 0; i < count; i += 16) {
#pragma GCC unroll 8
    for (u32 j = 0; j < 16; j += HALF) least = lesser(least, load(values + i + j)), most = greater(most, load(values + i + j));
#pragma GCC unroll 4
    for (u32 j = 0; j < 16; j += 4) sum += *(const Four *)(values + i + j);
  }
  double low = INFINITE, high = -INFINITE;
  for (int lane = 0; lane < HALF; lane++) {
    low = least[lane] < low ? least[lane] : low;
    high = most[lane] > high ? most[lane] : high;
  }
  // Adding 0 turns -0 into 0.
  low += 0.0, high += 0.0;
  double pivot = minimum(maximum(splat(TOTAL(sum) / count), splat(low)), splat(high))[0];
  Four first = {0}, second = {0}, third = {0}, fourth = {0};
  for (u32 i = 0; i < count; i += 4) {
    Four deviation = *(const Four *)(values + i) - pivot, square = deviation * deviation;
    first += deviation, second += square, third += square * deviation, fourth += square * square;
  }
  double sums[] = {low, high, pivot, TOTAL(first), TOTAL(second), TOTAL(third), TOTAL(fourth)};
  __builtin_memcpy(out, sums, sizeof sums);
}

typedef struct { double low, scale, size; } Grid;

#define BATCH 512

/** It takes whole vectors. */
INLINE void find_buckets(const double *values, u32 count, Grid grid, Wide *buckets) {
  for (u32 i = 0; i < count; i += HALF) {
    Real x = load(values + i), place = lesser(splat(grid.size), greater(splat(0), (x - grid.low) * grid.scale));
    buckets[i / HALF] = ((Wide)(place + TWO_TO_52) - (Wide)(x >= grid.low) - (Wide)(x > grid.low)) & LOW_WORD;
  }
}

#if HALF == 8
#define MOST_RUNS 16
enum { TIES = 1 };

/**
 * As `sift`, but with a few comparisons for each run of near buckets. All the values between two runs are counted in
 * the first bucket there, since only their number is ever read. Returns -2 if there are too many runs.
 */
static long long sift_by_runs(const double *values, u64 count, Grid grid, u32 *table, double *near, u64 room) {
  // Each run starts at an even place, and ends at the next. The ties are a run of their own.
  u32 bounds[2 * MOST_RUNS] = {TIES, TIES + 1}, used = 2;
  for (u32 bucket = TIES + 1, is_near = 0; bucket < grid.size + 3; bucket++) {
    if ((table[bucket] & 1) == is_near) continue;
    if (used == 2 * MOST_RUNS - 1) return -2;
    bounds[used++] = bucket;
    is_near ^= 1;
  }
  if (used % 2) bounds[used++] = grid.size + 3;
  const Words lows = LANE_NUMBERS * 2;
  const __mmask16 below_is_near = table[0] & 1 ? 0xffff : 0;
  u64 below[2 * MOST_RUNS] = {0}, held = 0;
  for (u64 start = 0; start < count; start += BATCH) {
    u32 length = count - start < BATCH ? count - start : BATCH, fresh = 0;
    Wide buckets[BATCH / HALF];
    Words narrow[BATCH / LANES];
    __mmask16 is_near[BATCH / LANES];
    double found[BATCH + HALF];
    find_buckets(values + start, length, grid, buckets);
    for (u32 i = 0; i < length / LANES; i++) {
      narrow[i] = (Words)_mm512_permutex2var_epi32((Raw)buckets[2 * i], (Raw)lows, (Raw)buckets[2 * i + 1]);
      is_near[i] = _mm512_testn_epi32_mask((Raw)narrow[i], (Raw)narrow[i]) & below_is_near;
    }
    for (u32 run = 0; run < used; run += 2) {
      Raw from = _mm512_set1_epi32(bounds[run]), to = _mm512_set1_epi32(bounds[run + 1]);
      u32 before = 0, through = 0;
      for (u32 i = 0; i < length / LANES; i++) {
        u32 first = _mm512_cmplt_epi32_mask((Raw)narrow[i], from), second = _mm512_cmplt_epi32_mask((Raw)narrow[i], to);
        before += __builtin_popcount(first), through += __builtin_popcount(second);
        if (run > 0) is_near[i] |= first ^ second;
      }
      below[run] += before, below[run + 1] += through;
    }
    for (u32 i = 0; i < length / HALF; i++) {
      __mmask8 chosen = ((unsigned char *)is_near)[i];
      store(found + fresh, _mm512_maskz_compress_pd(chosen, load(values + start + i * HALF)));
      fresh += __builtin_popcount(chosen);
    }
    if (held + fresh > room) return -1;
    __builtin_memcpy(near + held, found, 8 * fresh);
    held += fresh;
    store(found + fresh, splat(0));
    find_buckets(found, fresh, grid, buckets);
    for (u32 i = 0; i < fresh; i++) table[((u64 *)buckets)[i]] += 2;
  }
  if (!below_is_near) table[0] += 2 * below[0];
  table[TIES] += 2 * (below[1] - below[0]);
  for (u32 run = 2; run <= used; run += 2) {
    u64 between = (run < used ? below[run] : count) - below[run - 1];
    if (between > 0) table[bounds[run - 1]] += 2 * between;
  }
  return held;
}
#endif

/** Returns how many were set aside, or -1 if that is more than `room`. */
static long long sift(const double *values, u64 count, Grid grid, u32 *table, double *near, u64 room) {
#if HALF == 8
  long long outcome = sift_by_runs(values, count, grid, table, near, room);
  if (outcome != -2) return outcome;
#endif
  Wide buckets[BATCH / HALF];
  double found[BATCH + 1];
  u64 held = 0;
  for (u64 start = 0; start < count; start += BATCH) {
    u32 length = count - start < BATCH ? count - start : BATCH, fresh = 0;
    find_buckets(values + start, length, grid, buckets);
#pragma GCC unroll 4
    for (u32 i = 0; i < length; i++) {
      u32 *entry = table + ((u64 *)buckets)[i], before = *entry;
      *entry = before + 2;
      found[fresh] = values[start + i];
      fresh += before & 1;
    }
    if (held + fresh > room) return -1;
    __builtin_memcpy(near + held, found, 8 * fresh);
    held += fresh;
  }
  return held;
}

static void count_bins(const double *values, u64 count, Grid grid, const unsigned short *guide, const double *edges, double *counts) {
  Wide cells[BATCH / HALF];
  for (u64 start = 0; start < count; start += BATCH) {
    u32 length = count - start < BATCH ? count - start : BATCH;
    find_buckets(values + start, length, grid, cells);
    for (u32 i = 0; i < length; i++) {
      double value = values[start + i];
      u64 cell = ((u64 *)cells)[i], low = guide[cell];
      if (RARELY(!(value < edges[low + 1]) || cell == 0)) {
        if (value - value != 0) continue;
        for (u64 high = guide[cell + 1], middle; middle = (low + high) / 2, low < high;)
          if (edges[middle] < value) low = middle + 1;
          else high = middle;
      }
      counts[2 * low + (value > edges[low]) + (value >= edges[low])]++;
    }
  }
}
