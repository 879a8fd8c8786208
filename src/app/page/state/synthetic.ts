// Made-up daily prices, so that the page works before it has any real ones.
import { createRng } from 'ulam';
import { MAX_HISTORY, type Prices } from '../../listing.js';

const LAST_DAY = Date.UTC(2025, 11, 31);
const LAST_CLOSE = 100;
const DAY = 86_400_000;
const SEED = 42;

function weekdays(count: number): string[] {
  const dates: string[] = [];
  for (let time = LAST_DAY; dates.length < count; time -= DAY) {
    const day = new Date(time);
    if (day.getUTCDay() % 6 !== 0) dates.push(day.toISOString().slice(0, 10));
  }
  return dates.reverse();
}

export function syntheticPrices(): Required<Omit<Prices, 'adjusted'>> {
  const rng = createRng(SEED);
  const dates = weekdays(MAX_HISTORY);
  let close = 1;
  const bars = dates.map(() => {
    const open = close * (1 + rng.normal(0, 0.004));
    const move = rng.normal(0.0004, 0.014);
    close = open * (1 + move);
    return {
      open,
      close,
      high: Math.max(open, close) * (1 + Math.abs(rng.normal(0, 0.005))),
      low: Math.min(open, close) * (1 - Math.abs(rng.normal(0, 0.005))),
      volume: Math.round(1e6 * (1 + rng.random() + 70 * Math.abs(move))),
    };
  });
  const cents = (field: 'open' | 'high' | 'low' | 'close'): number[] =>
    bars.map((bar) => Math.round((100 * LAST_CLOSE * bar[field]) / close) / 100);
  const volume = bars.map((bar) => bar.volume);
  return {
    dates,
    closes: cents('close'),
    open: cents('open'),
    high: cents('high'),
    low: cents('low'),
    volume,
  };
}
