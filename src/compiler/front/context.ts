import type { AnyNode, Node } from 'acorn';
import { constant, not } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { type HostFunction, type Source, quote } from '../source/parse.js';
import { Refusal, type Site } from '../source/refusal.js';
import type { Subject } from '../source/uses.js';
import { Flow, type Label } from './flow.js';
import { type Inputs, derived } from './inputs.js';
import { type AllocationSite, type MemoryPlan, NeedsMemory, type Pool } from './pools.js';
import { truth } from './scalars.js';
import type { Scope } from './scope.js';
import type { Tags } from './tags.js';
import {
  type Cell,
  type Class,
  type Closure,
  LocalPrototype,
  type Prototype,
  type Reference,
  type Struct,
  UNDEFINED,
  type Value,
  isPrimitive,
  partsOf,
  sitesOf,
} from './values.js';

/** Where `break` and `continue` go, for one statement. */
export interface Target {
  names: string[];
  kind: 'loop' | 'switch' | 'block';
  exit: Label;
  next?: Label;
}

/** One call that is being written out. */
export interface Frame {
  readonly source: Source;
  readonly node: Node;
  readonly returns: Label;
  readonly targets: Target[];
  scope: Scope;
  /** The end of the optional chain that is being read. */
  chain?: Label;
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

export interface Strategy {
  /** Whether the model's conditions on parameters are settled now, and its new arrays are lists. */
  readonly specialises: boolean;
  /** Whether loops are written out at any cost, in place of moving their objects to memory. */
  readonly unrolls: boolean;
}

/** What the attempts of one translation share. */
export interface Setting extends Strategy {
  readonly subject: Subject;
  readonly inputs: Inputs;
  readonly plan: MemoryPlan;
  readonly single: SinglePrecision | undefined;
  /** The places where an index outside the array acts as in JavaScript, and does not fail the sample. */
  readonly lenient: ReadonlySet<Node>;
}

/** A built-in function, as the compiler writes it out. */
export type Native = (cx: Context, args: Value[], self: Value) => Value;

/** What a fault's `origin` holds. */
export interface FaultOrigin {
  /** For when the sample has to be left to the plain function. */
  readonly refusal: Refusal;
  /** For an index outside its array: whether lenient code at this place would handle that index. */
  accepts?(index: number): boolean;
}

const SEE_MANUAL = 'write it with the constructs in docs/reference/compiler.md';

/** The state of one attempt at a translation. */
export abstract class Context {
  readonly setting: Setting;
  readonly inputs: Inputs;
  readonly plan: MemoryPlan;
  readonly tags: Tags;
  readonly flow: Flow;
  readonly frames: Frame[] = [];
  /** The next free address of each pool. */
  readonly counters = new Map<Pool, Cell>();
  /** Each write to memory, with the pools that the written value may refer to. */
  readonly stores: [into: Pool, pools: Pool[], field?: string][] = [];
  /** The array, or its pool, of each element that has been read. */
  readonly arraysRead: (Value | Pool)[] = [];
  /** The records in memory that are being made, each with a struct that has the fields set so far. */
  readonly unfinished = new Map<Reference, Struct>();
  /** The innermost part of the user's code that is being read. */
  site: Site | undefined;
  /** The chain of calls and expressions from the start of the sample to this point. */
  path: AllocationSite;
  isExact = true;
  closuresMade = 0;
  draws = 0;
  loopDepth = 0;
  /** How many times the loops around this point are being written out. */
  copies = 1;
  #tries = 0;
  readonly #made = new Map<AllocationSite, number>();

  constructor(setting: Setting) {
    this.setting = setting;
    this.inputs = setting.inputs;
    this.plan = setting.plan;
    this.tags = setting.plan.tags;
    this.path = setting.plan.root;
    this.flow = new Flow(this.tags, () => {
      const cause = `it is too large once its calls and loops are written out, at ${this.quoted}`;
      return new Refusal(
        cause,
        'use loops in place of recursion, and numbers in place of text that grows',
        this.site,
      );
    });
  }

  // Members, operators and statements all call functions, and functions are made of them. These methods break
  // that circle of imports.

  abstract evaluate(node: AnyNode): Value;

  abstract call(callee: Value, self: Value, args: Value[]): Value;

  /** The same, with the arguments in an array whose length may not be known. */
  abstract apply(callee: Value, self: Value, array: Value): Value;

  abstract construct(callee: Value, args: Value[]): Value;

  /** Writes out one of the library's functions, even if its arguments are all known. */
  abstract inline(fn: HostFunction, args: Value[]): Value;

  abstract defineClass(node: Class['node']): Value;

  /** Reads code that is not the body of a function, such as the value of a field, in a frame of its own. */
  abstract inFrame(source: Source, node: Node, scope: Scope, read: () => Value): Value;

  /** The value of a name that the function being read does not declare. */
  abstract outer(name: string): Value;

