// A group's random words, in windows of rows. The kernel defines USES_NORMALS, and IN_STEP if all lanes that draw
// are always at one row. Otherwise each lane has a cursor. Short samples get their first windows many groups at a time.

/** Words, normals and tables all stay in the first-level cache. */
#define WINDOW_SLOTS 16
#define LATER_ROW (4 * WINDOW_SLOTS)
#define ROWS (LATER_ROW + MOST_ROWS + 1)
/** A millisecond's worth, or more. */
#define REFILLS_BETWEEN_CHECKS 4096

typedef struct Stream {
  Words words[ROWS];
  Floats normals[ROWS];
  /** The block with which each lane's window starts, once it has been refilled. */
  Spread blocks;
  Words side_words[4 * TOGETHER], side_used, side_block, side_row;
  Floats side_normals;
  u64 keys[20];
  u32 first_sample, sample_high, count;
  /** The current group's first sample, counted from the start of the call. */
  u32 group;
  u32 window_start, window_end, first_rows, first_stride, next_first, firsts_end, refills;
  int has_side;
  /** The furthest lane's words before the window. */
  u64 words_before;
  /** A running mean of the words that a group takes, in 256ths. It sizes windows, and affects only speed. */
  long long usual_words;
  /** False once the thread is being ended. */
  int (*may_go_on)(void *host);
  void *host;
  Sampling sampling;
} Stream;

static void open_stream(Stream *stream, u32 key_low, u32 key_high, u64 start, u32 count) {
  for (u32 round = 0; round < 10; round++) {
    stream->keys[2 * round] = key_low + round * 0x9e3779b9;
    stream->keys[2 * round + 1] = key_high + round * 0xbb67ae85;
  }
  stream->first_sample = (u32)start;
  stream->sample_high = start >> 32;
  stream->count = count;
  stream->next_first = stream->firsts_end = stream->refills = stream->sampling.gray = 0;
  if (stream->sampling.mode == SOBOL) __builtin_memset(stream->sampling.point, 0, sizeof stream->sampling.point);
}

/** Lanes past the last sample repeat it, so no kernel needs a mask for a short group. */
INLINE Words samples_at(const Stream *stream, u32 group) {
  Words offsets = LANE_NUMBERS + group, past = (Words)(offsets >= stream->count);
  return ((offsets & ~past) | (past & (stream->count - 1))) + stream->first_sample;
}

INLINE u64 expected_words(const Stream *stream) { return (u64)(stream->usual_words + 192) >> 8; }

/** Fills `slots` slots from `row` for each of `groups` groups. */
INLINE void fill(Stream *stream, u32 row, u32 groups, u32 slots, const Spread *blocks, int needs_philox) {
  Counter counters[MOST_ROWS / 4 + 1], *next = counters;
  u32 mode = stream->sampling.mode;
  for (u32 group = 0; group < groups; group++) {
    Words samples = samples_at(stream, stream->group + group * LANES) & (mode == ANTITHETIC ? ~1u : ~0u);
    for (u32 slot = 0; slot < slots; slot++) *next++ = (Counter){{blocks->even + slot, blocks->odd + slot}, samples};
  }
  *next = next[-1];
  if (needs_philox) make_words(stream->words + row, counters, groups * slots, stream->keys, stream->sample_high);
  else __builtin_memset(stream->words + row, 0, 4 * groups * slots * sizeof(Words));
  for (u32 group = 0; group < groups && mode != RANDOM; group++, row += 4 * slots) {
    Words samples = samples_at(stream, stream->group + group * LANES);
    apply_sampling(&stream->sampling, stream->words + row, 4 * slots, samples, stream->sample_high, blocks);
  }
}

