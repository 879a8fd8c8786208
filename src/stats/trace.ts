// How the estimate of the mean settles as samples are added.
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import { checkNumber } from '../support/check.js';
import { Estimator, criticalValue } from './estimator.js';
import { hasFewEvents } from './events.js';
import { eventsIn, withLikelySkew } from './mean-interval.js';
import { type MetricInput, NEEDS_VALUES, safeSize } from './metric-input.js';
import { shareInterval } from './share-interval.js';

/** A point of `convergenceTrace`: what the run would have reported after its first `n` samples. */
export interface TracePoint {
  /** The number of samples so far. */
  n: number;
  /** The estimate of the mean from those samples. */
  mean: number;
  /** The standard error of `mean`. */
  stdError: number;
  /** The lower end of the mean's confidence interval. */
  low: number;
  /** The upper end of that interval. */
  high: number;
}

const FIRST_COUNT = 10;

export function convergenceTrace(input: MetricInput, points: number): TracePoint[] {
  const { data, context, reduction, nulls } = input;
  checkNumber('points', points, { integer: true, min: 2, max: 10_000 });
  // Nulls keep their places, unless NaNs have been omitted too.
  const among =
    context.nanPolicy === 'omit' && data.size + (nulls?.count ?? 0) !== nulls?.among?.values.length
      ? undefined
      : nulls?.among;
  const values = among?.values ?? data.values;
  if (!values) throw new RangeError(`The convergence trace ${NEEDS_VALUES}.`);
  const size = values.length;
  const design = reduction?.design ?? { sampling: 'random' };
  const estimator = new Estimator(design);
  const first = Math.min(FIRST_COUNT, size);
  const counts = Array.from({ length: points }, (_, i) =>
    Math.round(first * exp((i / (points - 1)) * log(size / first))),
  );
  const share = Math.min(1, (context.ess ?? data.size) / data.size);
  const isProbability = eventsIn(input) !== undefined;
  let [events, trials] = [0, 0];
  return [...new Set(size > 0 ? counts : [])].map((n, i, all) => {
    const from = all[i - 1] ?? 0;
    estimator.add(
      values.subarray(from, n),
      reduction?.controls?.subarray(from, n),
      among?.tags?.subarray(from, n),
    );
    const estimate = withLikelySkew(input, estimator.estimate());
    const mean = n === size && !reduction ? data.mean : estimate.mean;
    const [stdError, df] = [estimate.stdError / Math.sqrt(share), (estimate.df + 1) * share - 1];
    const reach = df < 1 ? NaN : criticalValue(design, { ...estimate, df }, context).crit * stdError;
    if (!isProbability) return { n, mean, stdError, low: mean - reach, high: mean + reach };
    for (let i = from; i < n; i++) {
      if (among?.tags?.[i]) continue;
      events += values[i];
      trials++;
    }
    const [low, high] = hasFewEvents(events, trials)
      ? shareInterval(events / trials, (trials * safeSize(input)) / data.size, context.confidence)
      : [Math.max(0, mean - reach), Math.min(1, mean + reach)];
    return { n, mean, stdError, low, high };
  });
}
