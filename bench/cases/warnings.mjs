// What checking an error bar adds to the statistics. An engine without `ciMean` makes no check.
import { createRng, defaultEngine } from 'ulam';
import { MANY_ROUNDS, bestTimes, formatSeconds, timed } from '../measure.mjs';

export const needsPython = false;

const unchecked = defaultEngine.select(...defaultEngine.names.filter((name) => name !== 'ciMean'));

function costFor(sigma) {
  const rng = createRng(1);
  const values = Float64Array.from({ length: 1e6 }, () => rng.lognormal(0, sigma));
  const engines = [defaultEngine, unchecked].map((engine) =>
    timed(() => engine.compute(values).metrics.mean),
  );
  return bestTimes(engines, MANY_ROUNDS).then((times) => ({
    figure: 100 * (times[0] / times[1] - 1),
    detail: times.map(formatSeconds).join(' against '),
  }));
}

export default [
  { name: 'Checking the error bar of 1e6 samples', unit: '%', atMost: 5, measure: () => costFor(0.5) },
  { name: 'The same where a heavy tail is fitted', unit: '%', measure: () => costFor(3) },
];
