import type { HostFunction } from '../source/parse.js';
import type { Cell, Value } from './values.js';

interface Binding {
  /** Absent until its declaration has run. */
  cell?: Cell;
  isConstant: boolean;
}

/** What the scopes of one outside function share. */
interface Origin {
  readonly fn: HostFunction;
  readonly outer: Map<string, unknown>;
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  readonly parent: Scope | undefined;
  readonly origin: Origin;
  /** Undefined where the compiler cannot tell what `this` is. */
  self: Value | undefined;

  constructor(parent: Scope | Origin) {
    this.parent = parent instanceof Scope ? parent : undefined;
    this.origin = parent instanceof Scope ? parent.origin : parent;
    this.self = this.parent?.self;
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }
}
