// Records all that a translation reads from outside the model's text. Replaying the record for another run tells
// whether the translation still holds, and gives its arguments and tables their new numbers.
import type { Argument } from '../ir/program.js';
import type { Subject } from '../source/uses.js';
import { type Known, isObject, known, peek } from './values.js';

/** What a run gives the compiler. */
export interface Roots {
  readonly subject: Subject;
  readonly params: object;
  /** Computes the run's first sample as plain JavaScript. It is asked only for the shape of outputs. */
  example?(): unknown;
}

/** Maps an object of the first run to its counterpart in this run. Each run has its own copy of the parameters. */
export type Now = (<T>(object: T) => T) & { readonly roots: Roots };

/** Values that were read. In later runs only their numbers differ, and objects are replaced by their counterparts. */
export interface Reading {
  readonly first: ArrayLike<unknown>;
  latest: ArrayLike<unknown>;
}

export function fixedReading(values: ArrayLike<unknown>): Reading {
  return { first: values, latest: values };
}

/** A number or boolean that is computed anew for each run. */
class Changing implements Known {
  readonly kind = 'known';
  readonly mayChange = true;
  readonly inputs: Inputs;
  readonly first: unknown;
  latest: unknown;
  /** True once the translation has depended on the value itself. */
  isPinned = false;
  #argument: Argument | undefined;

  constructor(inputs: Inputs, value: unknown) {
    this.inputs = inputs;
    this.first = this.latest = value;
  }

  get value(): unknown {
    this.isPinned = true;
    return this.first;
  }

  get argument(): Argument {
    const read = (): number => Number(this.latest);
    return (this.#argument ??= {
      kind: 'argument',
      type: 'number',
      get value() {
        return read();
      },
    });
  }
}

export function argumentOf(value: Known): Argument | undefined {
  return value instanceof Changing ? value.argument : undefined;
}

/** A result computed from known primitives, which may change if any of them may. Text is compiled in. */
export function derived(compute: (...values: never[]) => unknown, from: readonly Known[]): Known {
  const work = (): unknown => compute(...(from.map(peek) as never[]));
  const [source, value] = [from.find((each) => each instanceof Changing), work()];
  if (source && (typeof value === 'number' || typeof value === 'boolean'))
    return source.inputs.derive(work, value);
  return known(source ? compute(...(from.map((each) => each.value) as never[])) : value);
}

/** Pairs the first run's objects with a later run's, one to one, so that comparisons of them come out the same. */
class Pairing {
  readonly later = new Map<unknown, unknown>();
  readonly #taken = new Set<unknown>();

  add(first: unknown, latest: unknown): boolean {
    if (typeof first !== 'object' || first === null) return Object.is(first, latest);
    if (this.later.has(first)) return this.later.get(first) === latest;
    if (typeof latest !== 'object' || latest === null || this.#taken.has(latest)) return false;
    this.later.set(first, latest);
    this.#taken.add(latest);
    return Object.getPrototypeOf(first) === Object.getPrototypeOf(latest);
  }
}

export class Inputs {
  /** How many values are held, which is roughly what a replay costs. */
  size = 0;
  readonly #steps: (() => boolean)[] = [];
  readonly #shared = new Map<object, Map<string, unknown>>();
  #roots: Roots;
  #pairing = new Pairing();
  readonly now = Object.defineProperty(
    <T>(object: T): T => (this.#pairing.later.get(object) ?? object) as T,
    'roots',
    { get: () => this.#roots },
  ) as Now;

  constructor(roots: Roots) {
    this.#roots = roots;
  }

  /** With `isExact`, numbers must stay the same too. */
  read(source: (now: Now) => ArrayLike<unknown>, isExact = false): Reading {
    const found = this.#first(source);
    const isTyped = ArrayBuffer.isView(found) && !/^Big/.test(found.constructor.name);
    // A copy, since the user may change the array before the next run. A typed array can change only its numbers.
    const first = isTyped ? found : Array.from(found);
    const reading = fixedReading(first);
    this.size += first.length;
    this.#steps.push(() => {
      const latest = (reading.latest = source(this.now));
      if (latest.length !== first.length) return false;
      for (let i = 0; i < first.length && !isTyped; i++) {
        const areNumbers = !isExact && typeof first[i] === 'number' && typeof latest[i] === 'number';
        if (!areNumbers && !this.#pairing.add(first[i], latest[i])) return false;
      }
      return true;
    });
    return reading;
  }

  /** Reads a value that must be exactly the same in a later run, or the translation is not reused. */
  fact<T>(source: (now: Now) => T): T {
    return this.read((now) => [source(now)], true).first[0] as T;
  }

  value(source: (now: Now) => unknown): Known {
    return this.element(
      this.read((now) => [source(now)]),
      0,
    );
  }

  /** Text and booleans are compiled in; numbers are not. */
  element(reading: Reading, index: number): Known {
    const value = reading.first[index];
    return typeof value === 'number'
      ? this.derive(() => reading.latest[index], value)
      : known(value, isObject(value));
  }

  items(array: ArrayLike<unknown>): Reading {
    return this.once(array, 'items', () => this.read((now) => now(array)));
  }

  /** Shares what is read from one object, so that its tables are held once. */
  once<T>(object: object, what: string, read: () => T): T {
    const found = this.#shared.get(object) ?? new Map<string, unknown>();
    this.#shared.set(object, found);
    if (!found.has(what)) found.set(what, read());
    return found.get(what) as T;
  }

  derive(compute: () => unknown, value = compute()): Known {
    const result = new Changing(this, value);
    this.size++;
    this.#steps.push(() => {
      result.latest = compute();
      return result.isPinned ? Object.is(result.latest, value) : typeof result.latest === typeof value;
    });
    return result;
  }

  /** Values that are made anew for each run, from others that are recorded. */
  follow(compute: (now: Now) => ArrayLike<unknown>): Reading {
    const reading = fixedReading(this.#first(compute));
    this.#steps.push(() => ((reading.latest = compute(this.now)), true));
    return reading;
  }

  /** Reads for the first time. If that throws, the translation is never reused. */
  #first<T>(source: (now: Now) => T): T {
    try {
      return source(this.now);
    } catch (thrown) {
      this.#steps.push(() => false);
      throw thrown;
    }
  }

  /** False if a translation for these roots might differ in more than its numbers. */
  replay(roots: Roots): boolean {
    this.#roots = roots;
    this.#pairing = new Pairing();
    try {
      return this.#steps.every((step) => step());
    } catch {
      // A new translation will meet the same error, and report it.
      return false;
    }
  }
}
