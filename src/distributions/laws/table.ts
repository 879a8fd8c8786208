// Tabulates a quantile function that has no formula, after Derflinger, Hörmann and Leydold (2010): polynomials on pieces
// that are halved until the error in probability is small. Their argument is the normal score, which suits far tails.
import { exp } from '../../math/exp.js';
import { cos } from '../../math/trigonometric.js';
import { type Inverse, REACH, ROW, curveAt } from '../inverse.js';
import { type Curve, scoreAt, spacingAt, tailsOfScore } from './law.js';
import { searchQuantile } from './search.js';

/** The scores that a polynomial serves, and its row of the table. */
export interface Piece {
  from: number;
  to: number;
  row: number[];
}

const NODE_COUNT = ROW - 4;
/** Chebyshev's nodes. The error peaks between them, and at both ends. */
const NODES = Array.from({ length: NODE_COUNT }, (_, i) => -cos((Math.PI * (i + 0.5)) / NODE_COUNT));
const CHECKS = Array.from({ length: NODE_COUNT + 1 }, (_, i) => -cos((Math.PI * i) / NODE_COUNT));
const FIRST_WIDTH = 2.5;
const MAX_CURVED_PIECES = 20_000;
/** With its guide, such a table fits compiled code. */
export const MAX_PIECES = 1_000_000;
const NO_TABLE = new Float64Array(1);

/** The error allowed in a score. In probability it is at most 2e-11, and at most a millionth of a far tail. */
const toleranceAt = (z: number): number => Math.min(5e-11 * exp((z * z) / 2), 1e-7);

export function formulaInverse(form: Inverse['form'], a: number, b: number, c = 0): Inverse {
  return { form, a, b, c, edges: NO_TABLE, guide: NO_TABLE, rows: NO_TABLE };
}

/** `ends` has the score at which each piece ends. */
export function tableInverse(
  form: Inverse['form'],
  ends: ArrayLike<number>,
  rows: ArrayLike<number>,
): Inverse {
  const edges = Float64Array.from(ends, (z) => Math.max(-2 * REACH, Math.min(z, 2 * REACH)));
  edges[edges.length - 1] = 2 * REACH;
  // With many more cells than pieces, a draw seldom has to search on from its cell's first.
  const cells = Math.min(8 * edges.length + 512, MAX_PIECES - 1);
  const guide = new Float64Array(cells + 1);
  for (let cell = 0, piece = 0; cell <= cells; guide[cell++] = piece)
    while (edges[piece] < (2 * REACH * (cell - 1e-6)) / cells - REACH) piece++;
  return { form, a: 0, b: 0, c: 0, edges, guide, rows: Float64Array.from(rows) };
}

export function curveInverse(pieces: readonly Piece[], form: Inverse['form'] = 'curve'): Inverse {
  return tableInverse(
    form,
    pieces.map(({ to }) => to),
    pieces.flatMap(({ row }) => row),
  );
}

/** Through `values` at the nodes, from the highest degree down. */
function interpolate(values: number[]): number[] {
  const differences = [...values];
  for (let order = 1; order < NODE_COUNT; order++)
    for (let i = NODE_COUNT - 1; i >= order; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (NODES[i] - NODES[i - order]);
  return differences.reduceRight<number[]>(
    (sum, difference, i) => [...sum, difference].map((term, j) => term - NODES[i] * (sum[j - 1] ?? 0)),
    [],
  );
}

function constantPiece(from: number, to: number, x: number): Piece {
  return { from, to, row: [0, 0, x, x, ...new Array<number>(NODE_COUNT).fill(0)] };
}

/** x may be off by a few ulps, since there may be no double with exactly the wanted score. */
function isWithin(curve: Curve, x: number, z: number, leastSlack: number): boolean {
  const [slack, tolerance] = [Math.max(4 * spacingAt(x), leastSlack), toleranceAt(z)];
  if (Math.abs(scoreAt(curve, x) - z) <= tolerance) return true;
  return scoreAt(curve, x - slack) <= z + tolerance && scoreAt(curve, x + slack) >= z - tolerance;
}

class Tabulator {
  readonly pieces: Piece[] = [];
  readonly #curve: Curve;
  /** A tiny shape puts much of its probability where doubles underflow, and the tails lose their digits. */
  readonly #leastSlack: number;
  #curved = 0;

  constructor(curve: Curve) {
    this.#curve = curve;
    const ends = [-REACH, REACH].map((z) => Math.abs(searchQuantile(curve, tailsOfScore(z))));
    this.#leastSlack = Math.min(1e-290, 1e-30 * Math.max(...ends));
  }

  /** Covers scores between which no value has a probability of its own. */
  cover(from: number, to: number): void {
    const count = Math.ceil((to - from) / FIRST_WIDTH);
    const cuts = Array.from({ length: count + 1 }, (_, i) =>
      i < count ? from + ((to - from) * i) / count : to,
    );
    const values = cuts.map((z) => searchQuantile(this.#curve, tailsOfScore(z)));
    for (let i = 0; i < count; i++) this.#refine(cuts[i], cuts[i + 1], values[i], values[i + 1]);
  }

  /** `low` and `high` are the quantiles at both ends. `rough` is the row of a wider piece, which guesses the others. */
  #refine(from: number, to: number, low: number, high: number, rough?: number[]): void {
    const [centre, half] = [(from + to) / 2, (to - from) / 2];
    const solve = (z: number, row?: number[]): number =>
      searchQuantile(this.#curve, tailsOfScore(z), row ? curveAt(row, 0, z) : NaN, low, high);
    const isFlat = low === high || high - low < this.#leastSlack;
    if (isFlat || half < toleranceAt(centre) / 2)
      return void this.pieces.push(constantPiece(from, to, isFlat ? low : solve(centre)));
    const row = [
      centre,
      1 / half,
      low,
      high,
      ...interpolate(NODES.map((t) => solve(centre + half * t, rough))),
    ];
    const holds = (z: number): boolean => isWithin(this.#curve, curveAt(row, 0, z), z, this.#leastSlack);
    if (row.every(Number.isFinite) && CHECKS.every((t) => holds(centre + half * t))) {
      if (++this.#curved > MAX_CURVED_PIECES)
        throw new RangeError('The distribution is too extreme to be drawn accurately.');
      return void this.pieces.push({ from, to, row });
    }
    const between = solve(centre, row);
    this.#refine(from, centre, low, between, row);
    this.#refine(centre, to, between, high, row);
  }
}

/** Pieces from -REACH to REACH. Each of the `atoms` gets one. */
export function tabulate(curve: Curve, atoms: ArrayLike<number> = []): Piece[] {
  const tabulator = new Tabulator(curve);
  const withinReach = (x: number): number => Math.max(-REACH, Math.min(scoreAt(curve, x), REACH));
  let done = -REACH;
  for (const atom of Array.from(atoms)) {
    const [from, to] = [withinReach(atom - spacingAt(atom)), withinReach(atom)];
    if (from > done + toleranceAt(from)) tabulator.cover(done, (done = from));
    if (to > done) tabulator.pieces.push(constantPiece(done, (done = to), atom));
  }
  if (done < REACH) tabulator.cover(done, REACH);
  return tabulator.pieces;
}
