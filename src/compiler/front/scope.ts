import type { HostFunction } from '../source/parse.js';
import type { Cell, Prototype, Value } from './values.js';

interface Binding {
  /** Absent until its declaration has run. */
  cell?: Cell;
  isConstant: boolean;
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  readonly parent: Scope | undefined;
  /** The function or class from outside whose text this scope is in. */
  readonly origin: HostFunction;
  /** Undefined where the compiler cannot tell what `this` is. */
  self: Value | undefined;
  /** The prototype of the class that the code is in, where its text shows that. */
  home: Prototype | undefined;
  /** In a derived class's constructor: what `super(…)` does. */
  callSuper: ((args: Value[]) => void) | undefined;

  constructor(parent: Scope | HostFunction) {
    this.parent = parent instanceof Scope ? parent : undefined;
    this.origin = parent instanceof Scope ? parent.origin : parent;
    this.self = this.parent?.self;
    this.home = this.parent?.home;
    this.callSuper = this.parent?.callSuper;
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }
}
