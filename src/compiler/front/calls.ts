// Every call is written out in place.
import { Rng } from '../../random/rng.js';
import { portableSource } from '../../support/portable.js';
import { constant } from '../ir/build.js';
import { authorOf } from '../source/classes.js';
import { targetsOf, varNames } from '../source/names.js';
import { type HostFunction, parseFunction } from '../source/parse.js';
import { Refusal } from '../source/refusal.js';
import { outerValues } from '../source/uses.js';
import { elementsOf } from './arrays.js';
import { Context } from './context.js';
import { bindList, evaluate } from './expressions.js';
import { keysOf, readMember } from './members.js';
import { nativeFor } from './natives.js';
import { truth } from './scalars.js';
import { Scope } from './scope.js';
import { declarer, execute } from './statements.js';
import { type Closure, type Known, UNDEFINED, type Value, isObject, known } from './values.js';

const MAX_RECURSION = 32;

export class Translation extends Context {
  call(callee: Value, self: Value, args: Value[]): Value {
    if (callee.kind === 'closure') return this.#enter(callee, self, args);
    if (callee.kind !== 'known' || typeof callee.value !== 'function') {
      const hint = self.kind === 'rng' ? 'see docs/random.md for the methods of `rng`' : undefined;
      this.refuseUnknown('calls something that is not a known function', hint);
    }
    const fn = callee.value as HostFunction;
    const native = nativeFor(fn);
    if (native) return native(this, args, self);
    const isPortable = portableSource(fn) !== undefined;
    // The library's plain functions are pure, so what they make of parameters is computed now.
    const early =
      (isPortable || callee.isLibrary) && self === UNDEFINED ? this.#callNow(fn, args) : undefined;
    if (early) return early;
    if (callee.isLibrary && !isPortable) this.refuseUnknown('needs an argument that the parameters fix');
    if (self.kind === 'known' && self.value instanceof Rng) this.refuseOtherGenerator();
    this.#checkLimit(fn, args);
    return this.#enter(this.#closureOf(this.single?.substitutes.get(fn) ?? fn, self), self, args);
  }

  inline(fn: HostFunction, args: Value[]): Value {
    return this.#enter(this.#closureOf(fn, UNDEFINED), UNDEFINED, args);
  }

  #checkLimit(fn: HostFunction, args: Value[]): void {
    const limit = this.single?.limits.get(fn);
    if (!limit) return;
    const fault = { kind: 'throw', message: `${this.quoted} needs ${limit.rule}` } as const;
    this.require(truth(this.inline(limit.holds, args)), () => this.flow.fail(fault, constant(0)));
  }

  /** A value as JavaScript, if all of it is known. */
  #reveal(value: Value, depth = 0): Known | undefined {
    if (value.kind === 'known')
      return typeof value.value === 'function' || value.value instanceof Rng ? undefined : value;
    if ((value.kind !== 'list' && value.kind !== 'struct') || depth > 4) return undefined;
    const keys = value.kind === 'struct' ? keysOf(this, value) : undefined;
    const parts = keys?.map((key) => readMember(this, value, known(key))) ?? elementsOf(this, value);
    const revealed = parts.map((part) => this.#reveal(part, depth + 1));
    if (!revealed.every((part) => part !== undefined)) return undefined;
    const items = revealed.map((part) => part.value);
    return known(
      keys ? Object.fromEntries(keys.map((key, i) => [key, items[i]])) : items,
      revealed.some(({ mayChange }) => mayChange),
    );
  }

  #callNow(fn: HostFunction, args: Value[]): Value | undefined {
    const revealed = args.map((arg) => this.#reveal(arg));
    if (!revealed.every((arg) => arg !== undefined)) return undefined;
    let value;
    try {
      value = fn(...(revealed.map((arg) => arg.value) as never[]));
    } catch {
      this.throws();
    }
    return known(
      value,
      (isObject(value) || typeof value === 'number') && revealed.some(({ mayChange }) => mayChange),
    );
  }

  #closureOf(fn: HostFunction, self: Value): Closure {
    let closure = this.closures.get(fn);
    if (!closure) {
      const source =
        parseFunction(fn) ?? this.refuse('calls a built-in or bound function that cannot be compiled');
      const scope = new Scope({ fn, outer: outerValues(fn, this.subject) });
      this.closures.set(fn, (closure = { kind: 'closure', node: source.node, source, scope }));
    }
    // An arrow's `this` is hidden in its closure. If the model's own class made it, it is the model.
    const { receiver } = this.subject;
    const isField =
      self.kind === 'known' &&
      self.value === receiver &&
      closure.node.type === 'ArrowFunctionExpression' &&
      authorOf(fn, receiver);
    closure.scope.self = isField ? self : undefined;
    return closure;
  }

  #enter(closure: Closure, self: Value, args: Value[]): Value {
    const { node, source } = closure;
    if (this.frames.filter((frame) => frame.node === node).length >= MAX_RECURSION)
      this.refuseUnknown('calls itself too deeply', 'use a loop');
    const scope = new Scope(closure.scope);
    if (node.type !== 'ArrowFunctionExpression') scope.self = self === UNDEFINED ? undefined : self;
    const closuresBefore = this.closuresMade;
    const value = this.flow.block((returns) => {
      this.frames.push({ source, node, scope, returns, targets: [] });
      try {
        if (node.generator) this.at(node, () => this.refuse('is a generator'));
        if (node.async)
          throw new Refusal('it is asynchronous', 'remove `async` if it awaits nothing', { source, node });
        const declare = declarer(false);
        if (node.id && (node.type === 'FunctionExpression' || node === source.node))
          declarer(true)(this, node.id.name, closure);
        bindList(this, node.params, args, declare);
        const parameters = new Set(node.params.flatMap(targetsOf).map(({ name }) => name));
        for (const name of varNames(node.body)) if (!parameters.has(name)) declare(this, name, UNDEFINED);
        return node.body.type === 'BlockStatement' ? execute(this, node.body) : evaluate(this, node.body);
      } finally {
        this.frames.pop();
      }
    });
    this.release(scope, closuresBefore);
    return value;
  }
}
