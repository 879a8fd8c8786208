// Philox4x32-10 and the normals, on slots. A slot is four rows: the words of one counter, for each lane.

/** A number for each lane. The even and odd lanes are apart, so that a product needs no shuffle. */
typedef struct { Wide even, odd; } Spread;

typedef struct { Spread block; Words sample; } Counter;

INLINE Spread spread(Words words) { return (Spread){(Wide)words & LOW_WORD, (Wide)words >> 32}; }
INLINE Words joined(Wide even, Wide odd) { return (Words)((even & LOW_WORD) | odd << 32); }

/** Slots whose rounds overlap. There are 32 vector registers, or 16 with AVX2. */
#define TOGETHER (HALF == 4 ? 1 : 2)

/** `keys` has two words for each round. It may read and write up to TOGETHER - 1 slots past `count`. */
APART void make_words(Words *rows, const Counter *counters, u32 count, const u64 *keys, u32 sample_high) {
  for (u32 slot = 0; slot < count; slot += TOGETHER) {
    // The high word of each lane is never read.
    Wide a[2 * TOGETHER], b[2 * TOGETHER], c[2 * TOGETHER], d[2 * TOGETHER];
#pragma GCC unroll 4
    for (int i = 0; i < 2 * TOGETHER; i++) {
      const Counter *counter = counters + slot + i / 2;
      a[i] = i % 2 ? counter->block.odd : counter->block.even;
      b[i] = a[i] >> 32;
      c[i] = (Wide)counter->sample >> (i % 2 ? 32 : 0);
      d[i] = wide(sample_high);
    }
#pragma GCC unroll 10
    for (int round = 0; round < 10; round++) {
#pragma GCC unroll 4
      for (int i = 0; i < 2 * TOGETHER; i++) {
        Wide first = multiply_words(a[i], wide(0xd2511f53)), second = multiply_words(c[i], wide(0xcd9e8d57));
        a[i] = (second >> 32) ^ b[i] ^ keys[2 * round];
        c[i] = (first >> 32) ^ d[i] ^ keys[2 * round + 1];
        b[i] = second;
        d[i] = first;
      }
    }
#pragma GCC unroll 2
    for (int i = 0; i < 2 * TOGETHER; i += 2) {
      Words *out = rows + 4 * slot + 2 * i;
      out[0] = joined(a[i], a[i + 1]);
      out[1] = joined(b[i], b[i + 1]);
      out[2] = joined(c[i], c[i + 1]);
      out[3] = joined(d[i], d[i + 1]);
    }
  }
}

/** The most rows in a window. */
#define MOST_ROWS 80

/** src/random/normal.ts for every `step`th row. It takes two passes, so that the table's places come from memory. */
APART void make_normals(Floats *normals, const Words *words, u32 count, u32 step) {
  Words offsets[MOST_ROWS];
  for (u32 row = 0; row < count; row += step) {
    SignedWords word = (SignedWords)words[row];
    Words x = (Words)(__builtin_convertvector(word ^ (word >> 31), Floats) + 0.5f);
    offsets[row] = ((x >> 19) - 126 * 16) << 4;
    normals[row] = (Floats)((x & 0x7ffff) | 0x3f800000) - 1.0f;
  }
  for (u32 row = 0; row < count; row += step) {
    const u32 *at = (const u32 *)(offsets + row);
    Floats first = load_quads(NORMAL_TABLE, at, 4), second = load_quads(NORMAL_TABLE, at + 1, 4);
    Floats third = load_quads(NORMAL_TABLE, at + 2, 4), fourth = load_quads(NORMAL_TABLE, at + 3, 4);
    Floats low = zip_low(first, second), next_low = zip_low(third, fourth);
    Floats high = zip_high(first, second), next_high = zip_high(third, fourth);
    Floats t = normals[row];
    Floats z = (Floats)zip_high_pairs(high, next_high) * t + (Floats)zip_low_pairs(high, next_high);
    z = (z * t + (Floats)zip_high_pairs(low, next_low)) * t + (Floats)zip_low_pairs(low, next_low);
    normals[row] = (Floats)((Words)z ^ (words[row] & 0x80000000));
  }
}
