// A multilevel error bar keeps its digits at any scale, or says why it is 0.
import { defineMultilevel } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';

const model = defineMultilevel({
  params: { scale: 1 },
  sample(rng, { scale }, { fineStep, coarseStep }) {
    const x = scale * Math.exp(rng.normal() / 2);
    return { fine: x * (1 + fineStep / 4), coarse: x * (1 + coarseStep / 4) };
  },
});
const run = (scale) => model.run({ counts: [1000, 300, 100], seed: 1, params: { scale } });

test.for([
  [1e-300, /too small/],
  [1e-158, /too small/],
  [1e-140, undefined],
  [1e140, undefined],
  [1e160, /too large/],
  [1e300, /too large/],
])('the errors at the scale %d are those at 1, times the scale', async ([scale, warning]) => {
  const [usual, scaled] = [await run(1), await run(scale)];
  for (const field of ['mean', 'stdError', 'bias', 'rmse'])
    expectClose(scaled[field] / scale, usual[field], 1e-10);
  expectClose(scaled.saving, usual.saving, 1e-10);
  expect(scaled.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

test('a lone event that never occurred is warned of', async () => {
  const event = defineMultilevel({ sample: (rng) => ({ fine: rng.random() < 1e-9 ? 1 : 0, coarse: 0 }) });
  const { warnings } = await event.run({ counts: [1000], seed: 1 });
  expect(warnings).toEqual([expect.stringContaining('never varied')]);
});
