// JavaScript's operations, and src/math/exp.ts and log.ts operation for operation. CUDA's own exp and log
// fuse products even under --fmad=false, so they would give other bits.

#define INLINE __device__ __forceinline__

INLINE double infinity() { return __longlong_as_double(0x7ff0000000000000LL); }
INLINE double notNumber() { return __longlong_as_double(0x7ff8000000000000LL); }

// Of two equal numbers, only zeros differ, and only in the sign bit.
INLINE double minOf(double a, double b) {
  if (a == b) return __longlong_as_double(__double_as_longlong(a) | __double_as_longlong(b));
  return a < b || a != a ? a : b;
}

INLINE double maxOf(double a, double b) {
  if (a == b) return __longlong_as_double(__double_as_longlong(a) & __double_as_longlong(b));
  return a > b || a != a ? a : b;
}

// JavaScript's ToUint32.
INLINE unsigned wordOf(double x) {
  const double whole = trunc(x);
  const double rest = whole - floor(whole * 0x1p-32) * 0x1p32;
  return rest == rest ? (unsigned)rest : 0u;
}

// A load whose value is not used may have any index.
INLINE unsigned indexOf(double x, unsigned last) { return x > 0 ? (x < last ? (unsigned)x : last) : 0u; }

INLINE double powerOfTwo(int exponent) { return __hiloint2double((exponent + 1023) << 20, 0); }

constexpr double LN2_HIGH = 0.6931471803691238;
constexpr double LN2_LOW = 1.9082149292705877e-10;

INLINE double expOf(double x, const double* table) {
  if (!(x <= 710)) return x * infinity();
  if (x < -746) return 0;
  const double k = x * (128 / 0.6931471805599453) + 0x1.8p52 - 0x1.8p52;
  const double r = x - k * (LN2_HIGH / 128) - k * (LN2_LOW / 128);
  const int steps = (int)k;
  const double* row = table + 2 * (steps & 127);
  const double square = r * r;
  const double series = square * (r * (1.0 / 120) + 1.0 / 24) + (r * (1.0 / 6) + 0.5);
  const double mantissa = row[0] * (square * series + (row[1] + r)) + row[0];
  return mantissa * powerOfTwo(steps >> 8) * powerOfTwo((steps >> 7) - (steps >> 8));
}

INLINE double logOf(double x) {
  if (!(x > 0 && x < infinity())) return x == 0 ? -infinity() : x > 0 ? x : notNumber();
  const bool isTiny = x < 0x1p-1022;
  const double normal = isTiny ? x * 0x1p52 : x;
  const int word = __double2hiint(normal) + (0x3ff00000 - 0x3fe6a09e);
  const double exponent = (word >> 20) - (isTiny ? 1075 : 1023);
  const double f = __hiloint2double((word & 0xfffff) + 0x3fe6a09e, __double2loint(normal)) - 1;
  const double s = f / (2 + f);
  const double z = s * s;
  const double w = z * z;
  const double odd = w * (w * (w * (w * (2.0 / 19) + 2.0 / 15) + 2.0 / 11) + 2.0 / 7) + 2.0 / 3;
  const double even = w * (w * (w * (w * (2.0 / 21) + 2.0 / 17) + 2.0 / 13) + 2.0 / 9) + 2.0 / 5;
  const double halfSquare = 0.5 * f * f;
  const double tail = s * (halfSquare + (z * odd + w * even)) + exponent * LN2_LOW;
  return exponent * LN2_HIGH + (tail - halfSquare + f);
}
