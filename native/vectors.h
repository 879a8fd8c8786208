// A group of samples is one vector of 32-bit words, or two halves of doubles. This file has all that differs between
// instruction sets. A boolean is a lane of all ones or all zeros.
#if defined(__AVX512F__)
#include <immintrin.h>
#define HALF 8
#define X86(name) _mm512_##name
typedef __m512i Raw;
#elif defined(__AVX2__)
#include <immintrin.h>
#define HALF 4
#define X86(name) _mm256_##name
typedef __m256i Raw;
#elif defined(__aarch64__)
#include <arm_neon.h>
#define HALF 2
#else
#error "Native kernels need AVX2 or NEON."
#endif

#define LANES (2 * HALF)
#define INLINE static inline __attribute__((always_inline))
#define APART static __attribute__((noinline, unused))
#define RARELY(test) __builtin_expect(!!(test), 0)
#define VECTOR __attribute__((vector_size(8 * HALF)))

typedef unsigned int u32;
typedef unsigned long long u64;
typedef double Real VECTOR;
typedef u64 Wide VECTOR;
typedef long long SignedWide VECTOR;
typedef float Floats VECTOR;
typedef u32 Words VECTOR;
typedef int SignedWords VECTOR;

#if HALF == 8
#define LANE_NUMBERS ((Words){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
#define HALF_NUMBERS ((Wide){0, 1, 2, 3, 4, 5, 6, 7})
#elif HALF == 4
#define LANE_NUMBERS ((Words){0, 1, 2, 3, 4, 5, 6, 7})
#define HALF_NUMBERS ((Wide){0, 1, 2, 3})
#else
#define LANE_NUMBERS ((Words){0, 1, 2, 3})
#define HALF_NUMBERS ((Wide){0, 1})
#endif

#define LOW_WORD 0xffffffffull

INLINE u64 bits_of(double x) { u64 bits; __builtin_memcpy(&bits, &x, 8); return bits; }
INLINE Wide wide(u64 x) { return (Wide){0} + x; }
INLINE Real splat(double x) { return (Real)wide(bits_of(x)); }
INLINE Real load(const double *at) { Real x; __builtin_memcpy(&x, at, sizeof x); return x; }
INLINE void store(double *at, Real x) { __builtin_memcpy(at, &x, sizeof x); }

INLINE Real both(Real a, Real b) { return (Real)((Wide)a & (Wide)b); }
INLINE Real either(Real a, Real b) { return (Real)((Wide)a | (Wide)b); }
INLINE Real unless(Real a, Real b) { return (Real)((Wide)a & ~(Wide)b); }
INLINE Real opposite(Real a) { return (Real)~(Wide)a; }
INLINE Real choose(Real a, Real b, Real mask) { return either(both(a, mask), unless(b, mask)); }

#ifdef X86
INLINE Real square_root(Real x) { return X86(sqrt_pd)(x); }
/** These give `a` if the two are equal or either is NaN. */
INLINE Real lesser(Real a, Real b) { return X86(min_pd)(b, a); }
INLINE Real greater(Real a, Real b) { return X86(max_pd)(b, a); }
/** The products of the low words. */
INLINE Wide multiply_words(Wide a, Wide b) { return (Wide)X86(mul_epu32)((Raw)a, (Raw)b); }
/** These interleave within each 16 bytes. */
INLINE Floats zip_low(Floats a, Floats b) { return X86(unpacklo_ps)(a, b); }
INLINE Floats zip_high(Floats a, Floats b) { return X86(unpackhi_ps)(a, b); }
INLINE Real zip_low_pairs(Floats a, Floats b) { return X86(unpacklo_pd)((Real)a, (Real)b); }
INLINE Real zip_high_pairs(Floats a, Floats b) { return X86(unpackhi_pd)((Real)a, (Real)b); }
#define QUAD(table, offset) _mm_loadu_ps((const float *)((const char *)(table) + (offset)))
#endif

