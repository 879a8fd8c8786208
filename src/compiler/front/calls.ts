// Every call is written out in place.
import type { AnyNode, Node } from 'acorn';
import { Rng } from '../../random/rng.js';
import { portableSource } from '../../support/portable.js';
import { constant } from '../ir/build.js';
import { STANDARD_GLOBALS } from '../parcel/parcel.js';
import { authorOf } from '../source/classes.js';
import { outerNames, targetsOf, varNames } from '../source/names.js';
import { type HostFunction, type Source, parseFunction, parseSource } from '../source/parse.js';
import { Refusal } from '../source/refusal.js';
import { outerValues, unlistedIn } from '../source/uses.js';
import { elementsOf, knownLength } from './arrays.js';
import { builtins } from './builtins/index.js';
import { defineClass, newInstance } from './classes.js';
import { Context } from './context.js';
import { split } from './dispatch.js';
import { evaluate } from './expressions.js';
import type { Label } from './flow.js';
import { fixedReading } from './inputs.js';
import { toArray } from './iteration.js';
import { hostsOf } from './keys.js';
import { callNow } from './library-calls.js';
import { bindArray, bindList } from './patterns.js';
import { copyOf } from './portable/array-copies.js';
import { truth } from './scalars.js';
import { Scope } from './scope.js';
import { declarer, execute } from './statements.js';
import {
  type Class,
  type Closure,
  type Known,
  RNG,
  UNDEFINED,
  type Value,
  hasType,
  hostObjectOf,
  isObject,
  known,
} from './values.js';

const MAX_RECURSION = 32;

const IN_PREPARE = 'use it in `prepare` and pass on numbers';
const REMEDIES: Record<string, string> = {
  arguments: 'use a rest parameter, as in `(...values) => …`',
  console: 'remove the call, and use `replay` to look at one sample',
  Date: 'count days as numbers, and convert the dates in `prepare`',
  WeakMap: 'use a `Map`',
  WeakSet: 'use a `Set`',
};

/** The arguments one by one, or an array of them. */
type Arguments = Value[] | Value;

let samplers: Set<unknown> | undefined;

function isSampler(fn: HostFunction): boolean {
  samplers ??= new Set(
    Object.values(Object.getOwnPropertyDescriptors(Rng.prototype)).map(({ value }) => value),
  );
  return samplers.has(fn);
}

function takesMean(fn: unknown): boolean {
  const { uniform, normal, normal64, lognormal } = Rng.prototype;
  return [uniform, normal, normal64, lognormal].includes(fn as typeof normal);
}

export class Translation extends Context {
  readonly #closures = new Map<HostFunction, Closure>();

  evaluate(node: AnyNode): Value {
    return evaluate(this, node);
  }

  call(callee: Value, self: Value, args: Value[]): Value {
    return split(this, callee, (one) => this.#call(one, self, args, one !== callee));
  }

  apply(callee: Value, self: Value, given: Value): Value {
    const array = toArray(this, given);
    return split(this, callee, (one) => {
      const fn = hostObjectOf(one) as HostFunction | undefined;
      const spreading = builtins().spread.get(fn);
      if (spreading) return spreading(this, [array], self);
      const isWritten = one.kind === 'closure' || (fn && parseFunction(fn) && !portableSource(fn));
      if (!isWritten || knownLength(this, array) !== undefined)
        return this.call(one, self, elementsOf(this, array));
      return this.#enter(
        one.kind === 'closure' ? one : this.#closureOf(fn as HostFunction, self),
        self,
        array,
      );
    });
  }

  construct(callee: Value, args: Value[]): Value {
    return split(this, callee, (maker) => {
      const fn = hostObjectOf(maker) as HostFunction | undefined;
      const native = builtins().constructors.get(fn);
      if (native) return native(this, args, UNDEFINED);
      if (
        maker.kind !== 'class' &&
        maker.kind !== 'closure' &&
        !(hasType(maker, 'function') && parseSource(fn as HostFunction))
      )
        this.refuse(
          'makes a kind of object that compiled code does not have',
          'use a class, a record, an array, a `Map` or a `Set`',
        );
      return newInstance(this, maker, args);
    });
  }

  inline(fn: HostFunction, args: Value[]): Value {
    return this.#enter(this.#closureOf(fn, UNDEFINED), UNDEFINED, args);
  }

  defineClass(node: Class['node']): Value {
    return defineClass(this, node);
  }

  inFrame(source: Source, node: Node, scope: Scope, read: () => Value): Value {
    const closuresBefore = this.closuresMade;
    const value = this.flow.block((returns: Label) => {
      this.frames.push({ source, node, scope, returns, targets: [] });
      try {
        return read();
      } finally {
        this.frames.pop();
      }
    });
    this.release(scope, closuresBefore);
    return value;
  }

  outer(name: string): Value {
    const { inputs, setting } = this;
    const { scope, source } = this.frame;
    const fn = scope.origin;
    const values = inputs.once(fn, 'outer', () =>
      source.isLibrary
        ? fixedReading([outerValues(fn, setting.subject)])
        : inputs.follow((now) => [outerValues(fn, now.roots.subject)]),
    );
    const latest = (): Map<string, unknown> => values.latest[0] as Map<string, unknown>;
    const value = inputs.once(fn, `outer ${name}`, (): Value | undefined => {
      if (source.isLibrary)
        return latest().has(name) ? { ...known(latest().get(name)), isLibrary: true } : undefined;
      return inputs.fact(() => latest().has(name)) ? inputs.value(() => latest().get(name)) : undefined;
    });
    if (value) return value;
    const { globals } = builtins();
    if (globals.has(name)) return name === 'undefined' ? UNDEFINED : known(globals.get(name));
    if (['arguments', 'process', ...STANDARD_GLOBALS].includes(name))
      this.refuse('is not available in compiled code', REMEDIES[name] ?? IN_PREPARE);
    throw unlistedIn(fn, name, this.site, setting.subject);
  }

