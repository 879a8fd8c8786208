// Greeks, bands and the other answers that have no `toString`, as text.
import type { ConvergenceReport } from '../core/model/validate-convergence.js';
import { percentsOf } from '../report/numbers.js';
import type { ExerciseBoundary } from '../simulations/options/black-scholes.js';
import type { Estimated, Greeks } from '../simulations/options/greeks.js';
import type { PercentileBands } from '../simulations/portfolios/savings-simulation.js';
import type { TracePoint } from '../stats/trace.js';
import { digitsFor, formatNumber, formatTable } from '../support/text.js';

const GREEKS: Greeks<[label: string, unit: string]> = {
  price: ['Price', ''],
  delta: ['Delta', 'per unit of spot'],
  gamma: ['Gamma', 'per unit of spot, squared'],
  vega: ['Vega', 'per 0.01 of volatility'],
  theta: ['Theta', 'per calendar day'],
  rho: ['Rho', 'per 0.01 of the rate'],
};

export function formatGreeks(greeks: Greeks<Estimated | number>): string[] {
  return formatTable(
    Object.entries(GREEKS).map(([name, [label, unit]]) => {
      const greek = greeks[name as keyof Greeks];
      if (typeof greek === 'number') return [label, formatNumber(greek, 10), unit];
      const { value, stdError } = greek;
      return [label, formatNumber(value, digitsFor(value, stdError)), `± ${formatNumber(stdError, 3)}`, unit];
    }),
  );
}

export function formatTrace(trace: TracePoint[]): string[] {
  const rows = trace.map(({ n, mean, stdError, low, high }) => [
    formatNumber(n),
    ...[mean, low, high].map((value) => formatNumber(value, digitsFor(mean, stdError))),
    formatNumber(stdError, 3),
  ]);
  return formatTable([['Samples', 'Mean', 'Low', 'High', 'Std error'], ...rows], true);
}

export function formatValidation({
  status,
  exact = NaN,
  sigmas = NaN,
}: ConvergenceReport<unknown, unknown>): string {
  if (status === 'no-oracle') return '  Not validated: the model knows no exact mean for these parameters.';
  const distance = `${formatNumber(Math.abs(sigmas), 3)} standard errors from the exact ${formatNumber(exact, 10)}`;
  return `  Validation ${status === 'pass' ? 'passed' : 'FAILED'}: the mean is ${distance}.`;
}

export function formatBands({ times, mean, percentiles }: PercentileBands): string[] {
  const percents = percentsOf(percentiles);
  const rows = times.map((time, i) => [
    formatNumber(time, 4),
    ...[mean, ...percents.map((percent) => percentiles[percent])].map((band) => formatNumber(band[i], 5)),
  ]);
  return formatTable([['Years', 'Mean', ...percents.map((percent) => `p${percent}`)], ...rows], true);
}

export function formatBoundary({ times, prices }: ExerciseBoundary): string[] {
  const rows = times.map((time, i) => [
    formatNumber(time, 4),
    Number.isNaN(prices[i]) ? 'none found' : formatNumber(prices[i], 4),
  ]);
  return formatTable([['Years', 'Exercise at'], ...rows], true);
}
