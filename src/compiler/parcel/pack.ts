// Packs a self-contained model for workers: its functions as text, and the values that they name.
import { isRecord } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { authorOf, chainOf } from '../source/classes.js';
import { outerNames } from '../source/names.js';
import { type HostFunction, parseFunction, quote } from '../source/parse.js';
import { Refusal } from '../source/refusal.js';
import { Namespace, type Subject, outerValues, unlistedIn } from '../source/uses.js';
import {
  type Entry,
  type Item,
  type Member,
  type Parcel,
  type Place,
  STANDARD_GLOBALS,
  keepName,
  sharedValues,
} from './parcel.js';

const GIVE_MODULE = 'give the model a `module`, so that workers can import its file';

type ObjectItem = Extract<Item, { kind: 'object' }>;

function isSharedMemory(value: object): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

function isCopiedWhole(value: object): boolean {
  const isNumbers = Array.isArray(value) && value.every((item) => typeof item === 'number');
  return (
    isNumbers ||
    isSharedMemory(value) ||
    ArrayBuffer.isView(value) ||
    [ArrayBuffer, Date, RegExp].some((type) => value instanceof type)
  );
}

/** A clone of shared memory is the same memory, so workers could write to the original. */
function unshared(value: object): object {
  if (isSharedMemory(value)) return new Uint8Array(value).slice().buffer;
  if (!ArrayBuffer.isView(value) || !isSharedMemory(value.buffer)) return value;
  const { buffer } = new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  return new (Reflect.get(globalThis, Reflect.get(value, Symbol.toStringTag)))(buffer) as object;
}

function placeOf(object: object, key: string): Place {
  return { key, isEnumerable: Object.prototype.propertyIsEnumerable.call(object, key) };
}

/** Symbols cannot be sent, and these would change what an operator or a loop does with the object. */
function refuseProtocols(value: object): void {
  const symbol = [Symbol.iterator, Symbol.asyncIterator, Symbol.toPrimitive].find((key) => key in value);
  if (symbol) throw new Refusal(`it uses an object with its own \`${symbol.description}\``, GIVE_MODULE);
}

class Packer {
  readonly items: Item[] = [];
  readonly #subject: Subject;
  readonly #entries = new Map<unknown, Entry>();
  readonly #sharedNames = new Map([...sharedValues()].map(([name, value]) => [value, name]));
  /** The property names in the functions packed so far. */
  readonly #mentioned: Set<string>;
  /** Instances and their prototypes. Of these, only the members that some function mentions are sent. */
  readonly #partial = new Map<object, ObjectItem>();

  constructor(subject: Subject) {
    const source = parseFunction(subject.fn);
    this.#subject = subject;
    this.#mentioned = new Set(source && outerNames(source.node).members);
  }

  add(value: unknown, isPrototype = false): Entry {
    if (typeof value === 'symbol') throw new Refusal('it uses a symbol from outside', GIVE_MODULE);
    if (Object(value) !== value) return value as Entry;
    if (!this.#entries.has(value)) {
      const item = this.items.length++;
      this.#entries.set(value, { item });
      this.items[item] = this.#describe(value as object, isPrototype);
    }
    return this.#entries.get(value);
  }