  #call(callee: Value, given: Value, args: Value[], isOneOfMany: boolean): Value {
    if (callee.kind === 'closure') return this.#enter(callee, given, args);
    if (!hasType(callee, 'function')) {
      if (isOneOfMany) this.throws();
      const hint = given.kind === 'rng' ? 'see docs/reference/random.md for the methods of `rng`' : undefined;
      this.refuseUnknown('calls something that is not a known function', hint);
    }
    const { value, isLibrary } = callee as Known;
    const fn = value as HostFunction;
    if (hostObjectOf(given) instanceof Rng) this.refuseOtherGenerator();
    // The methods of `rng` are bound to it.
    const self = isSampler(fn) ? RNG : given;
    if (self !== given && takesMean(fn) && args.length === 2 && args[0] === UNDEFINED)
      this.refuse(
        'may pass an index to a sampler as its second argument',
        'wrap it, as in `() => rng.normal()`',
      );
    const { functions, steps } = builtins();
    const native = functions.get(fn);
    if (native) return native(this, args, self);
    const isPortable = portableSource(fn) !== undefined;
    const isPure = (isPortable || isLibrary) && self === UNDEFINED && !steps.has(fn);
    const early = isPure ? callNow(this, fn, args) : undefined;
    if (early) return early;
    if (isLibrary && !isPortable)
      this.refuseUnknown('needs an argument that the parameters fix', 'keep draws out of that argument');
    this.#checkLimit(fn, args);
    return this.#enter(this.#closureOf(this.setting.single?.substitutes.get(fn) ?? fn, self), self, args);
  }

  #checkLimit(fn: HostFunction, args: Value[]): void {
    const limit = this.setting.single?.limits.get(fn);
    if (!limit) return;
    const fault = { kind: 'throw', message: `${this.quoted} needs ${limit.rule}` } as const;
    this.require(truth(this.inline(limit.holds, args)), () => this.flow.fail(fault, constant(0)));
  }

  #closureOf(fn: HostFunction, self: Value): Closure {
    let closure = this.#closures.get(fn);
    if (!closure) {
      const source =
        parseFunction(fn) ??
        this.refuse(
          'calls a built-in or bound function that cannot be compiled',
          `write it as a function of your own, or ${IN_PREPARE}`,
        );
      closure = { kind: 'closure', node: source.node, source, scope: new Scope(fn), born: -1 };
      this.tags.define(this.plan.root.at(fn), closure);
      this.#closures.set(fn, closure);
    }
    // An arrow's `this` cannot be read. If the object's own class defined the arrow, `this` is that object.
    if (closure.node.type === 'ArrowFunctionExpression' && outerNames(closure.node).thisUse) {
      const hosts = hostsOf(self);
      const owner = this.inputs.value((now) =>
        hosts.map((host) => now(host)).find((host) => authorOf(fn, host)),
      );
      closure.scope.self = isObject(owner.value) ? owner : undefined;
    }
    return closure;
  }

  #enter(closure: Closure, self: Value, args: Arguments): Value {
    const { node, source } = closure;
    if (this.frames.filter((frame) => frame.node === node).length >= MAX_RECURSION)
      this.refuseUnknown('calls itself too deeply', 'use a loop');
    const scope = new Scope(closure.scope);
    if (node.type !== 'ArrowFunctionExpression') scope.self = self === UNDEFINED ? undefined : self;
    return this.inFrame(source, node, scope, () => {
      if (node.generator) this.at(node, () => this.refuse('is a generator', 'return an array'));
      if (node.async)
        throw new Refusal('it is asynchronous', 'remove `async` if it awaits nothing', {
          source,
          node,
          fn: scope.origin,
        });
      const declare = declarer(false);
      if (node.id && (node.type === 'FunctionExpression' || node === source.node))
        declarer(true)(
          this,
          node.id.name,
          node === source.node && !source.isLibrary ? known(scope.origin, true) : closure,
        );
      const closuresBefore = this.closuresMade;
      if (Array.isArray(args)) bindList(this, node.params, args, declare);
      // A default value could change the array that was spread.
      else
        bindArray(
          this,
          node.params,
          node.params.some(({ type }) => type === 'AssignmentPattern') ? this.inline(copyOf, [args]) : args,
          declare,
        );
      const parameters = new Set(node.params.flatMap(targetsOf).map(({ name }) => name));
      for (const name of varNames(node.body)) {
        if (!parameters.has(name)) declare(this, name, UNDEFINED);
        // A closure in a default value would still see the parameter, and not this `var`.
        else if (this.closuresMade > closuresBefore)
          this.at(node, () => this.refuse(`declares its parameter "${name}" again`, 'rename the `var`'));
      }
      return node.body.type === 'BlockStatement' ? execute(this, node.body) : evaluate(this, node.body);
    });
  }
}
