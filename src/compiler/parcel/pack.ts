// Packs a model for workers: its functions and classes as text, and the values that they name.
import type { AnyNode } from 'acorn';
import { isRecord } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { portableSource } from '../../support/portable.js';
import { builtInOf, hasEffects, isHost } from '../source/built-ins.js';
import { authorOf, chainOf, homeOf } from '../source/classes.js';
import { askNow, hiddenParts } from '../source/inspector.js';
import { ANY_MEMBER, membersInText, outerNames } from '../source/names.js';
import { type ClassNode, type HostFunction, type Source, parseSource, quote } from '../source/parse.js';
import { Refusal, type Site } from '../source/refusal.js';
import { isOfPackage, mainLibraryFileOf } from '../source/scripts.js';
import { Namespace, type Subject, outerValues, unlistedIn } from '../source/uses.js';
import { Copies, isPlainArray, unshared } from './copies.js';
import {
  type Entry,
  type FunctionItem,
  type Item,
  type Member,
  type Parcel,
  STANDARD_GLOBALS,
  keepName,
  sharedNameOf,
} from './parcel.js';
import {
  type PrivateMember,
  checkPrivateNames,
  privateMembersOn,
  readPrivateField,
} from './private-state.js';
import { TextWriter, variableFor } from './text.js';

const GIVE_MODULE = 'give the model a `module`, so that workers can import its file';

/** Members that the language itself looks for, and `rng.draw`. */
const IMPLIED = ['toString', 'valueOf', 'toJSON', 'next', 'return', 'fromWord'];

/** A sample may read the statics of its model's class, but has no need of the constructor. */
const MODEL_CLASS = `(class { constructor() { throw new Error('A sample on a worker cannot make a new model.'); } })`;

/** False for a method that was copied to this class or prototype, whose `super` is still another's. */
function isWrittenIn(home: object, method: HostFunction): boolean {
  const { toString } = Function.prototype;
  const owner = typeof home === 'function' ? home : home.constructor;
  return typeof owner === 'function' && toString.call(owner).includes(toString.call(method));
}

class Packer {
  readonly items: Item[] = [];
  readonly #subject: Subject;
  /** The model's instance and prototypes. The last is the library's base class. */
  readonly #chain: object[];
  readonly #copies = new Copies((text) => this.add(text));
  readonly #entries = new Map<unknown, Entry>();
  /** The property names in the code and the text packed so far, and the symbols. */
  readonly #mentioned = new Set<string | symbol>(IMPLIED);
  /** What to do once a name is mentioned. Of instances and classes, only the members that are named are sent. */
  #waiting: { name: string | symbol; act(): void }[] = [];
  /** The place in the code that names the value being packed. */
  #site: Site | undefined;

  constructor(subject: Subject) {
    const source = parseSource(subject.fn);
    this.#subject = subject;
    this.#chain = chainOf(subject.receiver);
    for (const name of source ? outerNames(source.node).members : []) this.#mentioned.add(name);
  }

  /** `holder` is the object of which the value is a member. */
  add(value: unknown, holder?: object, isPrototype = false): Entry {
    if (typeof value === 'symbol' || (typeof value === 'string' && /^[\w$]{1,64}$/.test(value)))
      this.#mentioned.add(value);
    if (Object(value) !== value && typeof value !== 'symbol') return value as Entry;
    if (!this.#entries.has(value)) {
      const item = this.items.length++;
      this.#entries.set(value, { item });
      this.items[item] = this.#describe(value as object | symbol, holder, isPrototype);
    }
    return this.#entries.get(value);
  }

  /** A member may be a function that mentions more members. */
  finish(): void {
    for (let due; (due = this.#waiting.filter(({ name }) => this.#mentioned.has(name))).length > 0;) {
      this.#waiting = this.#waiting.filter(({ name }) => !this.#mentioned.has(name));
      for (const { act } of due) act();
    }
    for (const [value, owner] of this.#entries) {
      const entry = typeof value === 'function' && this.#entries.get(value.prototype);
      const item = entry && typeof entry === 'object' ? this.items[entry.item] : undefined;
      if (item?.kind === 'object') item.owner = owner;
    }
  }

  #once(name: string | symbol, act: () => void): void {
    const site = this.#site;
    this.#waiting.push({ name, act: () => this.#at(site, act) });
  }

