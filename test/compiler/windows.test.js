// A kernel makes only as many random numbers as its samples have lately taken, and must cope when one takes more.
import { defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { MODES } from '../support/every-model.js';
import { expectSameBits } from '../support/numbers.js';

const sometimesLonger = defineSimulation({
  params: { usual: 1, extra: 0, limit: 0 },
  sample(rng, { usual, extra, limit }) {
    let sum = 0;
    for (let i = 0; i < usual; i++) sum += rng.normal();
    if (sum > limit) for (let i = 0; i < extra; i++) sum += rng.normal() * rng.random();
    return sum;
  },
});

test.for(MODES)('a sample that is rarely longer has the bits of the plain function: %s', async (sampling) => {
  for (const usual of [1, 2, 3, 4])
    for (const [extra, limit] of [
      [0, 0],
      [1, 3],
      [5, 1],
      [200, 3],
    ]) {
      const options = { params: { usual, extra, limit }, seed: usual, sampling, backend: 'sequential' };
      const compiled = await sometimesLonger.run(20_003, { ...options, compile: true });
      expect(compiled.metadata.kernel).toBe('wasm');
      expectSameBits(
        compiled.results,
        (await sometimesLonger.run(20_003, { ...options, compile: false })).results,
      );
    }
});
