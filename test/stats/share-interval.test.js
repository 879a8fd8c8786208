import { expect, test } from 'vitest';
import { shareInterval } from '../../src/stats/share-interval.ts';

// From scipy.stats.beta.ppf. The last row is past the change to Wilson's interval.
test.for([
  [1, 10, 0.95, 0.0025285785444617865, 0.4450161170281954, 1e-10],
  [3, 1e6, 0.95, 6.186725501906402e-7, 8.767247788067677e-6, 1e-10],
  [50, 100, 0.99, 0.3688614373589241, 0.6311385626410759, 1e-10],
  [997, 1000, 0.9, 0.9922647552815206, 0.9991818246017782, 1e-10],
  [2.5, 40.25, 0.95, 0.010468140390297883, 0.18573375448265647, 1e-10],
  [9e5, 3e6, 0.95, 0.2994814688290954, 0.3005189172427642, 1e-8],
  [2e6, 6e6, 0.95, 0.33295613524727663, 0.33371069226126654, 1e-3],
])('%d of %d has the interval of Clopper and Pearson', ([count, size, confidence, low, high, tolerance]) => {
  const found = shareInterval(count / size, size, confidence);
  expect(Math.abs(found[0] - low) + Math.abs(found[1] - high)).toBeLessThan(tolerance * (high - low));
});

test('with no event of one kind, the interval reaches 0 or 1 and is not empty', () => {
  // The chance of no event is (1 - p)^n.
  const reach = -Math.expm1(Math.log(0.025) / 1e12);
  const [low, high] = shareInterval(0, 1e12, 0.95);
  expect([low, high / reach]).toEqual([0, expect.closeTo(1, 8)]);
  expect(shareInterval(1, 20, 0.95)).toEqual([expect.closeTo(0.025 ** (1 / 20), 12), 1]);
});
