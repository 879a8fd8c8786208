// Minimises the convex dual of the maximum-entropy problem by Newton's method:
// log ∫ exp(-λ·φ) + λ·μ + ½ λᵀ P λ + ½ Σ max(0, r·λ)².
import { type Rows, addScaled, dot, multiply, positiveSolver } from '../../math/linear-algebra.js';
import type { Quadrature } from './quadrature.js';

interface Dual {
  quadrature: Quadrature;
  /** μ. */
  mean: Float64Array;
  /** P. At the minimum, the density's moments are μ + P λ. */
  penalty: Rows;
  /** Each r: r·λ is a slope of the log density that should not be positive. */
  slopes: Rows;
}

export interface Steering {
  maxIterations: number;
  /** For the gradient's norm. Without one, the solution is polished as far as rounding allows. */
  tolerance: number | undefined;
  /** Taken in place of the start, if it is better. */
  guess: Float64Array | undefined;
  report(iteration: number, residual: number): void;
}

export interface DualSolution {
  multipliers: Float64Array;
  logTotal: number;
  /** The density's moments, less μ. */
  residuals: Float64Array;
  /** Applies the inverse of the Hessian. */
  solve(vector: Float64Array): Float64Array;
  iterations: number;
  converged: boolean;
}

interface Point {
  multipliers: Float64Array;
  logTotal: number;
  shares: Float64Array;
  value: number;
}

/** Of Newton's decrement, which is twice the Kullback-Leibler divergence from the solution. */
const CONVERGED = 1e-13;
const POLISHED = 1e-24;
/** The share of the predicted fall that a step must bring (Armijo). */
const SUFFICIENT_FALL = 1e-4;
const SHORTEST_STEP = 1e-12;

function evaluate({ quadrature, mean, penalty, slopes }: Dual, multipliers: Float64Array): Point {
  const { logTotal, shares } = quadrature.integrate(multipliers);
  const rises = multiply(slopes, multipliers).map((slope) => Math.max(0, slope));
  const penalties = dot(multipliers, multiply(penalty, multipliers)) + dot(rises, rises);
  return { multipliers, logTotal, shares, value: logTotal + dot(multipliers, mean) + penalties / 2 };
}

/** A narrow density hardly constrains its tails, so rounding can make the Hessian seem indefinite. */
function regularSolver(hessian: Rows): DualSolution['solve'] {
  for (let shift = 1e-17; shift < Infinity; shift *= 10) {
    const solve = positiveSolver(hessian, shift);
    if (solve) return solve;
  }
  return (vector) => vector.map(() => NaN);
}

function differentiate(
  { quadrature, mean, penalty, slopes }: Dual,
  { multipliers, shares }: Point,
): Pick<DualSolution, 'residuals' | 'solve'> & { descent: Float64Array } {
  const { mean: fitted, covariance: hessian } = quadrature.moments(shares);
  const residuals = addScaled(fitted, -1, mean);
  const descent = addScaled(residuals.slice(), -1, multiply(penalty, multipliers));
  hessian.forEach((row, k) => addScaled(row, 1, penalty[k]));
  for (const slope of slopes) {
    const rise = dot(slope, multipliers);
    if (rise <= 0) continue;
    addScaled(descent, -rise, slope);
    hessian.forEach((row, k) => addScaled(row, slope[k], slope));
  }
  return { residuals, descent, solve: regularSolver(hessian) };
}

/** The point, with panels that resolve its density; undefined if its value is above `limit`. */
function accept(dual: Dual, multipliers: Float64Array, limit: number): Point | undefined {
  for (;;) {
    const point = evaluate(dual, multipliers);
    if (!(point.value <= limit)) return undefined;
    const outcome = dual.quadrature.refine(multipliers, point.logTotal);
    if (outcome !== 'refined') return outcome === 'resolved' ? point : undefined;
  }
}

/** The quadrature must already resolve the density of `start`, as it does the uniform one. */
export function minimiseDual(dual: Dual, start: Float64Array, steering: Steering): DualSolution {
  const { maxIterations, tolerance, guess, report } = steering;
  let point = (guess && accept(dual, guess, evaluate(dual, start).value)) ?? evaluate(dual, start);
  for (let iterations = 0, before = Infinity; ; iterations++) {
    const { multipliers, logTotal, value } = point;
    const { residuals, descent, solve } = differentiate(dual, point);
    const direction = solve(descent);
    const decrement = dot(direction, descent);
    const residual = Math.sqrt(dot(descent, descent));
    report(iterations, residual);
    const converged = tolerance === undefined ? decrement < CONVERGED : residual <= tolerance;
    const solution = { multipliers, logTotal, residuals, solve, iterations, converged };
    const isStalled = decrement < CONVERGED && decrement > before / 4;
    const isDone = tolerance === undefined ? decrement < POLISHED : converged;
    if (isDone || isStalled || iterations === maxIterations) return solution;
    before = decrement;
    const ceiling = value + dual.quadrature.rounding(multipliers);
    let next: Point | undefined;
    for (let step = 1; !next && step > SHORTEST_STEP; step /= 2)
      next = accept(
        dual,
        addScaled(multipliers.slice(), step, direction),
        ceiling - SUFFICIENT_FALL * step * decrement,
      );
    if (!next) return solution;
    point = next;
  }
}
