// The own fields of the records that a sample makes.
import { checkWritable } from './arrays.js';
import type { Context } from './context.js';
import { allocate, readField, writeField } from './heap.js';
import { ANYWHERE, type AllocationSite, type Pool } from './pools.js';
import { initialise } from './portable/tables.js';
import { inheritedProperty } from './properties.js';
import { TAGS } from './tags.js';
import {
  ABSENT,
  type Cell,
  LocalPrototype,
  type Prototype,
  type Reference,
  type Struct,
  UNDEFINED,
  type Value,
  isHidden,
  known,
  namesOf,
  sitesOf,
} from './values.js';

/** The prototype of a plain record whose keys come and go as the sample runs. Its hidden fields are a hash table. */
const DICTIONARY: object = {};
/** The same, for a record that inherits nothing. */
const BARE_DICTIONARY: object = /* @__PURE__ */ Object.create(null);

export const isDictionaryKind = (kind: unknown): boolean => kind === DICTIONARY || kind === BARE_DICTIONARY;

export type LocalRecord = Struct | Reference;

export function isLocalRecord(value: Value): value is LocalRecord {
  return value.kind === 'struct' || (value.kind === 'reference' && !value.pool.type);
}

export function prototypeOf(record: LocalRecord): Prototype {
  return record.kind === 'struct' ? record.prototype : record.pool.prototype;
}

export function isDictionary(value: Value): boolean {
  return isLocalRecord(value) && isDictionaryKind(prototypeOf(value));
}

function newStruct(cx: Context, prototype: Prototype, sites: AllocationSite[]): Struct {
  const names = cx.flow.newCell(known('[]'), 'field');
  return { kind: 'struct', prototype, fields: new Map(), names, sites, isSealed: false };
}

function setInStruct(cx: Context, struct: Struct, name: string, value: Value): void {
  const cell = struct.fields.get(name) ?? { initial: ABSENT, born: struct.names.born, role: 'field' };
  struct.fields.set(name, cell);
  const names = namesOf(struct, cx.flow.state);
  if (names && names.includes(name) === (value === ABSENT)) {
    cx.flow.spend(names.length >> 4);
    const after = value === ABSENT ? names.filter((other) => other !== name) : [...names, name];
    cx.flow.write(struct.names, known(JSON.stringify(after)));
  }
  cx.flow.write(cell, value);
}

const isSet = (cx: Context, { fields }: Struct, name: string): boolean => {
  const value = fields.has(name) ? cx.flow.read(fields.get(name) as Cell) : ABSENT;
  return value !== ABSENT && value.kind !== 'conflict';
};

/** Learns which fields every record of the pool has. */
function finish(cx: Context, pool: Pool, made: Struct): void {
  const order = namesOf(made, cx.flow.state);
  const names = order ?? [...made.fields.keys()].filter((name) => isSet(cx, made, name));
  pool.names ??= names;
  if (order && String(order) === String(pool.names)) return;
  cx.plan.learn(pool.traits, 'variableKeys');
  const common = pool.names.filter((name) => names.includes(name));
  cx.plan.hasChanged ||= common.length < pool.names.length;
  pool.names = common;
}

const siteFor = (cx: Context, prototype: Prototype): AllocationSite =>
  cx.path.at(prototype instanceof LocalPrototype ? prototype.key : prototype);

export function refuseHiding(cx: Context, name: string): never {
  cx.refuse(
    `hides the inherited "${name}" of an object that is chosen as the sample runs`,
    'give the field another name',
  );
}

/** `build` gives it its first fields. */
export function newRecord(cx: Context, prototype: Prototype, build: (record: Value) => void): Value {
  const site = siteFor(cx, prototype);
  if (site.isDictionary) {
    const dictionary = newTable(cx, prototype ? DICTIONARY : BARE_DICTIONARY);
    build(dictionary);
    return dictionary;
  }
  const struct = newStruct(cx, prototype, [site]);
  if (!site.isInMemory) return (build(struct), struct);
  if (prototype instanceof LocalPrototype && prototype.isInLoop)
    cx.refuseUnknown('keeps an object whose methods a loop makes', 'declare its class outside the loop');
  const pool = cx.plan.poolAt(site);
  pool.prototype = prototype;
  const record = allocate(cx, pool);
  for (const name of pool.optional) writeField(cx, record, name, UNDEFINED);
  cx.unfinished.set(record, struct);
  try {
    build(record);
  } finally {
    cx.unfinished.delete(record);
  }
  finish(cx, pool, struct);
  return record;
}

