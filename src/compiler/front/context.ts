import type { Node } from 'acorn';
import { constant, not } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { type HostFunction, type Source, quote } from '../source/parse.js';
import { Refusal, type Site } from '../source/refusal.js';
import type { Subject } from '../source/uses.js';
import { Flow, type Label } from './flow.js';
import { truth } from './scalars.js';
import type { Scope } from './scope.js';
import { type Closure, UNDEFINED, type Value } from './values.js';

/** Where `break` and `continue` go, for one statement. */
export interface Target {
  names: string[];
  kind: 'loop' | 'switch' | 'block';
  exit: Label;
  next?: Label;
}

/** One call that is being written out. */
interface Frame {
  readonly source: Source;
  readonly node: Node;
  readonly returns: Label;
  readonly targets: Target[];
  scope: Scope;
}

/** The arguments for which a library function is right in single precision. */
export interface Limit {
  /** Takes the same arguments. */
  holds: HostFunction;
  rule: string;
}

/** By the library function that each applies to. */
export interface SinglePrecision {
  substitutes: ReadonlyMap<unknown, HostFunction>;
  limits: ReadonlyMap<unknown, Limit>;
}

const SEE_MANUAL = 'write it with the constructs in docs/compiler.md';

/** The state of one translation. */
export abstract class Context {
  readonly flow = new Flow();
  readonly subject: Subject;
  /** Whether the model's conditions on parameters are settled now, and its new arrays are lists. */
  readonly specialises: boolean;
  readonly single: SinglePrecision | undefined;
  readonly frames: Frame[] = [];
  readonly closures = new Map<HostFunction, Closure>();
  /** The innermost part of the user's code that is being read. */
  site: Site | undefined;
  isExact = true;
  closuresMade = 0;
  loopDepth = 0;
  /** How many times the loops around this point are being written out. */
  copies = 1;

  constructor(subject: Subject, specialises: boolean, single?: SinglePrecision) {
    this.subject = subject;
    this.specialises = specialises;
    this.single = single;
  }

  // Members, operators and statements all call functions, and functions are made of them. These two
  // methods break that circle of imports.

  abstract call(callee: Value, self: Value, args: Value[]): Value;

  /** Writes out one of the library's functions, even if its arguments are all known. */
  abstract inline(fn: HostFunction, args: Value[]): Value;

  get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  at<T>(node: Node, read: () => T): T {
    this.flow.spend(1);
    const { source } = this.frame;
    const outer = this.site;
    if (!source.isLibrary) this.site = { source, node };
    try {
      return read();
    } finally {
      this.site = outer;
    }
  }

  /** Drops the variables of a scope that has ended, unless a function made within it may still name them. */
  release(scope: Scope, closuresBefore: number): void {
    if (this.closuresMade !== closuresBefore) return;
    for (const { cell } of scope.bindings.values()) if (cell) this.flow.state.delete(cell);
  }

  get quoted(): string {
    return this.site ? quote(this.site.source, this.site.node) : 'the model';
  }

  /** `problem` follows the quoted code, as in "is not a function". */
  refuse(problem: string, remedy = SEE_MANUAL, needsKnowledge = false): never {
    throw new Refusal(`${this.quoted} ${problem}`, remedy, this.site, needsKnowledge);
  }

  /** For what must be known at compile time, and is not. */
  refuseUnknown(problem: string, remedy = SEE_MANUAL): never {
    this.refuse(problem, remedy, true);
  }

  refuseOtherGenerator(): never {
    this.refuse('draws from a generator other than its own, which breaks repeatability', 'draw from `rng`');
  }

  usable(value: Value): Value {
    if (value.kind !== 'conflict') return value;
    this.refuseUnknown(
      'holds different arrays, functions or kinds of record on different paths',
      'give it one shape',
    );
  }

  /** The library's conditions on parameters are always settled now; they check arguments and choose methods. */
  branch(test: Value, whenTrue: () => Value, whenFalse: () => Value): Value {
    if (test.kind !== 'known') return this.flow.branch(truth(test), whenTrue, whenFalse);
    if (this.specialises || this.frame?.source.isLibrary) return test.value ? whenTrue() : whenFalse();
    return this.flow.branch(truth(test), whenTrue, whenFalse, Boolean(test.value));
  }

  /** Fails the sample where the plain function would throw. */
  throws(): never {
    return this.flow.fail({ kind: 'throw', message: `${this.quoted} failed` }, constant(0));
  }

  require(condition: Expr, otherwise: () => never): void {
    this.flow.branch(not(condition), otherwise, () => UNDEFINED);
  }
}