APART void make_first_windows(Stream *stream) {
  u64 words = expected_words(stream);
  u32 slots = words > LATER_ROW ? WINDOW_SLOTS : words > 0 ? (words + 3) / 4 : 1;
  u32 groups = (stream->count - stream->group + LANES - 1) / LANES;
  if (groups > WINDOW_SLOTS / slots) groups = WINDOW_SLOTS / slots;
  stream->first_stride = 4 * slots;
  stream->firsts_end = groups * stream->first_stride;
  stream->next_first = 0;
  // A sample of one or two draws does not pay for four normals.
  stream->first_rows = USES_NORMALS && words > 0 && words < 4 ? words : 4 * slots;
  fill(stream, 0, groups, slots, &(Spread){{0}, {0}}, stream->sampling.mode != SOBOL);
  if (!USES_NORMALS) return;
  if (stream->first_rows >= 4) make_normals(stream->normals, stream->words, stream->firsts_end, 1);
  else
    for (u32 row = 0; row < stream->first_rows; row++)
      make_normals(stream->normals + row, stream->words + row, stream->firsts_end - row, 4);
}

/** Returns the group's first row. `last_row` is the furthest that the group before came. */
INLINE u32 begin_group(Stream *stream, u32 group, u32 last_row) {
  if (group > 0) {
    long long words = stream->words_before + (last_row - stream->window_start);
    stream->usual_words += (256 * words - stream->usual_words) >> 2;
  }
  stream->group = group;
  if (stream->next_first == stream->firsts_end) make_first_windows(stream);
  stream->window_start = stream->next_first;
  stream->window_end = stream->window_start + stream->first_rows;
  stream->next_first += stream->first_stride;
  stream->words_before = 0;
  stream->has_side = 0;
  return stream->window_start;
}

/** Makes a window with `rows` rows, up to 64, from anywhere in each lane's next block. False if the run should stop. */
APART int make_later_window(Stream *stream, const Spread *passed, u64 furthest_block, u32 rows) {
  if (++stream->refills % REFILLS_BETWEEN_CHECKS == 0 && !stream->may_go_on(stream->host)) return 0;
  if (stream->window_start < LATER_ROW) stream->blocks = *passed;
  else stream->blocks = (Spread){stream->blocks.even + passed->even, stream->blocks.odd + passed->odd};
  u64 expected = (expected_words(stream) + 3) / 4;
  u64 wanted = expected > furthest_block ? expected - furthest_block : 1 + (furthest_block - expected) / 2;
  u32 slots = wanted > WINDOW_SLOTS ? WINDOW_SLOTS : wanted;
  if (slots < (rows + 6) / 4) slots = (rows + 6) / 4;
  slots += slots % TOGETHER;
  fill(stream, LATER_ROW, 1, slots, &stream->blocks, stream->sampling.mode != SOBOL || furthest_block + slots > DIMENSIONS / 4);
  if (USES_NORMALS) make_normals(stream->normals + LATER_ROW, stream->words + LATER_ROW, 4 * slots, 1);
  stream->window_start = LATER_ROW;
  stream->window_end = LATER_ROW + 4 * slots;
  stream->words_before = 4 * furthest_block;
  return 1;
}

#if IN_STEP
typedef u32 Cursor;

INLINE Cursor cursor_at(u32 row) { return row; }
INLINE u32 furthest(Cursor cursor) { return cursor; }
INLINE int lacks(Cursor cursor, u32 window_end, u32 rows) { return cursor + rows > window_end; }
INLINE Cursor moved_on(Cursor cursor, Real lower, Real upper) { return cursor + 1; }

INLINE Real word_at(const Stream *stream, Cursor cursor, int half) {
  return from_words(widen_words((const u32 *)(stream->words + cursor) + half * HALF));
}

INLINE Real normal_at(const Stream *stream, Cursor cursor, int half) {
  return widen_floats((const float *)(stream->normals + cursor) + half * HALF);
}

INLINE int refill(Stream *stream, Cursor *cursor, u32 rows) {
  u32 used = *cursor - stream->window_start;
  *cursor = LATER_ROW + used % 4;
  return make_later_window(stream, &(Spread){wide(used / 4), wide(used / 4)}, stream->words_before / 4 + used / 4, rows);
}
#else
/** Each lane's row, by halves. */
typedef struct { Wide lower, upper; } Cursor;

INLINE Cursor cursor_at(u32 row) { return (Cursor){wide(row), wide(row)}; }

