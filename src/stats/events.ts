// Outputs that are 0 or 1 in every sample, and so estimate a probability.
import type { Dataset } from './dataset.js';
import type { Origin } from './metric-input.js';

/** With fewer events of either kind, or fewer samples, mean ± z × se covers less than it claims. */
export const FEW_EVENTS = 30;
const FEW_TRIALS = 200;
const ROUNDING = 1e-9;

/** The number of ones, if all the rest are zeros. No other values from 0 to 1 have so great a variance for their mean. */
export function countEvents({
  isFinite,
  size,
  mean,
  moments: { min, max, m2 },
}: Dataset): number | undefined {
  if (!isFinite || ![min, max].every((end) => end === 0 || end === 1)) return undefined;
  const events = Math.round(mean * size);
  return Math.abs(m2 - (events * (size - events)) / size) <= ROUNDING * m2 ? events : undefined;
}

export function hasFewEvents(events: number, size: number): boolean {
  return Math.min(events, size - events) < FEW_EVENTS || size < FEW_TRIALS;
}

/** False for an output that is known to be an amount or a constant, such as the price of a worthless option. */
export function isProbability({ data, exactMean, isEvent }: Origin): boolean {
  const { min, max } = data.moments;
  const isCertain = exactMean === min && exactMean === max;
  return (
    isEvent !== false &&
    !isCertain &&
    (exactMean === undefined || (exactMean >= 0 && exactMean <= 1)) &&
    countEvents(data) !== undefined
  );
}
