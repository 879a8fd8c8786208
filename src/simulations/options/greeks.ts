// Greeks as five-point differences of prices that share their random numbers. The bumps are wide, so this
// holds where a payoff jumps or has a kink, and the bias still falls with their fourth power.
import type { Blend } from '../../core/plan/plan.js';
import type { RunMetadata } from '../../core/result/result.js';
import type { MonitoredTerms, OptionTerms } from './terms.js';

export interface Estimated {
  value: number;
  stdError: number;
}

/** Vega is for 0.01 of volatility, rho for 0.01 of the rate, and theta for one calendar day. */
export type Greeks<Value = number> = Record<'price' | 'delta' | 'gamma' | 'vega' | 'theta' | 'rho', Value>;

/** `metadata` is not enumerable. */
export type SimulatedGreeks<Params = object> = Greeks<Estimated> & { readonly metadata: RunMetadata<Params> };

/** What a product's bumps must respect. */
export interface Smoothness {
  /** The volatility that vega is to, and the parameters for another. */
  volatility: number;
  withVolatility(volatility: number): object;
  /** The spread of the final log price, over which the price bends. */
  spread: number;
  /** The spots between which the price is smooth. */
  spots?: [low: number, high: number];
  /** With discrete monitoring, the price bends over one step's spread near the ends of `spots`. */
  stepSpread?: number;
  /** True to keep what `prepare` derived for the unbumped parameters. */
  sharesPrepared?: boolean;
}

interface Stencil {
  points: number[];
  slopes: number[];
  curvatures: number[];
}

/** The weights that give the first two derivatives of the polynomial through five points, one of them `x`. */
function stencilAt(x: number, wanted: number, low = -Infinity, high = Infinity): Stencil {
  const step = Math.min(wanted, (high - low) / 6);
  const room = (distance: number): number => Math.max(0, Math.ceil(distance / step - 1e-6) - 1);
  const below = Math.min(room(x - low), Math.max(2, 4 - room(high - x)));
  const offsets = [0, 1, 2, 3, 4].map((i) => i - below);
  const others = offsets.filter((offset) => offset !== 0);
  const taylor = others.map((own) =>
    offsets
      .filter((root) => root !== own)
      .reduce(
        ([a, b, c], root) => [-root * a, a - root * b, b - root * c].map((term) => term / (own - root)),
        [1, 0, 0],
      ),
  );
  return {
    points: others.map((offset) => x + offset * step),
    slopes: taylor.map((terms) => terms[1] / step),
    curvatures: taylor.map((terms) => (2 * terms[2]) / (step * step)),
  };
}

function spotStencil(
  spot: number,
  { spread, spots: [low, high] = [0, Infinity], stepSpread }: Smoothness,
): Stencil {
  const distance = Math.min(spot - low, high - spot) / spot;
  const nearEdge = stepSpread === undefined ? Infinity : Math.max(distance, stepSpread) / 6;
  return stencilAt(spot, spot * Math.max(1e-4, Math.min(spread / 10, nearEdge, 0.05)), low, high);
}

export function greeksBlend(terms: OptionTerms, smoothness: Smoothness): Blend {
  const { volatility, withVolatility, spread, sharesPrepared = false } = smoothness;
  const spots = spotStencil(terms.spot, smoothness);
  const volatilities = stencilAt(volatility, Math.max(volatility / 20, 1e-3), 0);
  const maturities = stencilAt(terms.maturity, terms.maturity / 20 || 1e-6, 0);
  const rates = stencilAt(terms.rate, Math.min(0.02, Math.max(1e-4, spread / (20 * terms.maturity) || 0)));
  const weights = (group: number, own: number[], unit: number): number[] => [
    ...Array<number>(1 + 4 * group).fill(0),
    ...own.map((weight) => weight * unit),
  ];
  return {
    variants: [
      {},
      ...spots.points.map((spot) => ({ spot })),
      ...volatilities.points.map(withVolatility),
      ...maturities.points.map((maturity) => ({ maturity })),
      ...rates.points.map((rate) => ({ rate })),
    ],
    sharesPrepared,
    outputs: [
      { name: 'price', base: 1, weights: [] },
      { name: 'delta', base: 0, weights: weights(0, spots.slopes, 1) },
      { name: 'gamma', base: 0, weights: weights(0, spots.curvatures, 1) },
      { name: 'vega', base: 0, weights: weights(1, volatilities.slopes, 0.01) },
      { name: 'theta', base: 0, weights: weights(2, maturities.slopes, -1 / 365) },
      { name: 'rho', base: 0, weights: weights(3, rates.slopes, 0.01) },
    ],
  };
}

export function lognormalSmoothness({
  volatility,
  maturity,
}: {
  volatility: number;
  maturity: number;
}): Smoothness {
  return {
    volatility,
    withVolatility: (other) => ({ volatility: other }),
    spread: volatility * Math.sqrt(maturity),
  };
}

/** For a price that is not smooth where the spot meets `level`. `isLevelAbove` says which side the level itself is on. */
export function monitoredSmoothness(terms: MonitoredTerms, level: number, isLevelAbove: boolean): Smoothness {
  const smoothness = lognormalSmoothness(terms);
  const isAbove = terms.spot > level || (terms.spot === level && isLevelAbove);
  return {
    ...smoothness,
    spots: isAbove ? [level, Infinity] : [0, level],
    stepSpread: terms.monitoring === 'discrete' ? smoothness.spread / Math.sqrt(terms.nSteps) : undefined,
  };
}
