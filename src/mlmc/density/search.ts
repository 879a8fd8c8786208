// Chooses how much to smooth, and how many functions to use, by the estimated risk of each fit.
import { Coordinates } from './coordinates.js';
import { type Target, truncateTarget } from './moments.js';
import { type Fit, Problem, type Settings } from './problem.js';

/** Strong enough to leave a log density all but quadratic. */
const STRONGEST = 0.01;
const WEAKENING = 5;
/** A smaller penalty is lost in the rounding of the Hessian. */
const NEGLIGIBLE = 1e-15;
/** A fit that misses a moment by more standard errors than this is smoothed too much, whatever its risk. */
const TOLERATED_MISFIT = 3;

/** Weakens the smoothing until the risk first rises. Later minima are fits to noise. */
function smoothAutomatically(problem: Problem): Fit {
  const roughest = Math.max(0, ...problem.roughness);
  let best = problem.fit(STRONGEST);
  let { iterations } = best;
  while (best.converged && best.regularisation * roughest > NEGLIGIBLE) {
    const next = problem.fit(best.regularisation / WEAKENING, best);
    iterations += next.iterations;
    if (!next.converged || (next.risk >= best.risk && best.misfit <= TOLERATED_MISFIT)) break;
    best = next;
  }
  return { ...best, iterations };
}

/** Undefined if the basis's functions are linearly dependent. */
export function fitWholeBasis(target: Target, settings: Settings): Fit | undefined {
  const coordinates = Coordinates.of(target.basis);
  const problem = coordinates && new Problem(target, coordinates, settings);
  return (
    problem &&
    (settings.regularisation === 'auto' ? smoothAutomatically(problem) : problem.fit(settings.regularisation))
  );
}

/** One size may fail while the next converges, but not after this many in a row. */
const MAX_FAILURES = 3;

/** Adds functions one by one. It keeps the fit of least risk, or for exact moments the last that converged. */
export function fitGrowingBasis(target: Target, settings: Settings): Fit | undefined {
  let best: Fit | undefined;
  let [iterations, failures] = [0, 0];
  const fullSize = target.basis.size;
  for (let size = Math.min(2, fullSize); size <= fullSize && failures < MAX_FAILURES; size++) {
    const fit = fitWholeBasis(truncateTarget(target, size), settings);
    if (!fit) break;
    iterations += fit.iterations;
    failures = fit.converged ? 0 : failures + 1;
    if (!best?.converged || (fit.converged && (!target.covariance || fit.risk < best.risk))) best = fit;
  }
  return best && { ...best, iterations };
}
