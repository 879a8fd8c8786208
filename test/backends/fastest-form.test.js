import { expect, test } from 'vitest';
import { FastestForm } from '../../src/backends/runners/fastest-form.js';

/** The share of the samples that form 1 gets. `cost` gives a form's imagined time for a sample. */
function shareOfSecond(cost, standing = { leader: 0, trials: 0 }) {
  const [choice, counts] = [new FastestForm(standing), [0, 0]];
  for (let tile = 0; tile < 4000; tile++) {
    const form = choice.current;
    choice.record(1000, 1000 * cost(form, ++counts[form]));
  }
  return counts[1] / 4000;
}

test('the faster form gets nearly all the samples', () => {
  expect(shareOfSecond((form) => (form ? 3e-3 : 1e-3))).toBeLessThan(0.02);
  expect(shareOfSecond((form) => (form ? 1e-3 : 3e-3))).toBeGreaterThan(0.95);
});

test('a form that is slow only until the engine has optimised it still wins', () => {
  expect(shareOfSecond((form, count) => (form ? (count < 4 ? 9e-3 : 1e-3) : 2e-3))).toBeGreaterThan(0.9);
});

test('a later run starts with the winner', () => {
  const standing = { leader: 0, trials: 0 };
  shareOfSecond((form) => (form ? 1e-3 : 3e-3), standing);
  expect(new FastestForm(standing).current).toBe(1);
});
