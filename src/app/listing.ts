// What the server sends to the page about a ticker.

/** Covers Yahoo's spellings, such as BRK-B, ^GSPC, EURUSD=X, 7203.T and M&M.NS. */
const TICKER = /^\^?[A-Z0-9][A-Z0-9.=&-]{0,19}$/;

export const TICKER_RULE = 'A ticker has up to 20 letters, digits and . - = &, such as AAPL, BRK-B or ^GSPC.';
/** Ten years of trading days. */
export const MAX_HISTORY = 2520;

export function isTicker(text: string): boolean {
  return TICKER.test(text);
}

/** Oldest first. NaN marks a missing figure. */
export interface Prices {
  dates: string[];
  closes: number[];
  open?: number[];
  high?: number[];
  low?: number[];
  volume?: number[];
  /** For splits and dividends. */
  adjusted?: boolean;
}

export interface Analysts {
  ratings?: Record<'strongBuy' | 'buy' | 'hold' | 'sell' | 'strongSell', number>;
  lowTarget?: number;
  meanTarget?: number;
  highTarget?: number;
}

export interface Profile {
  dividendYield?: number;
  analysts?: Analysts;
  /** Why the two above could not be had. */
  warning?: string;
}

export interface Listing extends Profile {
  ticker: string;
  name?: string;
  currency?: string;
  prices: Prices;
}
