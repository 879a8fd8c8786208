// An interval for a probability, which holds however few events there were.
import { betaTails } from '../math/beta.js';
import { zCrit } from './critical-values.js';

/** With this many events of both kinds, Wilson's interval differs from the exact one by under 0.1% of its width. */
const MANY_EVENTS = 1e6;
/** Bounds the search: at any confidence below 1, an end is within this many standard errors or events. */
const REACH = 40;
const HALVINGS = 50;

/** Where between `low` and `high` the beta distribution's upper or lower tail is `tail`. */
function betaQuantile(
  a: number,
  b: number,
  side: 'lower' | 'upper',
  tail: number,
  low: number,
  high: number,
): number {
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    if (betaTails(middle, 1 - middle, a, b)[side] < tail === (side === 'lower')) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Clopper and Pearson's interval for a share of `size` independent samples. An effective size need not be whole. */
export function shareInterval(share: number, size: number, confidence: number): [low: number, high: number] {
  if (!(size > 0)) return [0, 1];
  if (share > 0.5) {
    const [low, high] = shareInterval(1 - share, size, confidence);
    return [1 - high, 1 - low];
  }
  const events = share * size;
  if (events >= MANY_EVENTS) {
    const z = zCrit(confidence);
    const reach = z * Math.sqrt(events * (1 - share) + (z * z) / 4);
    return [(events + (z * z) / 2 - reach) / (size + z * z), (events + (z * z) / 2 + reach) / (size + z * z)];
  }
  const tail = (1 - confidence) / 2;
  const reach = (REACH * (Math.sqrt(events) + 1)) / size;
  return [
    events === 0
      ? 0
      : betaQuantile(events, size - events + 1, 'lower', tail, Math.max(0, share - reach), share),
    betaQuantile(events + 1, size - events, 'upper', tail, share, Math.min(1, share + reach)),
  ];
}
