// Lets a host compiler read generated CUDA C. It has only what that code may use.
#pragma once

#define __device__
#define __global__
#define __forceinline__ inline
#define __noinline__ __attribute__((noinline))

struct UlamIndex {
  unsigned x, y, z;
};
static UlamIndex blockIdx, blockDim, threadIdx;

// Threads run one at a time, each after a call to this.
extern "C" void ulam_enter_thread(unsigned block, unsigned blockSize, unsigned thread) {
  blockIdx = {block, 0, 0};
  blockDim = {blockSize, 1, 1};
  threadIdx = {thread, 0, 0};
}

#ifdef ULAM_ARCHITECTURE
extern "C" const int ulam_architecture = ULAM_ARCHITECTURE;
#endif

extern "C" {
double ceil(double) noexcept;
double fabs(double) noexcept;
double floor(double) noexcept;
double sqrt(double) noexcept;
double trunc(double) noexcept;
}

inline unsigned atomicMin(unsigned* address, unsigned value) {
  const unsigned old = *address;
  if (value < old) *address = value;
  return old;
}

inline unsigned __umulhi(unsigned a, unsigned b) { return (static_cast<unsigned long long>(a) * b) >> 32; }
inline int __ffs(int x) { return __builtin_ffs(x); }

inline unsigned __brev(unsigned x) {
  unsigned reversed = 0;
  for (int bit = 0; bit < 32; bit++) reversed |= ((x >> bit) & 1) << (31 - bit);
  return reversed;
}

inline long long __double_as_longlong(double x) { return __builtin_bit_cast(long long, x); }
inline double __longlong_as_double(long long x) { return __builtin_bit_cast(double, x); }
inline unsigned __float_as_uint(float x) { return __builtin_bit_cast(unsigned, x); }
inline float __uint_as_float(unsigned x) { return __builtin_bit_cast(float, x); }
inline int __double2hiint(double x) { return static_cast<int>(__double_as_longlong(x) >> 32); }
inline int __double2loint(double x) { return static_cast<int>(__double_as_longlong(x)); }

inline double __hiloint2double(int high, int low) {
  const unsigned long long top = static_cast<unsigned>(high);
  return __builtin_bit_cast(double, (top << 32) | static_cast<unsigned>(low));
}
