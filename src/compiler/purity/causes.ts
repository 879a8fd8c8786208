// Settles which of the findings in a model's functions are real, by the values that their names have.
import { isList } from '../../support/check.js';
import { builtInOf } from '../source/built-ins.js';
import { orNone } from '../source/lists.js';
import { targetsOf } from '../source/names.js';
import { Namespace } from '../source/namespace.js';
import { type Subject, isModelCode, outerValues } from '../source/outer-values.js';
import { type HostFunction, type Source, parseClass, parseFunction, parseSource } from '../source/parse.js';
import type { Site } from '../source/refusal.js';
import { libraryFileOf } from '../source/scripts.js';
import { type Access, findingsIn } from './findings.js';

export interface Causes {
  draws: { site: Site; isFallback: boolean }[];
  /** The first change to each piece of outer state, by its name. */
  changes: Map<string, Site>;
}

const CRYPTO_RANDOM = /^(getRandomValues|random(Bytes|Int|UUID|Fill|FillSync))$/;

export function isRandom(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  const builtIn = builtInOf(value);
  return builtIn ? CRYPTO_RANDOM.test(builtIn.name) : value === Reflect.get(Math, 'random');
}

function isCryptoCall({ root, keys }: Access): boolean {
  return /crypto$/.test([root, ...keys].at(-2) ?? '') && CRYPTO_RANDOM.test(keys.at(-1) ?? '');
}

/** It calls no getter. A computed member stands for the first element. */
function follow(value: unknown, keys: Access['keys']): unknown {
  return keys.reduce(
    (object, key) => Object.getOwnPropertyDescriptor(Object(object), key ?? 0)?.value,
    value,
  );
}

/** What a parameter of the model's function holds, even one that is taken out of its argument. */
function argumentOf(name: string, { fn, level }: Subject, params: object): unknown {
  const patterns = parseFunction(fn)?.node.params ?? [];
  const at = patterns.findIndex((pattern) => targetsOf(pattern).some((target) => target.name === name));
  const argument = [undefined, params, level][at];
  return patterns[at]?.type === 'Identifier' ? argument : follow(argument, [name]);
}

/** Another object's `add` or `set` may change nothing, and a module's `sort` is not an array's. */
function isChangedBy(method: string, target: unknown): boolean {
  if (target === undefined) return method !== 'add' && method !== 'set';
  return isList(target) || target instanceof Map || target instanceof Set;
}

export function causesIn(code: HostFunction[], subject: Subject, params: object): Causes {
  const causes: Causes = { draws: [], changes: new Map() };
  const classTexts = code.flatMap((fn) => parseClass(fn)?.text ?? []);
  let replacesRandom = false;

  function isOuterState(fn: HostFunction, { origin, root, keys: [key = ''] }: Access): boolean {
    if (origin === 'outer') return !/^(cov_|__cov)/.test(root);
    if (origin === 'parameter')
      return fn === subject.fn && typeof argumentOf(root, subject, params) === 'object';
    // A constructor's `this` is new.
    if (parseClass(fn)) return false;
    if (subject.receiver && isModelCode(fn, subject)) return true;
    // Watching data misses private fields. One is outer state if the samples reach no class that has it.
    return key.startsWith('#') && !classTexts.some((text) => text.includes(key));
  }

  for (const fn of code) {
    const source = parseSource(fn) as Source;
    const { reads, writes } = findingsIn(source);
    const values = orNone(() => outerValues(fn, subject));
    const valueOf = ({ origin, root, keys }: Access): unknown => {
      if (origin !== 'outer')
        return follow(origin === 'this' ? subject.receiver : argumentOf(root, subject, params), keys);
      if (values.has(root)) return follow(values.get(root), keys);
      return /^(Math|globalThis|global|window|self)$/.test(root)
        ? follow(Reflect.get(globalThis, root), keys)
        : undefined;
    };
    const nameOf = ({ origin, root, keys: [key] }: Access): string => {
      if (origin !== 'outer') return key ? `${root}.${key}` : root;
      return key && values.get(root) instanceof Namespace ? key : root;
    };
    for (const read of reads) {
      if (isCryptoCall(read) || isRandom(valueOf(read)))
        causes.draws.push({ site: { fn, source, node: read.node }, isFallback: read.isFallback });
    }
    for (const write of writes.filter((each) => isOuterState(fn, each))) {
      const name = nameOf(write);
      // As in `Math.random = () => rng.random()`, which makes older code repeat.
      if (name === 'Math' && write.keys[0] === 'random') replacesRandom = true;
      else if (write.method && !isChangedBy(write.method, valueOf(write))) continue;
      else if (!causes.changes.has(name) && !libraryFileOf(fn))
        causes.changes.set(name, { fn, source, node: write.node });
    }
  }
  return replacesRandom
    ? { ...causes, draws: causes.draws.filter(({ site }) => !site.source.text.includes('Math.random')) }
    : causes;
}
