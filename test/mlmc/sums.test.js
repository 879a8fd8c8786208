import { runBlock } from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';
import { expect, test } from 'vitest';

const model = defineMultilevel({
  params: { nanBelow: 0, throwBelow: 0 },
  sample(rng, { nanBelow, throwBelow }, { fineStep, coarseStep }) {
    const [u, z] = [rng.random(), rng.normal()];
    if (u < throwBelow) throw new Error('No luck.');
    const x = u < nanBelow ? NaN : z;
    return { fine: [x * (1 + fineStep), u], coarse: [x * (1 + coarseStep), u * u] };
  },
});
const options = { counts: [1_000_500, 400_000], seed: 5 };
const numbersOf = ({ mean, stdError, levels }) =>
  JSON.stringify([mean, stdError, levels], (key, value) => (/seconds|time/i.test(key) ? undefined : value));

/** Computes large blocks, last first, and counts the samples that come back one by one. */
const countingBackend = () => ({
  name: 'counting',
  seen: 0,
  async run(job, { range, deliver, signal }) {
    const blocks = [];
    for (let start = range.start, end; start < range.end; start = end) {
      end = Math.min(range.end, (Math.floor(start / 65_536) + 1) * 65_536);
      blocks.unshift({ start, end });
    }
    for (const block of blocks) {
      signal.throwIfAborted();
      const result = await runBlock(job, block);
      if (result.columns) this.seen += block.end - block.start;
      deliver(structuredClone(result));
    }
  },
});

test('a run that keeps no samples gets only sums from its large blocks, and has the same bits', async () => {
  const backend = countingBackend();
  const summed = await model.run({ ...options, keepSamples: false, backend });
  expect(backend.seen).toBe((1_000_500 % 65_536) + (400_000 % 65_536));
  expect(numbersOf(summed)).toBe(numbersOf(await model.run({ ...options, keepSamples: true })));
});

test.each([
  ['fail', { throwBelow: 4e-6 }],
  ['are not finite', { nanBelow: 4e-6 }],
])('so it has where a few samples %s', async (_, params) => {
  const kept = await model.run({ ...options, params, keepSamples: true });
  expect(kept.levels[0].failed).toBeGreaterThan(0);
  for (const backend of [countingBackend(), 'thread'])
    expect(numbersOf(await model.run({ ...options, params, keepSamples: false, backend }))).toBe(
      numbersOf(kept),
    );
});
