// The prices in use, and the model and option terms that follow from them.
import { signal } from '@preact/signals';
import { estimateGbm } from 'ulam/market';
import type { Prices, Profile } from '../../listing.js';
import { messageOf } from '../engine/protocol.js';
import type { Terms } from '../terms.js';
import { derived, read, unwrap } from './settings.js';
import { syntheticPrices } from './synthetic.js';

export interface Dataset extends Profile {
  source: 'synthetic' | 'file' | 'yahoo';
  /** A ticker, a file's name, or the word for made-up prices. */
  label: string;
  description: string;
  prices: Prices;
}

export const SYNTHETIC: Dataset = {
  source: 'synthetic',
  label: 'Synthetic series',
  description: 'Made-up prices, of no real security',
  prices: syntheticPrices(),
};

export const dataset = signal(SYNTHETIC);

/** The latest prices, as many as the History setting asks for. */
export const history = derived((): Prices => {
  const { dates, closes, open, high, low, volume, adjusted } = dataset.value.prices;
  const from = -read('history');
  return {
    dates: dates.slice(from),
    closes: closes.slice(from),
    open: open?.slice(from),
    high: high?.slice(from),
    low: low?.slice(from),
    volume: volume?.slice(from),
    adjusted,
  };
});

export const estimate = derived(() => {
  const [prices, periodsPerYear] = [unwrap(history), read('periodsPerYear')];
  try {
    return estimateGbm(prices, { periodsPerYear });
  } catch (cause) {
    throw new Error(messageOf(cause).replace('periodsPerYear', 'the setting "Prices a year"'), { cause });
  }
});

export const volatility = derived(() => read('volatility') ?? unwrap(estimate).volatility);

export const terms = derived((): Terms => {
  const { spot } = unwrap(estimate);
  return {
    spot,
    strike: read('strikeBasis') === 'amount' ? read('strike') : spot * read('strikePercent'),
    maturity: read('maturity'),
    rate: read('rate'),
    dividendYield: read('dividendYield') ?? dataset.value.dividendYield ?? 0,
    volatility: unwrap(volatility),
  };
});
