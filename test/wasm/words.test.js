// The expected values come from generators that have no source, and so compute each word in JavaScript.
import fc from 'fast-check';
import { createRng, defineSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { Rng } from '../../src/random/rng.js';
import { SAMPLING_MODES } from '../../src/random/scramble.js';
import { resolveSeed } from '../../src/random/seed.js';
import { createRng as createPlainRng, streamOf } from '../../src/random/stream.js';
import { wasmProblem } from '../../src/wasm/kernels.js';
import { bufferedRng } from '../../src/wasm/words.js';
import { expectSameBits } from '../support/numbers.js';

/** Words, and from `normalsFrom` on, every other one a normal. */
const draws = (rng, length, normalsFrom = 0) =>
  Array.from({ length }, (_, i) => (i >= normalsFrom && i % 2 ? rng.normal() : rng.uint32()));

describe.for(SAMPLING_MODES)('with %s sampling', (mode) => {
  test('samples of any lengths get the same words and normals, while another generator draws too', () => {
    expect(wasmProblem()).toBeUndefined();
    const last = mode === 'random' || mode === 'antithetic' ? 2 ** 53 : 2 ** 38;
    const start = fc.constantFrom(0, 37, 2 ** 32 - 100, last - 200);
    const intruder = bufferedRng(streamOf(resolveSeed(9), 'latin-hypercube'));
    fc.assert(
      fc.property(fc.nat(), start, fc.nat(150), fc.nat(250), (seed, first, longest, normalsAt) => {
        const stream = streamOf(resolveSeed(seed), mode);
        const [lengths, rngs] = [createRng(seed), [bufferedRng(stream), new Rng(stream)]];
        for (let i = 0; i < 200; i++) {
          const length = lengths.bernoulli(0.01) ? 1500 : lengths.integer(0, longest + 1);
          const [buffered, plain] = rngs.map((rng) => {
            rng.seek(first + i);
            const head = draws(rng, length >> 1, i < normalsAt ? Infinity : 3);
            if (i % 16 === 0) draws(intruder, 300);
            return [...head, ...draws(rng, length >> 1, Infinity)];
          });
          expectSameBits(buffered, plain);
        }
      }),
      { numRuns: 25 },
    );
  });

  test('createRng gives a long sample the same draws', () => {
    expectSameBits(...[createRng, createPlainRng].map((create) => draws(create(1, 77, mode), 5000, 1100)));
  });
});

test('overlapping runs of a model that runs another in mid-sample keep their own words', async () => {
  const inner = defineSimulation({ sample: (rng) => rng.normal() + rng.normal() });
  const outer = defineSimulation({
    async sample(rng) {
      const before = draws(rng, 9).at(-1);
      await inner.run(100, { seed: 5, compile: before % 2 === 0, backend: 'sequential' });
      return before + draws(rng, 10).at(-1);
    },
  });
  await Promise.all(
    ['random', 'sobol'].map(async (sampling, seed) => {
      const { results } = await outer.run(128, { seed, sampling, backend: 'sequential' });
      const expected = results.map((_, i) => {
        const rng = createPlainRng(seed, i, sampling);
        return draws(rng, 9).at(-1) + draws(rng, 10).at(-1);
      });
      expectSameBits(results, expected);
    }),
  );
});
