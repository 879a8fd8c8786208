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

/** `count` is a multiple of 16. */
INLINE void find_buckets(const double *values, u32 count, Grid grid, Wide *buckets) {
  for (u32 i = 0; i < count; i += HALF) {
    Real x = load(values + i), place = lesser(splat(grid.size), greater(splat(0), (x - grid.low) * grid.scale));
    buckets[i / HALF] = ((Wide)(place + TWO_TO_52) - (Wide)(x >= grid.low) - (Wide)(x > grid.low)) & LOW_WORD;
  }
}

/** Returns how many were set aside, or -1 if that is more than `room`. */
static long long sift(const double *values, u64 count, Grid grid, u32 *table, double *near, u64 room) {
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