INLINE u32 furthest(Cursor cursor) {
  Wide rows = (Wide)greater((Real)(cursor.lower | bits_of(TWO_TO_52)), (Real)(cursor.upper | bits_of(TWO_TO_52)));
  u32 most = 0;
  for (int lane = 0; lane < HALF; lane++) most = (u32)rows[lane] > most ? (u32)rows[lane] : most;
  return most;
}

INLINE int lacks(Cursor cursor, u32 window_end, u32 rows) {
  long long last = (long long)window_end - rows;
  return any((Real)(((SignedWide)cursor.lower > last) | ((SignedWide)cursor.upper > last)));
}

/** An active lane is -1. */
INLINE Cursor moved_on(Cursor cursor, Real lower, Real upper) {
  return (Cursor){cursor.lower - (Wide)lower, cursor.upper - (Wide)upper};
}

/** A waiting lane may stand just past its window, and reads the spare row there. */
INLINE Wide places_in_window(Cursor cursor, int half) {
  return (half ? cursor.upper : cursor.lower) * LANES + HALF_NUMBERS + (u64)(half * HALF);
}

INLINE Real word_at(const Stream *stream, Cursor cursor, int half) {
  Wide places = places_in_window(cursor, half);
  THROUGH_MEMORY(places);
#define WORD(lane) ((const u32 *)stream->words)[places[lane]]
  return from_words((Wide)EACH_OF_HALF(WORD));
}

INLINE Real normal_at(const Stream *stream, Cursor cursor, int half) {
  Wide places = places_in_window(cursor, half);
  THROUGH_MEMORY(places);
#define NORMAL(lane) ((const float *)stream->normals)[places[lane]]
  float __attribute__((vector_size(4 * HALF))) normals = EACH_OF_HALF(NORMAL);
  return widen_floats((const float *)&normals);
}

APART int refill_apart(Stream *stream, const Cursor *used, u32 rows) {
  Words blocks;
  for (int lane = 0; lane < HALF; lane++) {
    blocks[lane] = used->lower[lane] / 4;
    blocks[HALF + lane] = used->upper[lane] / 4;
  }
  Spread passed = spread(blocks);
  // The furthest lanes of two windows may differ, so this may overstate. That only makes words that are replaced.
  return make_later_window(stream, &passed, stream->words_before / 4 + furthest(*used) / 4, rows);
}

INLINE int refill(Stream *stream, Cursor *cursor, u32 rows) {
  Cursor used = {cursor->lower - stream->window_start, cursor->upper - stream->window_start};
  *cursor = (Cursor){LATER_ROW + (used.lower & 3), LATER_ROW + (used.upper & 3)};
  return refill_apart(stream, &used, rows);
}
#endif

/** Puts each lane's next word of the side stream in `side_row`. Only the active lanes move on. */
APART void draw_side(Stream *stream, Real lower, Real upper, int is_normal) {
  Words active;
  for (int lane = 0; lane < HALF; lane++) {
    active[lane] = ((Wide)lower)[lane];
    active[HALF + lane] = ((Wide)upper)[lane];
  }
  Words used = stream->has_side ? stream->side_used : (Words){0};
  Wide stale = (Wide)((Words)(used / 4 != stream->side_block) & active);
  if (!stream->has_side || any((Real)(stale != 0))) {
    Spread blocks = spread(stream->side_block = used / 4);
    Counter counter = {{blocks.even | 1ull << 63, blocks.odd | 1ull << 63}, samples_at(stream, stream->group)};
    make_words(stream->side_words, (Counter[]){counter, counter}, 1, stream->keys, stream->sample_high);
  }
  stream->has_side = 1;
  stream->side_used = used - active;
  stream->side_row = (Words){0};
  for (u32 row = 0; row < 4; row++) stream->side_row |= stream->side_words[row] & (Words)((used & 3) == row);
  if (is_normal) make_normals(&stream->side_normals, &stream->side_row, 1, 1);
}

INLINE Real side_word(const Stream *stream, int half) {
  return from_words(widen_words((const u32 *)&stream->side_row + half * HALF));
}

INLINE Real side_normal(const Stream *stream, int half) {
  return widen_floats((const float *)&stream->side_normals + half * HALF);
}