  #at<T>(site: Site | undefined, work: () => T): T {
    const outer = this.#site;
    this.#site = site;
    const value = work();
    this.#site = outer;
    return value;
  }

  #refuse(cause: string, remedy = GIVE_MODULE, site = this.#site): never {
    throw new Refusal(cause, remedy, site);
  }

  #describe(value: object | symbol, holder: object | undefined, isPrototype: boolean): Item {
    const name = sharedNameOf(value);
    if (name) return { kind: 'shared', name };
    if (typeof value === 'symbol')
      return {
        kind: 'symbol',
        description: value.description,
        isRegistered: Symbol.keyFor(value) !== undefined,
      };
    if (isHost(value)) this.#refuse("it holds the host's global object or `process`");
    const builtIn = builtInOf(value);
    if (builtIn && hasEffects(builtIn))
      this.#refuse(`it uses \`${builtIn.name}\` of ${builtIn.url}, whose calls would come in another order`);
    if (builtIn) return { kind: 'import', ...builtIn };
    if (typeof value === 'function') return this.#function(value as HostFunction, holder);
    if (!isPrototype && this.#copies.has(value)) return { kind: 'copy', value: unshared(value) };
    if (value instanceof Namespace) return { kind: 'namespace', members: this.#members(value, true) };
    // Plain records and arrays of another realm get this realm's prototypes.
    const isPlain = (isRecord(value) && !isPrototype) || isPlainArray(value);
    const parent = Object.getPrototypeOf(value) as object | null;
    const prototype = this.add(
      isPlain ? parent && (Array.isArray(value) ? Array : Object).prototype : parent,
      undefined,
      true,
    );
    const kind = Array.isArray(value)
      ? 'array'
      : value instanceof Set
        ? 'set'
        : value instanceof Map
          ? 'map'
          : undefined;
    if (!kind || isPrototype) return { kind: 'object', prototype, members: this.#members(value, isPlain) };
    // `map` and `filter` make an array of the same class.
    if (!isPlain) this.add(value.constructor);
    const values =
      kind === 'map'
        ? [...Map.prototype.entries.call(value)].flat()
        : (kind === 'set' ? Set : Array).prototype.values.call(value);
    const entries = Array.from(values, (each) => this.add(each));
    const keys = Reflect.ownKeys(value).filter(
      (key) => kind !== 'array' || !/^(\d+|length)$/.test(String(key)),
    );
    return { kind, prototype, entries, members: this.#members(value, true, keys) };
  }

  #members(object: object, sendsAll: boolean, keys = Reflect.ownKeys(object)): Member[] {
    const members: Member[] = [];
    // The library's base class stays behind, even if the model has an output called `run`.
    const isBase = object === this.#chain.at(-1);
    for (const key of keys) {
      const { value, get, set, enumerable = false } = Object.getOwnPropertyDescriptor(object, key) ?? {};
      const member: Member = { key: typeof key === 'string' ? key : undefined, isEnumerable: enumerable };
      const send = (): void => {
        if (typeof key === 'symbol') members.push(Object.assign(member, { key: this.add(key) }));
        if (get || set) Object.assign(member, { get: this.add(get, object), set: this.add(set, object) });
        else member.value = this.add(value, object);
      };
      if (typeof key === 'string') members.push(member);
      if (isBase) continue;
      if (sendsAll || sharedNameOf(key)) send();
      else this.#once(key, send);
      const isSimple = typeof key === 'string' && enumerable && !get && Object(value) !== value;
      if (!sendsAll && isSimple && !this.#chain.includes(object)) this.#once(ANY_MEMBER, send);
    }
    for (const member of isBase || (isRecord(object) && sendsAll) ? [] : privateMembersOn(object))
      this.#once(member.name, () => members.push(this.#privateMember(object, member)));
    return members;
  }

  #privateMember(object: object, found: PrivateMember): Member {
    const { name, owner, methods } = found;
    checkPrivateNames(typeof object === 'function' ? object.prototype : object);
    const member: Member = { key: this.add(Symbol.for(name)), isEnumerable: false };
    if (methods.length === 0) member.value = this.add(readPrivateField(object, found), object);
    for (const { kind, value: node } of methods) {
      const source = parseSource(owner) as Source;
      const writer = new TextWriter(source);
      const text = writer.method(node);
      const scope = this.#scope(owner, source, [node], writer);
      const base = outerNames(node).superUse && this.add(Object.getPrototypeOf(object), undefined, true);
      const item =
        this.items.push({ kind: 'function', name, text, form: 'method', scope, base, members: [] }) - 1;
      member[kind === 'get' || kind === 'set' ? kind : 'value'] = { item };
    }
    return member;
  }

  #function(fn: HostFunction, holder: object | undefined): Item {
    const source = parseSource(fn);
    if (!source) return this.#bound(fn);
    const isModelClass = this.#chain.includes(fn.prototype);
    const url = isModelClass || portableSource(fn) ? undefined : mainLibraryFileOf(fn);
    if (url && holder && Object.hasOwn(holder, 'constructor'))
      this.#refuse(
        `it calls \`${fn.name}\` on an object that ulam made outside the sample`,
        `make that object inside the sample, or ${GIVE_MODULE}`,
      );
    if (url) return { kind: 'import', url, name: fn.name };
    const isClass = source.node.type.startsWith('Class');
    const code = isModelClass
      ? { text: MODEL_CLASS, form: 'class' as const, scope: [] }
      : isClass
        ? this.#class(fn, source as Source<ClassNode>)
        : this.#code(fn, source, holder);
    const keys = Object.getOwnPropertyNames(fn).filter(
      (key) => !/^(uses|prototype|name|length|arguments|caller)$/.test(key),
    );
    const item: FunctionItem = {
      kind: 'function',
      name: fn.name,
      ...code,
      members: this.#members(fn, !isClass, keys),
    };
    const parent = Object.getPrototypeOf(fn) as HostFunction;
    if (isClass && parent.prototype) item.base = this.add(parent);
    const { prototype } = fn;
    const hasMethods =
      Object(prototype) === prototype &&
      Object.hasOwn(prototype, 'constructor') &&
      Reflect.ownKeys(prototype).length > 1;
    // A subclass written without `class` may have no methods, and only a parent prototype.
    if (isClass || hasMethods || (!Reflect.get(source.node, 'generator') && chainOf(prototype).length > 1))
      this.add(prototype, undefined, true);
    return item;
  }

  #bound(fn: HostFunction): Item {
    const parts = new Map(askNow(hiddenParts(fn, /^\[\[(TargetFunction|Bound)/)));
    const [target, self, args] = ['TargetFunction', 'BoundThis', 'BoundArgs'].map((name) =>
      parts.get(`[[${name}]]`),
    );
    if (!target)
      this.#refuse(
        `it uses \`${fn.name}\`, a built-in or bound function`,
        `call it from an arrow function, or ${GIVE_MODULE}`,
      );
    const home = homeOf(target as HostFunction, Object(self));
    return {
      kind: 'bound',
      parts: [this.add(target, home), ...[self, ...(args as unknown[])].map((part) => this.add(part))],
    };
  }

  #class(fn: HostFunction, source: Source<ClassNode>): Pick<FunctionItem, 'text' | 'form' | 'scope'> {
    checkPrivateNames(fn.prototype);
    const members = membersInText(source.node).filter(
      (each) => each.type !== 'MethodDefinition' || each.kind === 'constructor',
    );
    const computed = members.find((member) => member.computed)?.key;
    if (computed)
      this.#refuse(`the field ${quote(source, computed)} has a computed name`, 'set it in the constructor', {
        fn,
        source,
        node: computed,
      });
    const writer = new TextWriter(source);
    const text = writer.class(source.node, false);
    // `Object.assign` would copy the symbols that stand for private fields.
    const { item } = this.#entries.get(fn) as { item: number };
    this.#once('assign', () => Object.assign(this.items[item], { text: writer.class(source.node, true) }));
    const scope = this.#scope(
      fn,
      source,
      members.flatMap(({ value }) => value ?? []),
      writer,
    );
    return { text, form: 'class', scope };
  }

  #code(
    fn: HostFunction,
    source: Source,
    holder: object | undefined,
  ): Omit<FunctionItem, 'kind' | 'name' | 'members'> {
    const { node, isMethod } = source;
    const { thisUse, superUse } = outerNames(node);
    const { receiver } = this.#subject;
    const isArrow = node.type === 'ArrowFunctionExpression';
    // An arrow's `this` cannot be read. If the object's own class defined the arrow, `this` is that object.
    const self = isArrow && thisUse ? [holder, receiver].find((each) => authorOf(fn, each)) : undefined;
    const home = superUse && [homeOf(fn, receiver), holder].find((each) => each && isWrittenIn(each, fn));
    const hidden = (isArrow && !self ? thisUse : undefined) ?? (isArrow || !home ? superUse : undefined);
    if (hidden) {
      const cause = `${quote(source, hidden)} means nothing outside its file`;
      this.#refuse(cause, `read what it needs into a constant, or ${GIVE_MODULE}`, {
        fn,
        source,
        node: hidden,
      });
    }
    const writer = new TextWriter(source);
    return {
      text: isMethod ? writer.method(node as never) : `(${writer.code(node)})`,
      form: isMethod ? 'method' : 'function',
      scope: this.#scope(fn, source, [node], writer),
      self: this.add(self),
      base: superUse && this.add(Object.getPrototypeOf(home), undefined, true),
    };
  }

  /** The values of the outer names in some parts of a function or class. */
  #scope(fn: HostFunction, source: Source, parts: AnyNode[], writer: TextWriter): [string, Entry][] {
    const siteOf = (node: AnyNode): Site => ({ fn, source, node });
    const outer = new Map([['__name', keepName], ...outerValues(fn, this.#subject)]);
    if (source.node.type === 'ClassExpression' && source.node.id) outer.set(source.node.id.name, fn);
    const scope = new Map(
      [...writer.privateNames].map((name) => [variableFor(name), this.add(Symbol.for(name))]),
    );
    for (const { mentioned, assigned, members, metaUse } of parts.map(outerNames)) {
      if (metaUse)
        this.#refuse(
          '`import.meta` means nothing outside its file',
          `read it into a constant, or ${GIVE_MODULE}`,
          siteOf(metaUse),
        );
      for (const [name, target] of assigned) {
        const remedy = 'declare it inside the sample, and return the value as an output if you need it';
        this.#refuse(
          `it changes \`${name}\`, outside the sample`,
          isOfPackage(fn, this.#subject.fn) ? GIVE_MODULE : remedy,
          siteOf(target),
        );
      }
      for (const name of members) this.#mentioned.add(name);
      for (const [name, mention] of mentioned) {
        if (outer.has(name)) {
          scope.set(
            name,
            this.#at(source.isLibrary ? this.#site : siteOf(mention), () => this.add(outer.get(name))),
          );
        } else if (!STANDARD_GLOBALS.includes(name)) {
          throw unlistedIn(fn, name, siteOf(mention), this.#subject, ', or give the model a `module`');
        }
      }
    }
    return [...scope];
  }
}

/** A snapshot, which later changes do not reach. Throws a `Refusal` if something that `root` holds cannot be sent. */
export function pack(root: object, subject: Subject): Parcel {
  const packer = new Packer(subject);
  packer.add(root);
  packer.finish();
  try {
    return structuredClone(packer.items);
  } catch (error) {
    throw new Refusal(`it uses data that cannot be copied (${messageOf(error)})`, GIVE_MODULE);
  }
}
