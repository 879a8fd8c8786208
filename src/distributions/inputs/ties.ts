// Spearman's correlation under a Gaussian copula. Values that occur more than once share a rank, which weakens it.
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { normalCdf } from '../../math/normal-cdf.js';
import { asin, sin } from '../../math/trigonometric.js';
import { REACH } from '../inverse.js';
import { type Law, scoreAt, spacingAt } from '../laws/law.js';
import { bisect } from '../laws/search.js';

/** Ties of values that are less likely than this move a correlation by under 1e-4. */
const LEAST_TIE = 0.005;
const STEP = 0.02;
/** The series converges as ρ to this power. */
const TERMS = 2000;

/** A value's rank, as a staircase in the normal score: where each step is, and the rank after it. */
interface Staircase {
  edges: number[];
  ranks: number[];
  /** Hermite coefficients, from the first degree. */
  terms: Float64Array;
  variance: number;
}

/** Rank correlation from the copula's, and back. */
export interface Link {
  toRank(rho: number): number;
  /** For a rank correlation from `toRank(-1)` to `toRank(1)`. */
  fromRank(rank: number): number;
}

/** Pearson (1907). */
const WITHOUT_TIES: Link = {
  toRank: (rho) => (Math.abs(rho) === 1 ? rho : (6 / Math.PI) * asin(rho / 2)),
  fromRank: (rank) => (Math.abs(rank) === 1 ? rank : 2 * sin((Math.PI * rank) / 6)),
};

/** The scores that each likely value spans. */
function tiesOf(law: Law): [number, number][] {
  const mayTie = law.atoms && law.inverse().form !== 'counts';
  return Array.from(mayTie ? law.atoms!() : [])
    .filter((x) => law.logPdf(x) > -6)
    .map((x): [number, number] => [scoreAt(law, x - spacingAt(x)), scoreAt(law, x)])
    .filter(([from, to]) => normalCdf(to) - normalCdf(from) > LEAST_TIE);
}

function staircaseOf(ties: [number, number][]): Staircase {
  const grid = Array.from({ length: 12 / STEP + 1 }, (_, i) => STEP * i - 6);
  const free = grid.filter((z) => !ties.some(([from, to]) => z >= from && z <= to));
  const edges = [...new Set([...free, ...ties.flat()])]
    .filter((z) => Math.abs(z) < REACH)
    .sort((a, b) => a - b);
  const shares = [0, ...edges.map(normalCdf), 1];
  const ranks = shares.slice(1).map((share, i) => (share + shares[i]) / 2 - 0.5);
  const terms = new Float64Array(TERMS);
  edges.forEach((z, i) => {
    // A step of height h at z adds h φ(z) He(k - 1, z) / √k! to term k.
    let [older, latest] = [0, (ranks[i + 1] - ranks[i]) * exp(-0.5 * z * z - LOG_SQRT_2PI)];
    for (let k = 1; k <= TERMS; k++) {
      terms[k - 1] += latest / Math.sqrt(k);
      [older, latest] = [latest, (z * latest - Math.sqrt(k - 1) * older) / Math.sqrt(k)];
    }
  });
  const variance = ranks.reduce((sum, rank, i) => sum + rank * rank * (shares[i + 1] - shares[i]), 0);
  return { edges, ranks, terms, variance };
}

/** Of two ranks that are driven by one score, or with `sign` -1 by opposite ones. */
function extremeCovariance(first: Staircase, second: Staircase, sign: number): number {
  const rankAt = ({ edges, ranks }: Staircase, z: number): number =>
    ranks[edges.findLastIndex((edge) => edge < z) + 1];
  const cuts = [-REACH, ...first.edges, ...second.edges.map((z) => sign * z), REACH].sort((a, b) => a - b);
  return cuts.slice(1).reduce((sum, to, i) => {
    const z = (cuts[i] + to) / 2;
    return sum + (normalCdf(to) - normalCdf(cuts[i])) * rankAt(first, z) * rankAt(second, sign * z);
  }, 0);
}

const staircases = new WeakMap<Law, Staircase | undefined>();
let smooth: Staircase | undefined;

/** Undefined for a law without ties. */
function tiedStaircase(law: Law): Staircase | undefined {
  if (!staircases.has(law)) {
    const ties = tiesOf(law);
    staircases.set(law, ties.length > 0 ? staircaseOf(ties) : undefined);
  }
  return staircases.get(law);
}

/** By Mehler's formula, the covariance is a power series in the copula's correlation. */
export function linkOf(one: Law, other: Law): Link {
  const tied = [one, other].map(tiedStaircase);
  // A constant is correlated with nothing, whatever the copula.
  if (!(tied[0] ?? tied[1]) || one.low === one.high || other.low === other.high) return WITHOUT_TIES;
  const [first, second] = tied.map((each) => each ?? (smooth ??= staircaseOf([])));
  const spread = Math.sqrt(first.variance * second.variance);
  const toRank = (rho: number): number =>
    Math.abs(rho) === 1
      ? extremeCovariance(first, second, rho) / spread
      : first.terms
          .subarray(0, Math.ceil(-30 / log(Math.abs(rho))) + 1)
          .reduceRight((sum, term, k) => (sum + term * second.terms[k]) * rho, 0) / spread;
  return { toRank, fromRank: (rank) => (rank === 0 ? 0 : bisect((rho) => toRank(rho) >= rank, -1, 1, 1e-9)) };
}
