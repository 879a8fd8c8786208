// Source text cannot see a closure. The values of its outer names come from `uses`, the plugin or the engine.
import type { InputSampler } from '../../random/drawable.js';
import { portableSource } from '../../support/portable.js';
import { keepName } from '../parcel/parcel.js';
import { builtInOf } from './built-ins.js';
import { authorOf } from './classes.js';
import { askNow } from './inspector.js';
import { orNone, readList } from './lists.js';
import { isMarker, markOf } from './marks.js';
import { outerNames } from './names.js';
import { Namespace, narrowModule } from './namespace.js';
import { type HostFunction, parseClass, parseSource } from './parse.js';
import { type Values, namesIn, readScopes } from './scopes.js';

/** A function with what its text cannot show: the object that it is a method of, and that object's `uses`. */
export interface Subject {
  fn: HostFunction;
  receiver?: object;
  uses?: unknown;
  /** A multilevel model's third argument. */
  level?: object;
  /** Draws the model's inputs, before each call. */
  inputs?: InputSampler;
  /** What the engine showed before this run, where it does not answer at once. */
  scopes?: ReadonlyMap<HostFunction, Values>;
}

/** The helpers that took values from a list that is not theirs, by their text. */
const borrowers = /* @__PURE__ */ new WeakMap<Subject, Map<string, HostFunction>>();

/** True for the model's function and methods, which share the model's `uses`. */
export function isModelCode(fn: HostFunction, subject: Subject): boolean {
  return fn === subject.fn || authorOf(fn, subject.receiver) !== undefined;
}

/**
 * The `uses` list for a function. A parent's or subclass's list does not apply, since names may differ between files.
 */
export function listFor(fn: HostFunction, { receiver, uses }: Subject): unknown {
  const author = authorOf(fn, receiver);
  const lister = typeof uses === 'function' ? authorOf(uses as HostFunction, receiver) : undefined;
  if (!author || !lister || author === lister) return uses;
  return Object.getOwnPropertyDescriptor(author, 'uses')?.value;
}

export function engineValues(fn: HostFunction, subject: Subject): Values | undefined {
  return subject.scopes?.get(fn) ?? askNow(readScopes(fn));
}

/** The names that have one value in all of a list and the lists of the functions in it. */
function unambiguous(list: unknown, listOf: (fn: HostFunction) => unknown): Values {
  const [values, doubtful] = [new Map<string, unknown>(), new Set<string>()];
  const lists = new Set([list]);
  const follow = (value: unknown): void => {
    if (typeof value === 'function') lists.add(listOf(value as HostFunction));
    else if (value instanceof Namespace) Object.values(value).forEach(follow);
  };
  for (const each of lists) {
    for (const [name, value] of orNone(() => readList(each))) {
      if (!values.has(name)) values.set(name, value);
      else if (!Object.is(values.get(name), value)) doubtful.add(name);
      follow(value);
    }
  }
  return new Map([...values].filter(([name]) => !doubtful.has(name)));
}

function markedValues(fn: HostFunction): Values | undefined {
  const mark = markOf(fn);
  if (!mark) return undefined;
  const values = orNone(() => readList(mark.list));
  // A minifier may give a class another name inside itself.
  const ownName = mark.owner && parseClass(mark.owner)?.node.id?.name;
  if (ownName) values.set(ownName, mark.owner);
  // A minifier may also inline a helper, and so bring in the helper's outer names.
  if (namesIn(fn).every((name) => values.has(name) || name in globalThis)) return values;
  const inherited = [...unambiguous(mark.list, (helper) => markOf(helper)?.list)];
  return new Map([...inherited.filter(([name]) => !(name in globalThis)), ...values]);
}

/** A helper's missing values, from the model's `uses`. Of closures with the same text, only the first gets them. */
function borrowedValues(fn: HostFunction, missing: string[], subject: Subject): Values {
  const shared = unambiguous(subject.uses, (helper) => helper.uses);
  const listed = orNone(() => readList(subject.uses));
  const names = missing.filter((name) => shared.has(name) && listed.has(name));
  if (names.length === 0) return new Map();
  const byText = borrowers.get(subject) ?? new Map<string, HostFunction>();
  borrowers.set(subject, byText);
  const text = Function.prototype.toString.call(fn);
  if (!byText.has(text)) byText.set(text, fn);
  return new Map(byText.get(text) === fn ? names.map((name) => [name, shared.get(name)]) : []);
}

/**
 * True if a helper took a value from the model's `uses`. Only a trial run shows whether that is the variable it meant.
 */
export function hasBorrowed(subject: Subject): boolean {
  return borrowers.has(subject);
}

/** Reads them anew. It gives only names that the function mentions, and leaves out the host's globals. */
export function outerValues(fn: HostFunction, subject: Subject): Values {
  const portable = portableSource(fn);
  if (portable) return new Map(Object.entries(portable.scope()));
  const source = parseSource(fn);
  if (!source || builtInOf(fn)) return new Map();
  const names = outerNames(source.node);
  const isOwn = isModelCode(fn, subject);
  const listed = readList(Object.hasOwn(fn, 'uses') ? fn.uses : isOwn ? listFor(fn, subject) : undefined);
  const values = new Map([...listed].filter(([name]) => names.mentioned.has(name)));
  const isSettled = (name: string): boolean => {
    const value = values.get(name);
    if (!(value instanceof Namespace)) return values.has(name);
    return [...(names.paths.get(name) ?? [''])].every((key) => key in value);
  };
  const missing = namesIn(fn).filter((name) => !isSettled(name));
  if (missing.length === 0) return values;
  // The inspector comes first: it shows all that the plugin's mark does, and also names that a later tool added.
  const found =
    engineValues(fn, subject) ??
    markedValues(fn) ??
    (isOwn ? undefined : borrowedValues(fn, missing, subject));
  for (const name of missing) {
    const value = found?.get(name);
    if (found?.has(name)) values.set(name, isMarker(value) ? keepName : narrowModule(value, name, names));
  }
  return values;
}
