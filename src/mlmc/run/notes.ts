// What a run writes about itself in its store, so that only the same run can add to it.
import { LATER_PARAMS } from '../../core/model/later-params.js';
import { tokenizer } from 'acorn';
import { EXTERNAL } from '../../core/model/model.js';
import type { SeedRecord } from '../../random/seed.js';
import { isList, isRecord } from '../../support/check.js';
import { portableSource } from '../../support/portable.js';
import type { Copy } from '../copy/survey.js';
import type { AnyDefinition, Resolution } from '../definition.js';
import type { SampleSource } from '../store.js';
import type { Goal } from './options.js';

/** Stores keep these for good: add fields, but change none. */
export interface Notes {
  simulationName: string;
  /** A hash of the model's text. */
  model: string;
  params: object;
  seed: SeedRecord;
  streamVersion: number;
  precision: 'f64' | 'f32';
  resolutions: Resolution[];
  goal: Goal;
  hasTarget: boolean;
  copy?: Copy;
}

/** A ulam that knows nothing of copies prints this name, and refuses to go on under another. */
export const nameInNotes = (name: string, copy: Copy | undefined): string =>
  copy ? `${name} (with copied samples)` : name;

/** On a function of the library, what stands for its text, which may change from release to release. */
export const IDENTITY = /* @__PURE__ */ Symbol('identity');

const MAX_DEPTH = 10;

/** Two runs of FNV-1a. It guards against mistakes, not against malice. */
function hashOf(text: string): string {
  const halves = [0x811c9dc5, 0x9e3779b9].map((hash) => {
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
    return (hash >>> 0).toString(16).padStart(8, '0');
  });
  return halves.join('');
}

/** Comments, spacing, quotes, commas and semicolons do not count, since formatters change them. */
function wordsOf(fn: object): string {
  // The library's own text may change from release to release, though what it computes does not.
  if (portableSource(fn)) return '';
  const text = String(fn);
  try {
    const tokens = Array.from(tokenizer(text, { ecmaVersion: 'latest' }), (token) =>
      token.type.label === 'string'
        ? String(Reflect.get(token, 'value'))
        : text.slice(token.start, token.end),
    );
    return tokens.filter((token) => token !== ';' && token !== ',').join(' ');
  } catch {
    return text;
  }
}

/** JSON would lose what is not finite, bigints, and the contents of functions and collections. */
function forJson(value: unknown, depth = 0): unknown {
  const inner = (item: unknown): unknown => forJson(item, depth + 1);
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value === 'bigint') return { $bigint: String(value) };
  if (Object(value) !== value || value instanceof Date) return value;
  if (typeof value === 'function') {
    if (IDENTITY in value) return inner(value[IDENTITY]);
    const { uses } = value as { uses?: () => unknown };
    return { $opaque: hashOf(wordsOf(value) + JSON.stringify(depth < MAX_DEPTH ? inner(uses?.()) : '')) };
  }
  if (isList(value)) return Array.from(value, inner);
  const parts = value instanceof Map || value instanceof Set ? [...value] : Object.entries(value as object);
  if (isRecord(value) && depth < 5 * MAX_DEPTH)
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
  return { $opaque: hashOf(JSON.stringify(depth < MAX_DEPTH ? inner(parts) : '')) };
}

export function encode(value: unknown): string {
  return JSON.stringify(forJson(value));
}

export function modelHash(definition: AnyDefinition): string {
  const { sample, prepare, prepareLevel, uses, inputs, correlations, [EXTERNAL]: identity } = definition;
  const parts = [sample, prepare, uses?.(), ...(prepareLevel ? [prepareLevel] : [])];
  const model = identity ? identity() : parts;
  return hashOf(encode(inputs ? [model, Object.entries(inputs), correlations] : model));
}

/** What JSON could not hold comes back as a hash, or with `withOpaque` false, not at all. */
export function readNotes({ notes }: SampleSource, withOpaque = true): Notes | undefined {
  const revive = (_: string, value: unknown): unknown => {
    if (!isRecord(value)) return value;
    if ('$number' in value) return Number(value.$number);
    if ('$bigint' in value) return BigInt(value.$bigint as string);
    return '$opaque' in value && !withOpaque ? undefined : value;
  };
  return notes === undefined ? notes : (JSON.parse(notes, revive) as Notes);
}

export function refuseStore({ name }: SampleSource, cause: string, remedy = ''): never {
  throw new RangeError(
    `${name} holds another run: ${cause}. ${remedy}${remedy ? 'Or s' : 'S'}tart a new store.`,
  );
}

/** A model that borrows a built-in's defaults gains the parameters that the built-in gains. */
function isAsBefore(name: string, value: unknown): boolean {
  return name in LATER_PARAMS && encode(value) === encode(LATER_PARAMS[name]);
}

/** Throws if `notes` would not give the samples that the store has. */
export function checkSameRun(store: SampleSource, stored: Notes, notes: Notes, acceptModel: boolean): void {
  const compare = (what: string, then: unknown, now: unknown): void => {
    const [before, after] = [then, now].map((value) => encode(value) ?? 'not set');
    if (before !== after)
      refuseStore(store, `${what} was ${before.slice(0, 80)}, and is now ${after.slice(0, 80)}`);
  };
  compare("the model's name", stored.simulationName, notes.simulationName);
  compare('the seed', stored.seed, notes.seed);
  for (const name of Object.keys({ ...stored.params, ...notes.params }))
    if (name in stored.params || !isAsBefore(name, Reflect.get(notes.params, name)))
      compare(`the parameter ${name}`, Reflect.get(stored.params, name), Reflect.get(notes.params, name));
  compare('the precision', stored.precision, notes.precision);
  compare('the version of the random stream', stored.streamVersion, notes.streamVersion);
  stored.resolutions.forEach((resolution, level) =>
    compare(`level ${level}`, resolution, notes.resolutions[level]),
  );
  if (stored.model !== notes.model && !acceptModel)
    refuseStore(
      store,
      "the model's code has changed",
      'If its samples are the same, pass acceptModel (--accept-model). ',
    );
}
