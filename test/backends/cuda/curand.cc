// Prints cuRAND's first words for a key and a subsequence: `curand <key low> <key high> <subsequence> <count>`.
#include <cstdio>
#include <cstdlib>

#define QUALIFIERS static inline
#include <cuda_runtime.h>
#include <curand_kernel.h>

int main(int, char** arguments) {
  const auto number = [&](int i) { return std::strtoull(arguments[i], nullptr, 10); };
  curandStatePhilox4_32_10_t state;
  curand_init(number(1) | number(2) << 32, number(3), 0, &state);
  for (unsigned i = 0; i < number(4); i++) std::printf("%u\n", curand(&state));
}
