import { CompileError, messageOf } from '../../support/errors.js';
import {
  CHANGES_STATE,
  type Entry,
  type Item,
  type Member,
  type Parcel,
  type Place,
  sharedValues,
} from './parcel.js';
import { watch } from './watch.js';

interface Unpacked<Root> {
  root: Root;
  /** Throws if the copy has been used in a way that would make results depend on how work was split. */
  audit(): void;
}

type Built = [value: object, setScope?: (values: unknown[]) => void];

function buildFunction({ text, scope }: Extract<Item, { kind: 'function' }>, self: unknown): Built {
  const names = scope.map(([name]) => name).join();
  // The scope is set later, since functions may name each other.
  const body = `'use strict'; ${names && `let ${names};`} return [${text}, function () { [${names}] = arguments[0]; }];`;
  try {
    return new Function(body).call(self) as Built;
  } catch (error) {
    throw new CompileError(
      `Workers could not make the model from its text (${messageOf(error).split('\n')[0].trim()}). Give it a \`module\`.`,
    );
  }
}

export function unpack<Root>(parcel: Parcel): Unpacked<Root> {
  const shared = sharedValues();
  const built: Built[] = [];
  let problem: CompileError | undefined;

  /** It is also remembered, since the model might catch it. */
  function refuse(message: string): never {
    throw (problem ??= new CompileError(message));
  }

  function unlisted(_: object, key: string | symbol): never {
    return refuse(
      `The model uses \`${String(key)}\`, which \`uses\` does not list. List it, or give the model a \`module\`.`,
    );
  }

  function create(item: Item): Built {
    if (item.kind === 'copy') return [item.value];
    if (item.kind === 'shared') return [shared.get(item.name) as object];
    if (item.kind === 'function') return buildFunction(item, read(item.self));
    if (item.kind === 'namespace') return [Object.create(new Proxy({}, { get: unlisted }))];
    if (item.kind === 'object') return [Object.create(read(item.prototype) as object)];
    return [item.kind === 'array' ? [] : item.kind === 'set' ? new Set() : new Map()];
  }

  function read(entry: Entry): unknown {
    return typeof entry === 'object' && entry ? (built[entry.item] ??= create(parcel[entry.item]))[0] : entry;
  }

  function define(object: object, member: Member): void {
    const access =
      'value' in member
        ? { value: read(member.value), writable: true }
        : { get: read(member.get), set: read(member.set) };
    const property = { ...access, enumerable: member.isEnumerable, configurable: true };
    Object.defineProperty(object, member.key, property as PropertyDescriptor);
  }

  function withhold(object: object, { key, isEnumerable }: Place): void {
    const cause = `The model uses the member "${key}" without naming it, so workers were not sent it.`;
    const trap = (): never => refuse(`${cause} Give the model a \`module\`.`);
    Object.defineProperty(object, key, {
      get: trap,
      set: trap,
      enumerable: isEnumerable,
      configurable: true,
    });
  }

  parcel.forEach((item, i) => {
    const value = read({ item: i }) as object;
    if (item.kind === 'function') built[i][1]?.(item.scope.map(([, entry]) => read(entry)));
    if (item.kind === 'object') for (const place of item.withheld) withhold(value, place);
    // A member that is sent takes the place of its trap, so the order of keys is kept.
    if ('members' in item) for (const member of item.members) define(value, member);
    if (!('entries' in item)) return;
    item.entries.map(read).forEach((each, at, all) => {
      if (value instanceof Set) value.add(each);
      else if (!(value instanceof Map)) (value as unknown[]).push(each);
      else if (at % 2 === 1) value.set(all[at - 1], each);
    });
  });
  const own = built.filter((_, i) => parcel[i].kind !== 'shared').map(([value]) => value);
  const isUnchanged = watch(own);
  return {
    root: built[0][0] as Root,
    audit() {
      if (problem) throw problem;
      if (!isUnchanged()) refuse(CHANGES_STATE);
    },
  };
}
