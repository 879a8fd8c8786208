import { type Seed, resolveSeed, seedFor } from '../../random/seed.js';
import { createRng } from '../../random/stream.js';
import { checkChoice, checkKeys, checkNumber, checkType, describe, isList } from '../../support/check.js';
import type { Domain } from '../bases/axis.js';
import { type Basis, checkBasis } from '../bases/basis.js';
import { bootstrapVariances } from '../estimate/bootstrap.js';
import { covarianceOfEstimates, covarianceOfSamples } from '../estimate/covariance.js';
import { estimateOf, rungsOf } from '../estimate/estimate.js';
import type { PairChunk } from '../estimate/tally.js';
import type { QuantityFormat, SampleSource } from '../store.js';
import type { Estimate, VarianceBootstrap } from '../summary.js';
import { type Layout, namesOf, plainFormat, sizeOf, totalSize } from './format.js';
import { type MultilevelMoments, basisColumns, covarianceLevels, domainOf } from './moments.js';
import { type Selection, select } from './selection.js';
import { type Transform, type View, both, mergeViews, pairsOf, tallyLevels, unconditional } from './view.js';

/** A new name or unit for a derived {@link Quantity}. By default it keeps those of its source. */
export type Label = Partial<Pick<QuantityFormat, 'name' | 'unit'>>;

/**
 * A view of some numbers in each of a multilevel run's samples, from `result.quantity()`. You can select
 * from it, transform it and estimate it without computing a sample again. Nothing is read until you
 * estimate. Methods that need a single number throw `RangeError` if it has several.
 *
 * @example
 * ```js
 * import { syntheticModel } from 'ulam/mlmc';
 *
 * const result = await syntheticModel().run({ counts: [10_000, 1000, 100], seed: 1 });
 * const isLarge = result.quantity().map((x) => x > 1);
 * const { mean, stdError } = isLarge.estimate();
 * console.log(mean, stdError);
 * ```
 */
export class Quantity implements QuantityFormat {
  declare readonly name: string;
  declare readonly unit: string;
  declare readonly shape: QuantityFormat['shape'];
  declare readonly times: readonly number[];
  declare readonly locations: QuantityFormat['locations'];
  /** How many numbers it has in each sample. */
  readonly size: number;
  /** @internal */
  readonly view: View;
  /** @internal */
  declare readonly parts?: readonly Layout[];

  /** @internal */
  constructor({ name, unit, shape, times, locations, parts }: Layout, view: Omit<View, 'size'>) {
    Object.assign(this, { name, unit, shape, times, locations }, parts && { parts });
    this.size = sizeOf(this);
    this.view = { ...view, size: this.size };
  }

