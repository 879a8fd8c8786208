import { CompileError, messageOf } from '../../support/errors.js';
import { importUnbundled, loadNodeModule } from '../../support/runtime.js';
import {
  BASE,
  CHANGES_STATE,
  type Entry,
  type FunctionItem,
  type Item,
  type Member,
  type Parcel,
  sharedValues,
} from './parcel.js';
import { watch } from './watch.js';

interface Unpacked<Root> {
  root: Root;
  /** Throws if the copy has been used in a way that would make results depend on how work was split. */
  audit(): void;
}

type Built = [value: unknown, setScope?: (values: unknown[]) => void];

function buildFunction(item: FunctionItem, read: (entry: Entry) => unknown): Built {
  const names = item.scope.map(([name]) => name).join();
  // A class needs the symbols of its fields at once. The rest is set later, since functions may name each other.
  const symbols = item.scope.map(([name, entry]) => (name.startsWith('$$_') ? read(entry) : undefined));
  const body = `'use strict'; let [${names}] = arguments[1]; return [${item.text}, function () { [${names}] = arguments[0]; }];`;
  const [self, base] = [read(item.self), read(item.base)];
  let made: Built;
  try {
    made = new Function(BASE, body).call(self, base ?? null, symbols) as Built;
  } catch (error) {
    throw new CompileError(
      `Workers could not make the model from its text (${messageOf(error).split('\n')[0].trim()}). Give it a \`module\`.`,
    );
  }
  if (base) Object.setPrototypeOf(made[0], base as object);
  const fn = item.form === 'method' ? (made[0] as { method: object }).method : made[0];
  return [Object.defineProperty(fn, 'name', { value: item.name }), made[1]];
}

async function importValue({ url, name }: Extract<Item, { kind: 'import' }>): Promise<unknown> {
  const isPath = !/^(node|file):/.test(url);
  const address = isPath ? (await loadNodeModule('node:url')).pathToFileURL(url).href : url;
  const exports = await importUnbundled(address).catch(() => undefined);
  // A CommonJS file's exports may all stand under `default`.
  const value: unknown = exports?.[name] ?? Reflect.get(Object(exports?.default), name);
  if (value) return value;
  throw new CompileError(`Workers could not import \`${name}\` from ${url}. Give the model a \`module\`.`);
}

export async function unpack<Root>(parcel: Parcel): Promise<Unpacked<Root>> {
  const built: Built[] = [];
  for (const [i, item] of parcel.entries()) if (item.kind === 'import') built[i] = [await importValue(item)];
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
    switch (item.kind) {
      case 'copy':
        return [item.value];
      case 'shared':
        return [sharedValues().get(item.name)];
      case 'symbol':
        return [item.isRegistered ? Symbol.for(item.description as string) : Symbol(item.description)];
      case 'function':
        return buildFunction(item, read);
      case 'bound':
        return [Reflect.apply(Function.prototype.bind, read(item.parts[0]), item.parts.slice(1).map(read))];
      case 'namespace':
        return [Object.create(new Proxy({}, { get: unlisted }))];
      case 'object':
        return [
          item.owner
            ? Reflect.get(read(item.owner) as object, 'prototype')
            : Object.create(read(item.prototype) as object),
        ];
      default:
        return [item.kind === 'array' ? [] : item.kind === 'set' ? new Set() : new Map()];
    }
  }

  function read(entry: Entry): unknown {
    return typeof entry === 'object' && entry ? (built[entry.item] ??= create(parcel[entry.item]))[0] : entry;
  }

  function accessTo(member: Member): object {
    if ('value' in member) return { value: read(member.value), writable: true };
    if ('get' in member || 'set' in member) return { get: read(member.get), set: read(member.set) };
    const cause = `The model uses the member "${member.key}" without naming it, so workers were not sent it.`;
    const trap = (): never => refuse(`${cause} Give the model a \`module\`.`);
    return { get: trap, set: trap };
  }

  const own: [object, boolean][] = [];
  parcel.forEach((item, i) => {
    const value = read({ item: i }) as object;
    if (!['shared', 'import', 'symbol'].includes(item.kind)) own.push([value, item.kind === 'copy']);
    if (item.kind === 'function') built[i][1]?.(item.scope.map(([, entry]) => read(entry)));
    if ('entries' in item) {
      item.entries.map(read).forEach((each, at, all) => {
        if (value instanceof Set) value.add(each);
        else if (!(value instanceof Map)) (value as unknown[]).push(each);
        else if (at % 2 === 1) value.set(all[at - 1], each);
      });
    }
    if ('prototype' in item) Object.setPrototypeOf(value, read(item.prototype) as object);
    for (const member of 'members' in item ? item.members : []) {
      // A class's own prototype already has it.
      if (member.key === 'constructor' && 'owner' in item && !('value' in member)) continue;
      const property = { ...accessTo(member), enumerable: member.isEnumerable, configurable: true };
      Object.defineProperty(value, read(member.key) as PropertyKey, property);
    }
  });
  const isUnchanged = watch(own);
  return {
    root: built[0][0] as Root,
    audit() {
      if (problem) throw problem;
      if (!isUnchanged()) refuse(CHANGES_STATE);
    },
  };
}
