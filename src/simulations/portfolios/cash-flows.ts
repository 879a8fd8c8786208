// @portable
// Dated payments: how many a flow makes, and when each falls due.

/**
 * A payment, or a series of equal ones. Times are in years from now, and flows that overlap add up. A run throws for
 * an unknown field, for `at` beside a field of a series, and for a value out of range.
 */
export interface CashFlow {
  /** Of each payment, in today's money. Positive pays in, and negative takes out. */
  amount: number;
  /** The date of a single payment, in years; at least 0. Leave it out for a series. */
  at?: number;
  /** When the series' first period starts, in years; at least 0. Default 0. */
  from?: number;
  /** When the series stops, in years; above `from`. Default: the end of the plan. */
  to?: number;
  /** Payments a year, above 0 and at most 366: 12 is monthly, and 0.2 every fifth year. Default 1. */
  perYear?: number;
  /** True to pay at the end of each whole period. Default false: at the start of each period that starts before `to`. */
  atEnd?: boolean;
  /** False for an amount that does not grow with `annualInflation`, such as a fixed pension. Default true. */
  indexed?: boolean;
}

/** Dates this close, in years, are one date. It is five minutes, which covers rounding in single precision too. */
export const SAME_DATE = 1e-5;

/** Within a plan of this many years. */
export function paymentCount(flow: CashFlow, years: number): number {
  const { at, from = 0, to = years, perYear = 1 } = flow;
  if (at !== undefined) return years > 0 && at < years + SAME_DATE ? 1 : 0;
  const span = Math.min(to, years) - from;
  return Math.max(
    0,
    flow.atEnd ? Math.floor((span + SAME_DATE) * perYear) : Math.ceil((span - SAME_DATE) * perYear),
  );
}

/** Of a flow's payment, counted from 0. After its last one, a date beyond the plan. */
export function paymentDate(flow: CashFlow, index: number, years: number): number {
  const { at, from = 0, perYear = 1 } = flow;
  if (index >= paymentCount(flow, years)) return years + 1;
  return at ?? from + (flow.atEnd ? index + 1 : index) / perYear;
}
