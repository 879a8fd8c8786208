// The fit of one basis to one set of moments, at any strength of smoothing.
import { type Rows, addScaled, diagonalMatrix, dot, multiply, sandwich } from '../../math/linear-algebra.js';
import { log } from '../../math/log.js';
import type { Coordinates } from './coordinates.js';
import { type DualSolution, minimiseDual } from './dual.js';
import type { Target } from './moments.js';
import { Quadrature } from './quadrature.js';

/** The ends towards which the density must not rise. */
export type Decay = boolean | 'lower' | 'upper';

/** Where a fit stands, before its first Newton step and after each. */
export interface FitProgress {
  /** Steps so far. It starts from 0 for each size and regularisation that is tried. */
  iteration: number;
  /** How many functions this fit uses. */
  size: number;
  /** Its weight of roughness. */
  regularisation: number;
  /** What `tolerance` bounds: the norm of the gradient, which for exact moments is that of their residuals. */
  residual: number;
}

export interface Settings {
  tolerance: number | undefined;
  /** The logarithm of a density of x to start from, up to a constant. */
  start: ((x: number) => number) | undefined;
  onIteration: ((progress: FitProgress) => void) | undefined;
  regularisation: number | 'auto';
  decay: Decay;
  maxIterations: number;
}

export interface Fit extends Pick<DualSolution, 'converged' | 'iterations' | 'logTotal'> {
  target: Target;
  regularisation: number;
  /** On the working functions, and on the basis. */
  working: Float64Array;
  multipliers: Float64Array;
  /** Of the panels that resolve the density. */
  edges: number[];
  /** The density's moments, less the target's. */
  residuals: Float64Array;
  /** The largest residual, in standard errors. 0 for exact moments. */
  misfit: number;
  /** An estimate of the divergence from the true density, up to a constant. */
  risk: number;
}

/** Decay holds over the outer 5% of the domain. Its points crowd towards the end, as a polynomial's turns do. */
const DECAY_REACH = 0.1;
const DECAY_POINTS = 12;
/** No moment is known better than this share of its function's size. */
const LEAST_ERROR = 1e-9;
/** Takeuchi's criterion has 1, and so takes one pure noise in six for a feature. This takes one in twenty. */
const CAUTION = 2;

function outwardSlopes(coordinates: Coordinates, decay: Decay): Rows {
  const ends = decay === true ? [-1, 1] : decay === false ? [] : [decay === 'lower' ? -1 : 1];
  const depth = (i: number): number => (DECAY_REACH * i * i) / (DECAY_POINTS * DECAY_POINTS);
  return ends.flatMap((end) =>
    Array.from({ length: DECAY_POINTS }, (_, i) => {
      const [outer, inner] = [i, i + 1].map((point) => coordinates.at(end * (1 - depth(point))));
      return addScaled(inner, -1, outer).map((rise) => rise / (depth(i + 1) - depth(i)));
    }),
  );
}

export class Problem {
  /** Of each working function; all 0 if the fit is not smoothed. */
  readonly roughness: Float64Array;
  readonly #target: Target;
  readonly #coordinates: Coordinates;
  readonly #quadrature: Quadrature;
  readonly #errors: Rows;
  readonly #slopes: Rows;
  readonly #settings: Settings;
  readonly #guess: Float64Array | undefined;

  constructor(target: Target, plain: Coordinates, settings: Settings) {
    const { regularisation, decay, start } = settings;
    const zeros = new Float64Array(plain.rows.length);
    const { coordinates, roughness } =
      regularisation === 0 ? { coordinates: plain, roughness: zeros } : plain.byRoughness();
    this.roughness = roughness;
    this.#target = target;
    this.#coordinates = coordinates;
    this.#quadrature = new Quadrature(coordinates);
    this.#errors = target.covariance ? sandwich(coordinates.rows, target.covariance) : diagonalMatrix(zeros);
    this.#slopes = outwardSlopes(coordinates, decay);
    this.#settings = settings;
    const { axis } = target.basis;
    this.#guess =
      start &&
      coordinates.project((t) => {
        const x = axis.fromReference(t);
        return -start(x) - log(axis.stretch(x));
      });
  }

  /** Starts from an earlier fit of this problem, or from the uniform density. */
  fit(regularisation: number, from?: Fit): Fit {
    const [target, quadrature, errors] = [this.#target, this.#quadrature, this.#errors];
    const mean = multiply(this.#coordinates.rows, target.mean);
    const penalty = errors.map((row) => row.slice());
    penalty.forEach((row, k) => (row[k] += regularisation * this.roughness[k]));
    const dual = { quadrature, mean, penalty, slopes: this.#slopes };
    const { maxIterations, tolerance, onIteration } = this.#settings;
    const solution = minimiseDual(dual, from?.working ?? mean.map(() => 0), {
      ...{ maxIterations, tolerance, guess: this.#guess },
      report: (iteration, residual) =>
        onIteration?.({ iteration, size: target.basis.size, regularisation, residual }),
    });
    const { multipliers: working, logTotal, converged, iterations } = solution;
    // Noise in μ flatters the fit by the trace of the inverse Hessian times its covariance.
    const optimism = errors.reduce((sum, row, k) => sum + solution.solve(row)[k], 0);
    const residuals = this.#coordinates.momentChange(solution.residuals);
    return {
      target,
      regularisation,
      working,
      multipliers: this.#coordinates.toBasis(working),
      logTotal,
      edges: quadrature.edges,
      converged,
      iterations,
      residuals,
      misfit: this.#misfit(residuals),
      risk: logTotal + dot(working, mean) + CAUTION * optimism,
    };
  }

  #misfit(residuals: Float64Array): number {
    const [{ covariance }, { sizes }] = [this.#target, this.#coordinates];
    if (!covariance) return 0;
    const errorOf = (k: number): number => Math.sqrt(Math.max(0, covariance[k][k])) + LEAST_ERROR * sizes[k];
    return Math.max(...residuals.map((residual, k) => Math.abs(residual) / errorOf(k)));
  }
}
