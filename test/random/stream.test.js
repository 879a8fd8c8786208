import fc from 'fast-check';
import { SeedSequence, createRng, defineSimulation, normalQuantile } from 'ulam';
import { describe, expect, test } from 'vitest';
import { normalFromWord } from '../../src/random/normal.js';
import { philox } from '../../src/random/philox.js';
import { expectFit, expectShare, expectWithinErrors, reference } from '../support/numbers.js';

const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });

function philoxWords(counter, key) {
  const out = new Uint32Array(4);
  philox(out, key, ...counter);
  return [...out];
}

/** The paper's definition in exact integers. */
function slowPhilox(counter, key) {
  let [a, b, c, d] = counter.map(BigInt);
  for (let round = 0n; round < 10n; round++) {
    const [p, q] = [a * 0xd2511f53n, c * 0xcd9e8d57n];
    const keys = [BigInt(key[0]) + round * 0x9e3779b9n, BigInt(key[1]) + round * 0xbb67ae85n];
    [a, b, c, d] = [(q >> 32n) ^ b ^ keys[0], q, (p >> 32n) ^ d ^ keys[1], p].map((x) =>
      BigInt.asUintN(32, x),
    );
  }
  return [a, b, c, d].map(Number);
}

function correlation(xs, ys) {
  return (12 * xs.reduce((sum, x, i) => sum + (x - 0.5) * (ys[i] - 0.5), 0)) / xs.length;
}

describe('Philox', () => {
  test.for(reference('philox').cases)('gives the known answer for $counter', ({ counter, key, expected }) => {
    expect(philoxWords(counter, key)).toEqual(expected);
    expect(slowPhilox(counter, key)).toEqual(expected);
  });

  test('agrees with exact arithmetic on any counter and key', () => {
    fc.assert(
      fc.property(fc.tuple(word, word, word, word), fc.tuple(word, word), (counter, key) => {
        expect(philoxWords(counter, key)).toEqual(slowPhilox(counter, key));
      }),
      { numRuns: 1000 },
    );
  });

  test.for([0, 5, 2 ** 32 + 7, 2 ** 53 - 1])(
    'sample %d reads the counters (j, 0, i low, i high)',
    (index) => {
      const key = [...new SeedSequence(42).spawn(1)[0].generateState(2)];
      const expected = [0, 1, 2].flatMap((j) =>
        slowPhilox([j, 0, index % 2 ** 32, Math.floor(index / 2 ** 32)], key),
      );
      const rng = createRng(42, index);
      expect(expected.map(() => rng.uint32())).toEqual(expected);
    },
  );
});

describe('SeedSequence', () => {
  function expectTree(sequence, { spawnKey, state, children = [] }) {
    expect(sequence.spawnKey).toEqual(spawnKey);
    expect([...sequence.generateState(8)]).toEqual(state);
    sequence.spawn(children.length).forEach((child, i) => expectTree(child, children[i]));
  }

  test.for(reference('seed-sequence').cases)('matches NumPy for entropy $entropy', (expected) => {
    const entropy = Array.isArray(expected.entropy) ? expected.entropy.map(BigInt) : BigInt(expected.entropy);
    const root = new SeedSequence(entropy, { spawnKey: expected.spawnKey });
    expectTree(root, expected);
    root.spawn(2).forEach((child, i) => expectTree(child, expected.nextChildren[i]));
    for (const byKey of expected.byKey)
      expectTree(new SeedSequence(entropy, { spawnKey: byKey.spawnKey }), byKey);
  });
});