  /**
   * Returns a quantity of only some times, or one location, row or column. Throws `RangeError` for one that
   * it does not have.
   */
  select(selection: Selection): Quantity {
    const { format, blends } = select(this, selection);
    return this.#derive({ ...format, parts: undefined }, (columns) =>
      blends.map(({ from, to, share }) =>
        share === 0 ? columns[from] : columns[from].map((x, i) => x + share * (columns[to][i] - x)),
      ),
    );
  }

  /**
   * Returns one named part of a `quantityRecord`, or of what `map`, `combine`, `where` and `subsample` made
   * of one. Throws for an unknown key.
   */
  part(key: string): Quantity {
    if (!this.parts)
      throw new TypeError(`${describe(this.name)} is not a quantityRecord, so it has no parts. Use select.`);
    return partOf(this.parts, key, this.view);
  }

  /**
   * Returns a quantity with a function applied to each number, on the fine and the coarse side alike. A
   * boolean counts as 0 or 1.
   */
  map(change: (value: number) => number | boolean, label?: Label): Quantity {
    checkType('The argument of map', change, 'function');
    return this.#derive(this.#labelled(this, label), (columns) =>
      columns.map((values) => values.map((x) => +change(x))),
    );
  }

  /**
   * Returns a quantity that joins this one's numbers with another's, pair by pair. If either is a single
   * number, it goes with each of the other's. Throws `RangeError` if their sizes differ otherwise, and
   * `TypeError` if they come from different samples.
   */
  combine(other: Quantity, join: (a: number, b: number) => number | boolean, label?: Label): Quantity {
    checkType('The second argument of combine', join, 'function');
    const view = mergeViews([this.view, other?.view]);
    if (Math.min(this.size, other.size) > 1 && this.size !== other.size)
      throw new RangeError(
        `The quantities must be of one size, or single numbers; got ${this.size} and ${other.size}.`,
      );
    const larger = other.size > this.size ? other : this;
    const transform: Transform = (stored) => {
      const [a, b] = [this.view.transform(stored), other.view.transform(stored)];
      return Array.from({ length: larger.size }, (_, k) =>
        a[k % a.length].map((x, i) => +join(x, b[k % b.length][i])),
      );
    };
    return new Quantity(this.#labelled({ ...larger, name: this.name, unit: this.unit }, label), {
      ...view,
      transform,
    });
  }

  /** Returns a quantity with one number, computed from all of a sample's numbers, such as their greatest. */
  reduce(summarise: (values: Float64Array) => number | boolean, label?: Label): Quantity {
    checkType('The argument of reduce', summarise, 'function');
    const row = new Float64Array(this.size);
    return this.#derive(
      this.#labelled({ ...plainFormat(1, this.name), unit: this.unit }, label),
      (columns) => [
        columns[0].map((_, i) => {
          for (let k = 0; k < row.length; k++) row[k] = columns[k][i];
          return +summarise(row);
        }),
      ],
    );
  }

  /**
   * Returns a quantity whose estimates are conditional on a single number being nonzero, as in
   * `q.where(q.map((x) => x > 0))`.
   */
  where(condition: Quantity): Quantity {
    const view = mergeViews([this.view, condition?.view]);
    condition.requireSingle('A condition');
    return new Quantity(this, { ...view, condition: both(view.condition, condition.view.transform) });
  }

  /**
   * Returns a quantity that uses only the first `counts[level]` samples of each level. Throws `RangeError`
   * unless each count is from 2 to the number collected.
   */
  subsample(counts: readonly number[]): Quantity {
    const { levels } = this.view.source;
    if (!isList(counts) || counts.length !== levels.length)
      throw new TypeError(`counts must be a list of ${levels.length} numbers; got ${describe(counts)}.`);
    const limits = Array.from(counts, (count, i) =>
      checkNumber(`counts[${i}]`, count, {
        integer: true,
        min: 2,
        max: this.view.limits?.[i] ?? levels[i].collected,
      }),
    );
    return new Quantity(this, { ...this.view, limits });
  }

  /**
   * Returns a quantity of all the functions of a basis, at this single number. Outside the basis's domain,
   * they are all 0.
   */
  expand(basis: Basis): Quantity {
    this.requireSingle('A quantity with moments');
    const checked = checkBasis('basis', basis);
    return this.#derive(plainFormat(checked.size, `${checked.family} of ${this.name}`), ([values]) =>
      basisColumns(checked, values),
    );
  }

  /**
   * Reads one level's values, a piece at a time. Do not change them. A condition from `where` does not
   * apply here.
   */
  chunks(level: number): Iterable<PairChunk> {
    return pairsOf(
      this.view,
      checkNumber('level', level, { integer: true, min: 0, max: this.view.source.levels.length - 1 }),
    );
  }

  /** Returns the multilevel estimate of each number, in the order of times, locations, rows and columns. */
  estimates(): Estimate[] {
    const levels = tallyLevels(unconditional(this.view));
    return namesOf(this).map((name, column) => estimateOf(name, levels, column));
  }

  /** Returns the multilevel estimate of this single number. */
  estimate(): Estimate {
    this.requireSingle('A quantity with one estimate');
    return this.estimates()[0];
  }

  /**
   * Estimates the covariance matrix of its numbers within one sample. Throws `RangeError` for over 1,000
   * numbers, or after `where`.
   */
  covariance(): number[][] {
    const { view } = this;
    if (view.condition) throw new RangeError('covariance cannot be conditional.');
    return covarianceOfSamples(covarianceLevels(view));
  }

  /** Estimates the means of a basis's functions of this single number, as {@link fitDensity} takes them. */
  moments(basis: Basis): MultilevelMoments {
    const levels = covarianceLevels(unconditional(this.expand(basis).view));
    const covariance = covarianceOfEstimates(levels);
    const outside = this.map((x) => !basis.contains(x)).estimate().mean;
    const mean = covariance.map((_, k) => levels.reduce((sum, { means }) => sum + means[k], 0));
    return { basis, mean, variance: covariance.map((row, k) => row[k]), covariance, outside };
  }

  /**
   * Returns an interval for a basis, which leaves out about the fraction `tail` of this single number's
   * values at each end, on the level that reaches furthest. `tail` is from 0 to below 0.5; default 0.001.
   */
  domain(tail = 0.001): Domain {
    this.requireSingle('A quantity with a domain');
    return domainOf(this.view, checkNumber('tail', tail, { min: 0, below: 0.5 }));
  }

  /** Resamples this single number, to find the errors of its level variances and of their regression. */
  bootstrap(
    options: {
      /** How many resamples to draw, from 20 to 100,000. Default 300. */
      resamples?: number;
      /** The seed of the resampling. Default 0. */
      seed?: Seed;
    } = {},
  ): VarianceBootstrap {
    this.requireSingle('A quantity to bootstrap');
    checkKeys('the bootstrap options', options, ['resamples', 'seed']);
    const { resamples = 300, seed = 0 } = options;
    checkNumber('resamples', resamples, { integer: true, min: 20, max: 100_000 });
    const view = unconditional(this.view);
    function* differences(level: number): Iterable<Float64Array> {
      for (const { fine, coarse } of pairsOf(view, level))
        yield fine[0].map((x, i) => x - (coarse ? coarse[0][i] : 0));
    }
    const rng = createRng(seedFor(resolveSeed(seed), 'bootstrap', 0));
    return bootstrapVariances(rungsOf(tallyLevels(view), 0), differences, resamples, rng);
  }

  #derive(format: Layout, next: Transform): Quantity {
    const { transform } = this.view;
    return new Quantity(format, { ...this.view, transform: (stored) => next(transform(stored)) });
  }

  #labelled(format: QuantityFormat, label: Label = {}): QuantityFormat {
    checkKeys('the label', label, ['name', 'unit'], 'field');
    const { name = format.name, unit = format.unit } = label;
    for (const [field, text] of Object.entries({ name, unit })) checkType(field, text, 'string');
    return { ...format, name, unit };
  }

  /** @internal */
  requireSingle(what: string): void {
    if (this.size === 1) return;
    throw new RangeError(
      `${what} must be a single number, but ${describe(this.name)} has ${this.size}. Use select or reduce.`,
    );
  }
}

/** Without a name: the only quantity, or all the numbers in a row. */
export function quantityIn(source: SampleSource, name?: string): Quantity {
  const formats = source.quantities;
  if (!formats) throw new RangeError(`${source.name} has no samples yet.`);
  if (name === undefined)
    return new Quantity(formats.length === 1 ? formats[0] : plainFormat(totalSize(formats)), {
      source,
      transform: (stored) => stored,
    });
  return partOf(formats, name, { source, transform: (stored) => stored });
}

function partOf(formats: readonly Layout[], name: string, view: Omit<View, 'size'>): Quantity {
  const names = formats.map((format) => format.name);
  const at = names.indexOf(checkChoice('The quantity', name, names));
  const [start, end] = [at, at + 1].map((count) => totalSize(formats.slice(0, count)));
  return new Quantity(formats[at], {
    ...view,
    transform: (stored) => view.transform(stored).slice(start, end),
  });
}
