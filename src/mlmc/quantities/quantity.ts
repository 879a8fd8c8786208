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

/** A new name or unit for a quantity. What is left out stays as it was. */
export type Label = Partial<Pick<QuantityFormat, 'name' | 'unit'>>;

/** Some numbers of every sample. Its methods make new quantities without reading anything, until one estimates. */
export class Quantity implements QuantityFormat {
  declare readonly name: string;
  declare readonly unit: string;
  declare readonly shape: QuantityFormat['shape'];
  declare readonly times: readonly number[];
  declare readonly locations: QuantityFormat['locations'];
  /** How many numbers it has. */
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

  /** Some of its times, locations, rows or columns. Throws `RangeError` for one that it lacks. */
  select(selection: Selection): Quantity {
    const { format, blends } = select(this, selection);
    return this.#derive({ ...format, parts: undefined }, (columns) =>
      blends.map(({ from, to, share }) =>
        share === 0 ? columns[from] : columns[from].map((x, i) => x + share * (columns[to][i] - x)),
      ),
    );
  }

  /** One part of a `quantityRecord`, or of what `map`, `combine`, `where` and `subsample` made of one. Throws for another key. */
  part(key: string): Quantity {
    if (!this.parts)
      throw new TypeError(`${describe(this.name)} is not a quantityRecord, so it has no parts. Use select.`);
    return partOf(this.parts, key, this.view);
  }

  /** Applies a function to each number, on the fine and the coarse side alike. */
  map(change: (value: number) => number | boolean, label?: Label): Quantity {
    checkType('The argument of map', change, 'function');
    return this.#derive(this.#labelled(this, label), (columns) =>
      columns.map((values) => values.map((x) => +change(x))),
    );
  }

  /** Number by number. Either quantity may be a single number, which then goes with each of the other's. */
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

  /** One number from all of a sample's, such as their greatest. */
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

  /** Makes its estimates conditional on a single number being nonzero, as in `q.where(q.map((x) => x > 0))`. */
  where(condition: Quantity): Quantity {
    const view = mergeViews([this.view, condition?.view]);
    condition.requireSingle('A condition');
    return new Quantity(this, { ...view, condition: both(view.condition, condition.view.transform) });
  }

  /** Only the first samples of each level. They are independent, so these are as good as any. */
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

  /** The functions of a basis at a single number. Outside the basis's domain, they are all 0. */
  expand(basis: Basis): Quantity {
    this.requireSingle('A quantity with moments');
    const checked = checkBasis('basis', basis);
    return this.#derive(plainFormat(checked.size, `${checked.family} of ${this.name}`), ([values]) =>
      basisColumns(checked, values),
    );
  }

  /** One level's values, a piece at a time. Do not change them. A condition does not apply here. */
  chunks(level: number): Iterable<PairChunk> {
    return pairsOf(
      this.view,
      checkNumber('level', level, { integer: true, min: 0, max: this.view.source.levels.length - 1 }),
    );
  }

  /** One for each number, in the order of times, locations, rows and columns. */
  estimates(): Estimate[] {
    const levels = tallyLevels(unconditional(this.view));
    return namesOf(this).map((name, column) => estimateOf(name, levels, column));
  }

  /** The estimate of its one number. Throws `RangeError` if it has several. */
  estimate(): Estimate {
    this.requireSingle('A quantity with one estimate');
    return this.estimates()[0];
  }

  /** The covariance of its numbers at one sample. */
  covariance(): number[][] {
    const { view } = this;
    if (view.condition) throw new RangeError('covariance cannot be conditional.');
    return covarianceOfSamples(covarianceLevels(view));
  }

  /** The means of a basis's functions, as `fitDensity` takes them. */
  moments(basis: Basis): MultilevelMoments {
    const levels = covarianceLevels(unconditional(this.expand(basis).view));
    const covariance = covarianceOfEstimates(levels);
    const outside = this.map((x) => !basis.contains(x)).estimate().mean;
    const mean = covariance.map((_, k) => levels.reduce((sum, { means }) => sum + means[k], 0));
    return { basis, mean, variance: covariance.map((row, k) => row[k]), covariance, outside };
  }

  /** An interval that leaves out about `tail` at each end, on the level that reaches furthest. */
  domain(tail = 0.001): Domain {
    this.requireSingle('A quantity with a domain');
    return domainOf(this.view, checkNumber('tail', tail, { min: 0, below: 0.5 }));
  }

  /** The errors of the level variances and of their regression. */
  bootstrap(options: { resamples?: number; seed?: Seed } = {}): VarianceBootstrap {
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