describe('seeds', () => {
  const words = defineSimulation({ sample: (rng) => rng.uint32() });
  const first = async (options) => (await words.run(1, options)).results[0];
  const child = (k) => createRng({ entropy: '7', spawnKey: [k] }).uint32();

  test('that differ only in high bits give different streams, and 0 is ordinary', () => {
    const seeds = [0, 1, 1 + 2 ** 32, 1 + 2 ** 40, 2n ** 64n + 1n];
    expect(new Set(seeds.map((seed) => createRng(seed).random64())).size).toBe(seeds.length);
    expect(createRng(0).uint32()).toBe(createRng(0n).uint32());
  });

  test.for([1.5, NaN, -1, 2 ** 53, -1n, '42', null, [1]])('refuse %s', async (seed) => {
    expect(() => words.setSeed(seed)).toThrow(/seed must be an integer from 0/);
    await expect(words.run(1, { seed })).rejects.toThrow(/seed must be an integer from 0/);
  });

  test('run k uses child k; a seed option and a refused run leave the count alone', async () => {
    words.setSeed(7);
    expect(await first()).toBe(child(0));
    expect(await first({ seed: 7 })).toBe(child(0));
    await expect(words.run(0)).rejects.toThrow(RangeError);
    expect(await Promise.all([first(), first()])).toEqual([child(1), child(2)]);
  });

  test('from the system are recorded, and repeat the run after a trip through JSON', async () => {
    const { results, metadata } = await words.setSeed().run(3);
    expect((await words.run(3, { seed: JSON.parse(JSON.stringify(metadata.seed)) })).results).toEqual(
      results,
    );
    expect((await words.setSeed().run(3)).results).not.toEqual(results);
  });

  test.for([
    ['seeds 0 to 9,999', (i) => createRng(i).random()],
    ['neighbouring samples', (i) => createRng(1, i).random()],
  ])('first draws of %s are uniform and uncorrelated', ([, draw]) => {
    const draws = Array.from({ length: 10_000 }, (_, i) => draw(i));
    const counts = Array(50).fill(0);
    for (const u of draws) counts[Math.floor(50 * u)]++;
    expectFit(counts, Array(50).fill(1 / 50));
    expectWithinErrors(correlation(draws.slice(1), draws), 0, 1 / 100);
  });
});

describe('draws', () => {
  test('random, uniform and random64 are the documented functions of the words', () => {
    const [words, rng] = [createRng(3), createRng(3)];
    expect(rng.random()).toBe((words.uint32() + 0.5) / 2 ** 32);
    expect(rng.uniform(2, 6)).toBe(2 + (4 * (words.uint32() + 0.5)) / 2 ** 32);
    expect(rng.random64()).toBe((words.uint32() * 2 ** 20 + (words.uint32() >>> 12) + 0.5) / 2 ** 52);
    expect(rng.normal(1, 2)).toBe(1 + 2 * normalFromWord(words.uint32()));
    expect(rng.normal64()).toBe(normalQuantile(words.random64()));
  });

  test('normal is the inverse CDF within 3e-7, and exactly odd, from the centre to the last word', () => {
    const octaves = Array.from({ length: 31 * 640 }, (_, i) => Math.floor(2 ** (i / 640)));
    let worst = 0;
    for (const w of [0, 2 ** 31 - 1, ...octaves]) {
      const exact = normalQuantile((w + 0.5) / 2 ** 32);
      worst = Math.max(worst, Math.abs(normalFromWord(w) - exact) / Math.max(1, -exact));
      if (normalFromWord(~w >>> 0) !== -normalFromWord(w)) expect.fail(`not odd at ${w}`);
    }
    expect(worst).toBeLessThan(3e-7);
    expect(normalFromWord(0)).toBeLessThan(-6.3);
  });

  test('integer is half-open and even', () => {
    const [rng, counts] = [createRng(4), Array(6).fill(0)];
    for (let i = 0; i < 60_000; i++) counts[rng.integer(-2, 4) + 2]++;
    expectFit(counts, Array(6).fill(1 / 6));
  });

  test('integer has no bias where a modulus or a product would, and takes one main word', () => {
    const [rng, words] = [createRng(5), createRng(5)];
    const draws = Array.from({ length: 30_000 }, () => rng.integer(0, 3 * 2 ** 30));
    expectShare(draws.filter((x) => x < 2 ** 30).length, draws.length, 1 / 3);
    expectShare(draws.filter((x) => x % 3 === 0).length, draws.length, 1 / 3);
    draws.forEach(() => words.uint32());
    expect(rng.uint32()).toBe(words.uint32());
  });

  test.for([
    ['integer', 3, 3],
    ['integer', 0.5, 3],
    ['integer', 0, 2 ** 53],
    ['integer', 6, undefined],
    ['uniform', 2, 1],
    ['uniform', '0', 1],
    ['normal', 0, -1],
    ['normal64', NaN, 1],
  ])('%s(%s, %s) is refused', ([method, ...args]) => {
    expect(() => createRng(1)[method](...args)).toThrow(`rng.${method} needs`);
  });
});