  /** A member may be a function that mentions more members. */
  addMentionedMembers(): void {
    for (let count = -1; count !== (count = this.items.length);) {
      for (const [object, item] of this.#partial) {
        for (const { key } of item.withheld) {
          if (this.#mentioned.has(key) && !item.members.some((member) => member.key === key))
            item.members.push(this.#member(object, key));
        }
      }
    }
  }

  #describe(value: object, isPrototype: boolean): Item {
    const name = this.#sharedNames.get(value);
    if (name) return { kind: 'shared', name };
    if (typeof value === 'function') return this.#function(value as HostFunction);
    // Array.prototype is itself an array, in every realm.
    if (Array.isArray(value) && !Array.isArray(Object.getPrototypeOf(value)))
      throw new Refusal('it uses an array of its own class', GIVE_MODULE);
    if (isCopiedWhole(value)) return { kind: 'copy', value: unshared(value) };
    const membersOf = (keys: string[]): Member[] => keys.map((key) => this.#member(value, key));
    const collection = (kind: 'array' | 'set' | 'map', values: Iterable<unknown>): Item => ({
      kind,
      entries: Array.from(values, (each) => this.add(each)),
      members: membersOf(Object.keys(value).filter((key) => kind !== 'array' || !/^\d+$/.test(key))),
    });
    if (Array.isArray(value)) return collection('array', value);
    if (value.constructor === Set) return collection('set', value as Set<unknown>);
    if (value.constructor === Map) return collection('map', [...(value as Map<unknown, unknown>)].flat());
    const keys = Object.getOwnPropertyNames(value);
    if (value instanceof Namespace) return { kind: 'namespace', members: membersOf(keys) };
    refuseProtocols(value);
    if (isRecord(value) && !isPrototype) {
      const prototype = this.add(Object.getPrototypeOf(value) && Object.prototype);
      return { kind: 'object', prototype, members: membersOf(keys), withheld: [] };
    }
    const prototype = this.add(Object.getPrototypeOf(value), true);
    const withheld = keys.map((key) => placeOf(value, key));
    const item: ObjectItem = { kind: 'object', prototype, members: [], withheld };
    // The library's base class stays behind, even if the model has an output called `run`.
    if (value !== chainOf(this.#subject.receiver).at(-1)) this.#partial.set(value, item);
    return item;
  }

  #member(object: object, key: string): Member {
    const { value, get, set } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    const place = placeOf(object, key);
    return get || set
      ? { ...place, get: this.add(get), set: this.add(set) }
      : { ...place, value: this.add(value) };
  }

  #function(fn: HostFunction): Item {
    const source = parseFunction(fn);
    if (!source)
      throw new Refusal(`it uses \`${fn.name}\`, a class or a built-in or bound function`, GIVE_MODULE);
    const { node, text, isMethod } = source;
    const { mentioned, assigned, members, thisUse, hiddenUse } = outerNames(node);
    const { receiver } = this.#subject;
    const borrowsThis = node.type === 'ArrowFunctionExpression' ? thisUse : undefined;
    const hidden = hiddenUse ?? (borrowsThis && authorOf(fn, receiver) ? undefined : borrowsThis);
    if (hidden) {
      const cause = `${quote(source, hidden)} means nothing outside its file`;
      throw new Refusal(cause, GIVE_MODULE, { source, node: hidden });
    }
    for (const [name, target] of assigned) {
      const remedy = 'return the value as an output';
      throw new Refusal(`it changes \`${name}\`, outside the sample`, remedy, { source, node: target });
    }
    for (const name of members) this.#mentioned.add(name);
    const outer = new Map([['__name', keepName], ...outerValues(fn, this.#subject)]);
    const scope: [string, Entry][] = [];
    for (const [name, mention] of mentioned) {
      if (outer.has(name)) scope.push([name, this.add(outer.get(name))]);
      else if (!STANDARD_GLOBALS.includes(name)) {
        const { cause, remedy, site } = unlistedIn(fn, name, { source, node: mention }, this.#subject);
        throw new Refusal(cause, `${remedy}, or give the model a \`module\``, site);
      }
    }
    const method = `Object.values(Object.getOwnPropertyDescriptors${text}).map((m) => m.value ?? m.get ?? m.set)[0]`;
    return {
      kind: 'function',
      text: isMethod ? method : text,
      scope,
      self: borrowsThis && this.add(receiver),
      members: Object.keys(fn).flatMap((key) => (key === 'uses' ? [] : this.#member(fn, key))),
    };
  }
}

/** A snapshot, which later changes do not reach. Throws a `Refusal` if something that `root` holds cannot be sent. */
export function pack(root: object, subject: Subject): Parcel {
  const packer = new Packer(subject);
  packer.add(root);
  packer.addMentionedMembers();
  try {
    return structuredClone(packer.items);
  } catch (error) {
    throw new Refusal(`it uses data that cannot be copied (${messageOf(error)})`, GIVE_MODULE);
  }
}
