// Checks a model's rank correlations, and finds the Gaussian copula that has them.
import type { Correlation } from '../../core/model/inputs.js';
import { fillFactor } from '../../math/cholesky-factor.js';
import { checkChoice, checkNumber, describe } from '../../support/check.js';
import { formatNumber } from '../../support/text.js';
import type { ProbabilityDistribution } from '../distribution.js';
import { nearestCorrelations } from './nearest.js';
import { type Link, linkOf } from './ties.js';

/** Thrown for a model whose `correlations` cannot all hold at once. The message names the pairs at fault. */
export class CorrelationError extends RangeError {
  override readonly name = 'CorrelationError';
  /** The nearest correlations that are possible, to use in their place. */
  readonly nearest: Correlation[];

  /** @internal */
  constructor(message: string, nearest: Correlation[]) {
    super(message);
    this.nearest = nearest;
  }
}

/** The most pairs that a message lists. */
const MAX_LISTED = 15;
/** A rank correlation may exceed the most that ties allow by this much, since that limit is approximate. */
const SLACK = 1e-3;

export function checkCorrelations(given: unknown = [], names: readonly string[]): Correlation[] {
  const example = `as in [[${describe(names[0])}, ${describe(names[1] ?? 'other')}, 0.5]]`;
  if (!Array.isArray(given))
    throw new TypeError(
      `correlations must be an array of pairs with a number, ${example}; got ${describe(given)}.`,
    );
  const seen = new Map<string, number>();
  return given.flatMap((entry: unknown, at): Correlation[] => {
    if (!Array.isArray(entry) || entry.length !== 3 || typeof entry[0] !== 'string')
      throw new TypeError(`correlations[${at}] must be two inputs' names and a number, ${example}.`);
    const [a, b] = [0, 1].map((i) => checkChoice(`correlations[${at}][${i}]`, entry[i], names));
    const value = checkNumber(`The correlation of ${a} and ${b}`, entry[2], { min: -1, max: 1 });
    if (a === b) throw new RangeError(`correlations[${at}] names ${describe(a)} twice.`);
    const key = JSON.stringify([a, b].sort());
    const earlier = seen.get(key);
    if (earlier !== undefined && earlier !== value)
      throw new RangeError(`The correlation of ${a} and ${b} is given twice, as ${earlier} and as ${value}.`);
    seen.set(key, value);
    return earlier === undefined ? [[a, b, value]] : [];
  });
}

function listed(items: string[], separator = ', '): string {
  const rest = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(separator) + (rest > 0 ? `${separator}and ${rest} more` : '');
}

/** The inputs that have a correlation. */
class Copula {
  readonly #names: string[];
  readonly #distributions: ProbabilityDistribution[];

  constructor(names: string[], distributions: ProbabilityDistribution[]) {
    this.#names = names;
    this.#distributions = distributions;
  }

  /** Rows laid end to end. */
  factorFor(correlations: readonly Correlation[]): Float64Array {
    const matrix = this.#matrixOf(correlations);
    return factorOf(matrix) ?? this.#refuse(correlations, matrix);
  }

  #link(i: number, j: number): Link {
    return linkOf(this.#distributions[i].law, this.#distributions[j].law);
  }

  #matrixOf(correlations: readonly Correlation[]): number[][] {
    const names = this.#names;
    const matrix = names.map((_, i) => names.map((__, j) => Number(i === j)));
    for (const [a, b, value] of correlations.filter(([, , each]) => each !== 0)) {
      const [i, j] = [names.indexOf(a), names.indexOf(b)];
      const link = this.#link(i, j);
      const limit = link.toRank(Math.sign(value));
      if (Math.abs(value) > Math.abs(limit) + SLACK)
        throw new RangeError(
          `${a} and ${b} cannot have a rank correlation of ${value}, because equal values share a rank. The nearest possible is ${formatNumber(Math.trunc(1000 * limit) / 1000)}.`,
        );
      matrix[i][j] = matrix[j][i] =
        Math.abs(value) >= Math.abs(limit) ? Math.sign(value) : link.fromRank(value);
    }
    return matrix;
  }

  /** Rounded, and then shrunk as far as the rounding needs. */
  #nearestTo(matrix: number[][]): Correlation[] {
    const names = this.#names;
    const exact = nearestCorrelations(matrix).flatMap((row, i) =>
      row.flatMap((rho, j): Correlation[] =>
        j > i ? [[names[i], names[j], this.#link(i, j).toRank(Math.max(-1, Math.min(rho, 1)))]] : [],
      ),
    );
    for (let shrink = 0; ; shrink = Math.min(1, 2 * shrink || 0.0005)) {
      const offer = exact
        .map(([a, b, value]): Correlation => [a, b, Math.round(1000 * value * (1 - shrink)) / 1000])
        .filter(([, , value]) => value !== 0);
      if (factorOf(this.#matrixOf(offer))) return offer;
    }
  }

  #refuse(correlations: readonly Correlation[], matrix: number[][]): never {
    // Leaving out every input that can be spared leaves a smallest set that conflicts.
    const culprits = matrix.reduceRight(
      (kept, _, spared) => {
        const rest = kept.filter((i) => i !== spared);
        return factorOf(rest.map((i) => rest.map((j) => matrix[i][j]))) ? kept : rest;
      },
      [...matrix.keys()],
    );
    const names = culprits.map((i) => this.#names[i]);
    const given = correlations.filter(([a, b]) => names.includes(a) && names.includes(b));
    const hasGaps = given.length < (names.length * (names.length - 1)) / 2;
    const nearest = this.#nearestTo(matrix);
    const pairs = listed(given.map(([a, b, value]) => `${a} and ${b} (${value})`));
    const offer = listed(nearest.map((entry) => JSON.stringify(entry).replaceAll(',', ', ')));
    throw new CorrelationError(
      `These correlations cannot all hold at once: ${pairs}${hasGaps ? ', with 0 for the pairs among them that are left out' : ''}. ` +
        `The nearest possible ones, which this error has as \`nearest\`, are [${offer}].`,
      nearest,
    );
  }
}

function factorOf(matrix: number[][]): Float64Array | undefined {
  const factor = new Float64Array(matrix.length * matrix.length);
  return fillFactor(matrix, factor) === matrix.length ? factor : undefined;
}

/** By the first input's distribution. Every run asks again, and many correlated counts take a while. */
const latest = new WeakMap<object, { key: string; distributions: readonly object[]; rows: number[][] }>();

/** For each input, the weights of the scores up to its own. They are empty for one that has no correlation. */
export function copulaRows(
  correlations: readonly Correlation[],
  names: readonly string[],
  distributions: readonly ProbabilityDistribution[],
): number[][] {
  const [key, known] = [JSON.stringify([names, correlations]), latest.get(distributions[0])];
  if (known?.key === key && known.distributions.every((each, i) => each === distributions[i]))
    return known.rows;
  const linked = names.filter((name) =>
    correlations.some(([a, b, value]) => value !== 0 && (a === name || b === name)),
  );
  const copula = new Copula(
    linked,
    linked.map((name) => distributions[names.indexOf(name)]),
  );
  const factor = copula.factorFor(correlations);
  const places = names.map((name) => linked.indexOf(name));
  const rows = places.map((row, i) =>
    row < 0
      ? []
      : places.slice(0, i + 1).map((column) => (column < 0 ? 0 : factor[row * linked.length + column])),
  );
  latest.set(distributions[0], { key, distributions, rows });
  return rows;
}
