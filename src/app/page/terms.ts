// An option's terms, as the page and its worker both have them.

export interface Terms {
  spot: number;
  strike: number;
  maturity: number;
  rate: number;
  dividendYield: number;
  volatility: number;
}

export const OPTION_TYPES = ['call', 'put'] as const;
export type OptionType = (typeof OPTION_TYPES)[number];
