// A law on a list of values.
import { log } from '../../math/log.js';
import { scoreOf } from '../inverse.js';
import type { Law } from './law.js';
import { bisectWhole } from './search.js';
import { MAX_PIECES, tableInverse } from './table.js';

/** A sum of probabilities may fall this much short of the one that was meant, as 0.7 + 0.1 does of 0.8. */
export const ROUNDING = 1 - 4 * Number.EPSILON;

export function checkValueCount(count: number): void {
  if (!(count <= MAX_PIECES))
    throw new RangeError('The distribution has over a million likely values, which is too many for a table.');
}

/** Distinct values in order, each with its total weight. Those of weight 0 are left out. */
function gather(given: ArrayLike<number>, weighed?: ArrayLike<number>): [number[], number[]] {
  const byValue = new Map<number, number>();
  for (let i = 0; i < given.length; i++)
    if (weighed?.[i] !== 0) byValue.set(given[i], (byValue.get(given[i]) ?? 0) + (weighed?.[i] ?? 1));
  const values = Array.from(Float64Array.from(byValue.keys()).sort());
  return [values, values.map((value) => byValue.get(value) as number)];
}

/** Without `weighed`, each value counts once. */
export function pointsLaw(given: ArrayLike<number>, weighed?: ArrayLike<number>): Law {
  const [values, weights] = gather(given, weighed);
  const { length } = values;
  checkValueCount(length);
  const [upTo, above] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0; i < length; i++) upTo[i] = (upTo[i - 1] ?? 0) + weights[i];
  for (let i = length - 2; i >= 0; i--) above[i] = above[i + 1] + weights[i + 1];
  const total = upTo[length - 1];
  const average = (term: (x: number) => number): number =>
    values.reduce((sum, x, i) => sum + weights[i] * term(x), 0) / total;
  const mean = length === 1 ? values[0] : average((x) => x);
  /** Of the last value that is at most x. */
  const placeOf = (x: number): number => bisectWhole((i) => values[i] > x, -1, length) - 1;
  const pdf = (x: number): number => (values[placeOf(x)] === x ? weights[placeOf(x)] / total : 0);
  return {
    ...{ low: values[0], high: values[length - 1], mean, pdf },
    variance: average((x) => (x - mean) * (x - mean)),
    logPdf: (x) => log(pdf(x)),
    tails: (x) => ({ lower: upTo[placeOf(x)] / total, upper: above[placeOf(x)] / total }),
    quantile: ({ lower }) => values[bisectWhole((i) => upTo[i] / total >= lower * ROUNDING, -1, length - 1)],
    atoms: () => values,
    inverse: () =>
      tableInverse(
        'steps',
        upTo.map((sum, i) => scoreOf(sum / total, above[i] / total)),
        values,
      ),
    truncate(low, high) {
      const kept = weights.map((weight, i) => (values[i] >= low && values[i] <= high ? weight : 0));
      const mass = kept.reduce((sum, weight) => sum + weight) / total;
      return mass > 0 ? { law: pointsLaw(values, kept), logMass: log(mass) } : undefined;
    },
  };
}