#if HALF == 8
INLINE int any(Real mask) { return _mm512_test_epi64_mask((Raw)mask, (Raw)mask) != 0; }
#define ROUND(x, mode) _mm512_roundscale_pd(x, mode)
INLINE Real widen_floats(const float *at) { return _mm512_cvtps_pd(_mm256_loadu_ps(at)); }
INLINE Wide widen_words(const u32 *at) { return (Wide)_mm512_cvtepu32_epi64(_mm256_loadu_si256((const void *)at)); }
INLINE Real to_single(Real x) { return _mm512_cvtps_pd(_mm512_cvtpd_ps(x)); }
/** The table's 16 bytes at every `step`th offset. */
INLINE Floats load_quads(const void *table, const u32 *offsets, int step) {
  Floats quads = _mm512_broadcast_f32x4(QUAD(table, offsets[0]));
  quads = _mm512_mask_broadcast_f32x4(quads, 0x00f0, QUAD(table, offsets[step]));
  quads = _mm512_mask_broadcast_f32x4(quads, 0x0f00, QUAD(table, offsets[2 * step]));
  return _mm512_mask_broadcast_f32x4(quads, 0xf000, QUAD(table, offsets[3 * step]));
}
#elif HALF == 4
INLINE int any(Real mask) { return _mm256_movemask_pd(mask) != 0; }
#define ROUND(x, mode) _mm256_round_pd(x, mode)
INLINE Real widen_floats(const float *at) { return _mm256_cvtps_pd(_mm_loadu_ps(at)); }
INLINE Wide widen_words(const u32 *at) { return (Wide)_mm256_cvtepu32_epi64(_mm_loadu_si128((const void *)at)); }
INLINE Real to_single(Real x) { return _mm256_cvtps_pd(_mm256_cvtpd_ps(x)); }
INLINE Floats load_quads(const void *table, const u32 *offsets, int step) {
  return _mm256_insertf128_ps(_mm256_castps128_ps256(QUAD(table, offsets[0])), QUAD(table, offsets[step]), 1);
}
#endif

#ifdef X86
INLINE Real round_down(Real x) { return ROUND(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC); }
INLINE Real round_up(Real x) { return ROUND(x, _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC); }
INLINE Real round_in(Real x) { return ROUND(x, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC); }
#else
INLINE int any(Real mask) { return vmaxvq_u32((uint32x4_t)mask) != 0; }
INLINE Real square_root(Real x) { return (Real)vsqrtq_f64((float64x2_t)x); }
INLINE Real lesser(Real a, Real b) { return choose(b, a, (Real)(b < a)); }
INLINE Real greater(Real a, Real b) { return choose(b, a, (Real)(a < b)); }
INLINE Wide multiply_words(Wide a, Wide b) { return (Wide)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b)); }
INLINE Floats zip_low(Floats a, Floats b) { return (Floats)vzip1q_f32((float32x4_t)a, (float32x4_t)b); }
INLINE Floats zip_high(Floats a, Floats b) { return (Floats)vzip2q_f32((float32x4_t)a, (float32x4_t)b); }
INLINE Real zip_low_pairs(Floats a, Floats b) { return (Real)vzip1q_f64((float64x2_t)a, (float64x2_t)b); }
INLINE Real zip_high_pairs(Floats a, Floats b) { return (Real)vzip2q_f64((float64x2_t)a, (float64x2_t)b); }
INLINE Real round_down(Real x) { return (Real)vrndmq_f64((float64x2_t)x); }
INLINE Real round_up(Real x) { return (Real)vrndpq_f64((float64x2_t)x); }
INLINE Real round_in(Real x) { return (Real)vrndq_f64((float64x2_t)x); }
INLINE Real widen_floats(const float *at) { return (Real)vcvt_f64_f32(vld1_f32(at)); }
INLINE Wide widen_words(const u32 *at) { return (Wide)vmovl_u32(vld1_u32(at)); }
INLINE Real to_single(Real x) { return (Real)vcvt_f64_f32(vcvt_f32_f64((float64x2_t)x)); }
INLINE Floats load_quads(const void *table, const u32 *offsets, int step) {
  return (Floats)vld1q_f32((const float *)((const char *)table + offsets[0]));
}
#endif

/** Makes the compiler read an array's elements from memory, which is quicker than taking them out of a vector. */
#define THROUGH_MEMORY(array) __asm__("" : "+m"(array))

#if HALF == 8
#define EACH_OF_HALF(each) {each(0), each(1), each(2), each(3), each(4), each(5), each(6), each(7)}
#elif HALF == 4
#define EACH_OF_HALF(each) {each(0), each(1), each(2), each(3)}
#else
#define EACH_OF_HALF(each) {each(0), each(1)}
#endif

// On most processors, the gather and scatter instructions are no faster than these.
INLINE Real gather(const double *table, Wide places) {
  THROUGH_MEMORY(places);
#define ELEMENT(lane) table[places[lane]]
  return (Real)EACH_OF_HALF(ELEMENT);
#undef ELEMENT
}

INLINE void scatter(double *table, Wide places, Real values) {
  THROUGH_MEMORY(places);
  THROUGH_MEMORY(values);
#pragma GCC unroll 8
  for (int lane = 0; lane < HALF; lane++) table[places[lane]] = values[lane];
}