/** The same, for a literal. Nothing can see it until it is complete, so only its final fields go to memory. */
export function newLiteral(cx: Context, prototype: Prototype, build: (record: Value) => void): Value {
  const site = siteFor(cx, prototype);
  if (!site.isInMemory || site.isDictionary) return newRecord(cx, prototype, build);
  const draft = newStruct(cx, prototype, [site]);
  build(draft);
  return newRecord(cx, prototype, (record) => {
    for (const name of ownNames(cx, draft)) {
      if (inheritedProperty(cx, prototype, name)) refuseHiding(cx, name);
      writeOwn(cx, record as Reference, name, cx.flow.read(draft.fields.get(name) as Cell));
    }
  });
}

/** An empty `Map`, `Set` or dictionary. */
export function newTable(cx: Context, prototype: object): Value {
  return newRecord(cx, prototype, (table) =>
    cx.inline(initialise, [table, known(prototype !== Set.prototype)]),
  );
}

export function needDictionary(cx: Context, record: LocalRecord): never {
  if (prototypeOf(record) !== Object.prototype && prototypeOf(record) !== null)
    cx.refuseUnknown(
      'needs the fields of an instance, which differ as the sample runs',
      'set every field in the constructor, or use a `Map`',
    );
  cx.needForm('isDictionary', record.kind === 'struct' ? record.sites : record.pool.sites);
}

/** Every name that may be one of its fields. */
export function possibleNames(record: LocalRecord): string[] {
  if (record.kind === 'struct') return [...record.fields.keys()];
  record.pool.wasRead = true;
  return [...record.pool.contents.keys()];
}

/** True if the record has the field on every path. */
export function surelyHas(cx: Context, record: LocalRecord, name: string): boolean {
  const made = record.kind === 'struct' ? record : cx.unfinished.get(record);
  if (made) return isSet(cx, made, name);
  const { pool } = record as Reference;
  const isPending = [...cx.unfinished].some(
    ([other, struct]) => other.pool === pool && !isSet(cx, struct, name),
  );
  return !isPending && pool.names?.includes(name) === true;
}

/** In the order of their addition, hidden ones included. */
export function ownNames(cx: Context, record: LocalRecord): readonly string[] {
  const made = record.kind === 'struct' ? record : cx.unfinished.get(record);
  const { traits, names } = (record as Reference).pool ?? {};
  const found = made ? namesOf(made, cx.flow.state) : names;
  return found && !traits?.has('variableKeys') ? found : needDictionary(cx, record);
}

/**
 * `ABSENT` if the record lacks the field. For a record in memory, an inherited name is absent unless it is surely set.
 */
export function readOwn(cx: Context, record: LocalRecord, name: string, isInherited: () => boolean): Value {
  if (record.kind === 'struct') {
    const value = record.fields.has(name) ? cx.flow.read(record.fields.get(name) as Cell) : ABSENT;
    return value.kind === 'conflict' && sitesOf([value]).length === 0 ? cx.needMemory(record) : value;
  }
  if (!surelyHas(cx, record, name)) {
    if (isInherited()) return ABSENT;
    cx.plan.learn(record.pool.optional, name);
    cx.plan.widen(record.pool, name, ANYWHERE, [TAGS.undefined]);
  }
  return readField(cx, record, name);
}

export function writeOwn(cx: Context, record: LocalRecord, name: string, value: Value): void {
  checkWritable(cx, record);
  if (record.kind === 'struct') return setInStruct(cx, record, name, value === ABSENT ? UNDEFINED : value);
  const made = cx.unfinished.get(record);
  if (made) setInStruct(cx, made, name, UNDEFINED);
  else if (!record.pool.names?.includes(name) && !isHidden(name))
    cx.plan.learn(record.pool.traits, 'variableKeys');
  writeField(cx, record, name, value);
}

export function deleteOwn(cx: Context, record: LocalRecord, name: string): void {
  checkWritable(cx, record);
  if (record.kind === 'struct') setInStruct(cx, record, name, ABSENT);
  else needDictionary(cx, record);
}
