// Keeps translations, so that a run with new numbers only fills them in.
import type { Node } from 'acorn';
import { Inputs, type Roots } from './front/inputs.js';
import { Refusal } from './source/refusal.js';

/** The places where an index outside the array acts as in JavaScript. A run finds them as its samples fail. */
export type LenientPlaces = ReadonlySet<Node>;

interface Entry {
  target: string;
  lenient: LenientPlaces;
  inputs: Inputs;
  outcome: unknown;
}

/** Enough for the levels of a multilevel model, or a few choices of text and booleans. */
const ENTRIES_EACH = 12;
/** A translation holds on to the values that it read. */
const MAX_HELD_VALUES = 2e6;

/** The latest first. */
const entries = /* @__PURE__ */ new WeakMap<object, Entry[]>();

/** Turns a stack overflow into a refusal. Its message differs between engines. */
export function refusingDepth<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && /call stack|too much recursion/i.test(error.message))) throw error;
    throw new Refusal('it is nested too deeply', 'split it into smaller functions or loops');
  }
}

function make(roots: Roots, build: (inputs: Inputs) => unknown): Pick<Entry, 'inputs' | 'outcome'> {
  const inputs = new Inputs(roots);
  try {
    return { inputs, outcome: refusingDepth(() => build(inputs)) };
  } catch (thrown) {
    if (thrown instanceof Refusal) return { inputs, outcome: thrown };
    throw thrown;
  }
}

/**
 * Returns or throws what `build` does. An earlier outcome is reused if the values that it read differ only in their
 * numbers. The program's arguments and tables hold this run's numbers until the next call.
 */
export function cached<T>(
  roots: Roots,
  target: string,
  lenient: LenientPlaces,
  build: (inputs: Inputs) => T,
): T {
  const { fn } = roots.subject;
  const known = entries.get(fn) ?? [];
  const fits = (entry: Entry): boolean =>
    entry.target === target &&
    entry.lenient.size === lenient.size &&
    [...lenient].every((node) => entry.lenient.has(node)) &&
    entry.inputs.replay(roots);
  const entry = known.find(fits) ?? { target, lenient, ...make(roots, build) };
  let held = 0;
  const latest = [entry, ...known.filter((other) => other !== entry)].slice(0, ENTRIES_EACH);
  entries.set(
    fn,
    latest.filter(({ inputs }) => (held += inputs.size) <= MAX_HELD_VALUES),
  );
  if (entry.outcome instanceof Refusal) throw entry.outcome;
  return entry.outcome as T;
}
