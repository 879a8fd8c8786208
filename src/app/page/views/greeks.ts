// How the option views word their terms and Greeks.
import type { Greeks } from 'ulam';
import type { TableCell } from '../controls/table.js';
import { capitalised, money, percent, years } from '../format.js';
import type { OptionType, Terms } from '../terms.js';

export const GREEKS: (keyof Greeks)[] = ['price', 'delta', 'gamma', 'vega', 'theta', 'rho'];
export const GREEK_UNITS = 'Vega and rho are for one percentage point, and theta for one calendar day.';

/** A row for each Greek, and a column for each option. */
export function greekRows(...options: Greeks[]): TableCell[][] {
  return GREEKS.map((name) => [capitalised(name), ...options.map((greeks) => greeks[name])]);
}

export function describeTerms({ spot, strike, maturity, rate, dividendYield, volatility }: Terms): string {
  return [
    `Spot ${money(spot)}`,
    `strike ${money(strike)}`,
    years(maturity),
    `volatility ${percent(volatility, 2)}`,
    `rate ${percent(rate, 2)}`,
    `dividend yield ${percent(dividendYield, 2)}`,
  ].join(' · ');
}

/** At the money means a spot from 98% to 102% of the strike. */
export function moneyness({ spot, strike }: Terms, optionType: OptionType): string {
  if (Math.abs(spot / strike - 1) <= 0.02 + 1e-12) return 'At the money';
  return (optionType === 'call' ? spot > strike : spot < strike) ? 'In the money' : 'Out of the money';
}