  get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  at<T>(node: Node, read: () => T): T {
    this.flow.spend(1);
    const { source, scope } = this.frame;
    const { site, path } = this;
    if (!source.isLibrary) this.site = { source, node, fn: scope.origin };
    this.path = path.at(node);
    try {
      return read();
    } finally {
      this.site = site;
      this.path = path;
    }
  }

  /** Keeps the objects that `read` makes apart from the others that this piece of code makes. */
  apart<T>(step: unknown, read: () => T): T {
    const { path } = this;
    this.path = path.at(step);
    try {
      return read();
    } finally {
      this.path = path;
    }
  }

  /** Completes a function or class that the sample makes here. */
  define<T extends Closure | Class>(parts: Omit<T, 'born' | 'isInLoop'>): T {
    const value = { ...parts, born: this.flow.clock++, isInLoop: this.loopDepth > 0 } as T;
    this.tags.define(this.#nextKey(parts.node), value);
    this.closuresMade++;
    return value;
  }

  newPrototype(parent: Prototype, isLiteral: boolean): LocalPrototype {
    const prototype = new LocalPrototype(
      this.#nextKey(LocalPrototype),
      parent,
      this.loopDepth > 0,
      isLiteral,
    );
    this.plan.adopt(prototype);
    return prototype;
  }

  /** A key for the next thing of this kind that is made here. Later attempts get the same key. */
  #nextKey(kind: object): object {
    const site = this.path.at(kind);
    const before = this.#made.get(site) ?? 0;
    this.#made.set(site, before + 1);
    return site.at(before);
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
  refusal(problem: string, remedy = SEE_MANUAL, needsKnowledge = false): Refusal {
    return new Refusal(`${this.quoted} ${problem}`, remedy, this.site, needsKnowledge);
  }

  refuse(problem: string, remedy?: string): never {
    throw this.refusal(problem, remedy);
  }

  /** For what must be known at compile time, and is not. */
  refuseUnknown(problem: string, remedy?: string): never {
    throw this.refusal(problem, remedy, true);
  }

  /** Asks for another attempt, with these structs and lists in memory and not in variables. */
  needMemory(...values: Value[]): never {
    this.needForm('isInMemory', sitesOf(values));
  }

  /** The same, for all that the value holds too. */
  needAllInMemory(value: Value): never {
    this.needMemory(...partsOf(value, this.flow.state));
  }

  needForm(form: NeedsMemory['form'], sites: readonly AllocationSite[]): never {
    throw new NeedsMemory(
      `${this.quoted} uses an object whose shape changes as the sample runs`,
      this.site,
      sites,
      form,
    );
  }

  refuseOtherGenerator(): never {
    this.refuse('draws from a generator other than its own, which breaks repeatability', 'draw from `rng`');
  }

  usable(value: Value): Value {
    if (value.kind !== 'conflict') return value;
    if (value.sites.length > 0) this.needMemory(value);
    this.refuseUnknown(
      'uses a function, or a variable of one, that was made in a branch or a turn of a loop that has ended',
      'make the function once, and pass it what it needs',
    );
  }

  /** The library's conditions on parameters are always settled now; they check arguments and choose methods. */
  branch(test: Value, whenTrue: () => Value, whenFalse: () => Value): Value {
    if (test.kind !== 'known' || !isPrimitive(test))
      return this.flow.branch(truth(test), whenTrue, whenFalse);
    if (this.setting.specialises || this.frame?.source.isLibrary)
      return derived(Boolean, [test]).value ? whenTrue() : whenFalse();
    return this.flow.branch(truth(test), whenTrue, whenFalse, test);
  }

  /** A `catch` is never compiled. If a sample would reach it, the run is left to the plain function. */
  catching(read: () => Value): Value {
    this.#tries++;
    try {
      return read();
    } finally {
      this.#tries--;
    }
  }

  /** Fails the sample where the plain function would throw. */
  throws(): never {
    if (this.#tries > 0) this.giveUp('throws inside a `try`', 'test for that case with `if`');
    const origin: FaultOrigin = {
      refusal: this.refusal('fails when compiled, though not as plain JavaScript'),
    };
    return this.flow.fail({ kind: 'throw', message: `${this.quoted} failed`, origin }, constant(0));
  }

  /** Emits a fault for code that cannot be compiled. If a sample reaches it, the run uses the plain function. */
  giveUp(problem: string, remedy?: string): never {
    const refusal = this.refusal(problem, remedy);
    const origin: FaultOrigin = { refusal };
    return this.flow.fail({ kind: 'unsupported', message: refusal.cause, origin }, constant(0));
  }

  /** Ends a path that no sample takes, as far as this attempt knows. */
  unreachable(): never {
    this.giveUp('reads a value that was never set');
  }

  require(condition: Expr, otherwise: () => never): void {
    this.flow.branch(not(condition), otherwise, () => UNDEFINED);
  }
}
