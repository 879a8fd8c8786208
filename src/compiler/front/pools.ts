// Which records and arrays live in memory, and what each may hold. Objects start out as variables. If one cannot stay
// so, its allocation site is marked, and the model is translated again. That repeats until nothing new is learnt.
import type { Room, Table } from '../ir/program.js';
import { Refusal, type Site } from '../source/refusal.js';
import { Tags, unionOf } from './tags.js';
import { LocalPrototype, type Prototype } from './values.js';

export type ArrayType = {
  new (length: number): ArrayLike<unknown>;
  readonly name: string;
  prototype: object;
};

/** A place that makes objects, told apart by every call and expression that leads to it. */
export class AllocationSite {
  isInMemory = false;
  /** True if its records get keys as the sample runs, so that each is a hash table. */
  isDictionary = false;
  pool: Pool | undefined;
  /** Every expression that is evaluated has a site, and few have many inside them. So those are a chain, not a Map. */
  #step: unknown;
  #first: AllocationSite | undefined;
  #next: AllocationSite | undefined;
  #others: Map<unknown, AllocationSite> | undefined;

  at(step: unknown): AllocationSite {
    let chained = 0;
    for (let site = this.#first; site; site = site.#next, chained++) if (site.#step === step) return site;
    const site = this.#others?.get(step) ?? new AllocationSite();
    if (chained === MAX_CHAINED) (this.#others ??= new Map()).set(step, site);
    else [site.#step, site.#next, this.#first] = [step, this.#first, site];
    return site;
  }
}

const MAX_CHAINED = 4;

/** A refusal that is avoided by holding some objects in memory, or as dictionaries. */
export class NeedsMemory extends Refusal {
  readonly sites: readonly AllocationSite[];
  readonly form: 'isInMemory' | 'isDictionary';

  constructor(
    cause: string,
    site: Site | undefined,
    sites: readonly AllocationSite[],
    form: NeedsMemory['form'],
  ) {
    super(cause, 'give it one shape', site, true);
    this.sites = sites;
    this.form = form;
  }
}

const FIRST_ROOM = 16;
const newRoom = (): { -readonly [Key in keyof Room]: Room[Key] } => ({
  kind: 'argument',
  type: 'number',
  value: FIRST_ROOM,
});

/** The name of the one field of a pool of arrays. */
export const ELEMENT = '';
/** The place of what is stored where the address or index is not known. */
export const ANYWHERE = -1;

/**
 * The objects of one or more sites. Each field is a table, indexed by an object's address. Arrays lie one after
 * another in the same way, each with as much room as the longest needs.
 */
export class Pool {
  readonly tag: number;
  readonly sites: AllocationSite[] = [];
  /** Undefined for records. */
  readonly type: ArrayType | undefined;
  prototype: Prototype = null;
  /** The tags that each field may have, by place: a record's address, or the index in a short array. */
  readonly contents = new Map<string, Map<number, readonly number[]>>();
  /** The fields that every record has from its making on, in order. */
  names: readonly string[] | undefined;
  /** The fields that may be read before they are set. */
  readonly optional = new Set<string>();
  /** The length of every array, unless they have `variableLength`. */
  length: number | undefined;
  readonly traits = new Set<'variableKeys' | 'variableLength' | 'shrinks' | 'shifts' | 'holes'>();

  // The fields below describe only the current attempt.
  readonly objects = newRoom();
  readonly elements = newRoom();
  /** How many objects there are, unless a loop makes them. */
  count = 0;
  isCounted = false;
  wasRead = false;
  #tables = new Map<string, Table>();

  constructor(tags: Tags, type: ArrayType | undefined) {
    this.tag = tags.addPool(this);
    this.type = type;
  }

  tagsOf(name: string, place: number): readonly number[] {
    this.wasRead = true;
    const places = this.contents.get(name) ?? new Map<number, readonly number[]>();
    return unionOf(
      place === ANYWHERE ? [...places.values()] : [places.get(place) ?? [], places.get(ANYWHERE) ?? []],
    );
  }

  /** Its size is settled only at the end of the attempt. */
  table(name: string, isOfElements = false): Table {
    const hasRoom = (): boolean => isOfElements && this.traits.has('variableLength');
    const length = (): number =>
      (this.isCounted ? 1 : this.count) * (isOfElements && !hasRoom() ? (this.length ?? 0) : 1);
    const rooms = (): Room[] => [
      ...(this.isCounted ? [this.objects] : []),
      ...(hasRoom() ? [this.elements] : []),
    ];
    const table = this.#tables.get(name) ?? {
      kind: 'local',
      get length() {
        return length();
      },
      get rooms() {
        return rooms();
      },
    };
    this.#tables.set(name, table);
    return table;
  }

  beginAttempt(): void {
    this.count = 0;
    this.isCounted = this.wasRead = false;
    this.#tables = new Map();
  }
}

export class MemoryPlan {
  /** True once the sample has used `new` on a function of its own, whose objects are held as plain records. */
  hasPlainConstructors = false;
  readonly tags = new Tags();
  readonly root = new AllocationSite();
  /** True if the attempt has learnt something that makes its code out of date. */
  hasChanged = false;
  hasGranted = false;
  /** The letters of packed text. */
  readonly alphabet = new Set<string>();
  /** Whether some comparator reads the array that it sorts. */
  readonly traits = new Set<'sortsCopies'>();
  readonly #pools = new Set<Pool>();
  #meetings: Pool[][] = [];

  beginAttempt(): void {
    this.hasChanged = false;
    this.tags.forgetDefined();
    for (const pool of this.#pools) pool.beginAttempt();
  }

  poolAt(site: AllocationSite, type?: ArrayType): Pool {
    if (!site.pool) {
      this.#pools.add((site.pool = new Pool(this.tags, type)));
      site.pool.sites.push(site);
    }
    return site.pool;
  }

  /** Gives pools this attempt's copy of their prototype. */
  adopt(prototype: LocalPrototype): void {
    for (const pool of this.#pools)
      if (pool.prototype instanceof LocalPrototype && pool.prototype.key === prototype.key)
        pool.prototype = prototype;
  }

  /** Adds to one of a pool's sets. */
  learn<T>(facts: Set<T>, fact: T): void {
    this.hasChanged ||= !facts.has(fact);
    facts.add(fact);
  }

  widen(pool: Pool, name: string, place: number, tags: readonly number[]): void {
    const places = pool.contents.get(name) ?? new Map<number, readonly number[]>();
    pool.contents.set(name, places);
    const before = places.get(place) ?? [];
    const after = unionOf([before, tags]);
    if (after.length === before.length) return;
    places.set(place, after);
    this.hasChanged ||= pool.wasRead;
  }

  /** False if the sites have that form already. */
  grant({ sites, form }: NeedsMemory): boolean {
    const fresh = sites.filter((site) => !site[form]);
    for (const site of fresh) site[form] = true;
    this.hasGranted = true;
    return fresh.length > 0;
  }

  /** Notes that code was written once for each of these pools, since a value may belong to any of them. */
  meet(pools: Pool[]): void {
    if (pools.length > 1) this.#meetings.push(pools);
  }

  /** Joins the pools that met and are alike, so that the next attempt writes that code once. */
  mergePools(): void {
    const isAlike = (a: Pool, b: Pool): boolean =>
      a.type === b.type && a.prototype === b.prototype && String(a.names) === String(b.names);
    for (const pools of this.#meetings.splice(0)) {
      const kept: Pool[] = [];
      for (const pool of new Set(pools.map(({ sites }) => sites[0].pool as Pool))) {
        const like = kept.find((other) => isAlike(other, pool));
        if (like) this.#merge(pool, like);
        else kept.push(pool);
      }
    }
  }

  #merge(from: Pool, into: Pool): void {
    this.hasChanged = true;
    this.#pools.delete(from);
    for (const site of from.sites) (site.pool = into).sites.push(site);
    // Records get new addresses, so what was learnt of each is learnt again.
    for (const [name, places] of from.contents)
      for (const [place, tags] of places)
        if (from.type || place === ANYWHERE) this.widen(into, name, place, tags);
    for (const name of from.optional) into.optional.add(name);
    for (const trait of from.traits) into.traits.add(trait);
    if (from.length !== into.length) into.traits.add('variableLength');
    for (const places of [...this.#pools].flatMap(({ contents }) => [...contents.values()])) {
      for (const [place, tags] of places)
        if (tags.includes(from.tag))
          places.set(place, unionOf([tags.filter((tag) => tag !== from.tag), [into.tag]]));
    }
  }
}
