// Runs the emitted `simulate` once for each sample of a batch. src/compiler/device/kernel.ts has the layouts.

struct Batch {
  unsigned key0, key1, count, unused;
  unsigned long long start;
  long long fuel;
};

struct Sample : Stream {
  Batch batch;
  unsigned row;
  unsigned* status;
  double *output, *scratch;

  INLINE void fail(unsigned code) { atomicMin(status, (row << CODE_BITS) | code); }

  // Where this sample keeps the number `slot` of its outputs or of its arrays.
  INLINE unsigned long long place(unsigned slot) const { return (unsigned long long)slot * batch.count + row; }

  INLINE void simulate();
};

extern "C" __global__ void ulam_sample(const unsigned char* __restrict__ data, unsigned char* __restrict__ output,
                                       unsigned char* __restrict__ scratch, Batch batch) {
  const unsigned row = blockIdx.x * blockDim.x + threadIdx.x;
  if (row >= batch.count) return;
  const Stream stream = {(const unsigned*)data, batch.key0, batch.key1, batch.start + row, {}, {}};
  Sample sample = {stream, batch, row, (unsigned*)output, (double*)output + 1, (double*)scratch};
  sample.simulate();
}
