// Builds control flow. Between joins, a JavaScript variable is only a name for a value; it gets an IR
// variable where paths meet with different values.
import { isSame, select, variable } from '../ir/build.js';
import { type Block, type Expr, type Fault, type Statement, type Variable, costOf } from '../ir/program.js';
import type { Refusal } from '../source/refusal.js';
import { type Arrival, type Joiner, join, shapeOf } from './join.js';
import type { Tags } from './tags.js';
import {
  CONFLICT,
  type Cell,
  type Known,
  type List,
  type State,
  type Struct,
  UNDEFINED,
  type Value,
  known,
  readCell,
} from './values.js';

/** A path into a join. The assignments that the join needs are added to `copies`. */
interface Edge extends Arrival {
  copies: Statement[];
}

export interface Label {
  readonly block: Block;
  readonly edges: Edge[];
}

/** Thrown when control has left, so that nothing more of the current path is read. */
const UNREACHABLE = Symbol('unreachable');
/** Two arms this cheap are both computed, which beats a branch that lanes disagree on. */
const SPECULATION_COST = 16;
/** Bounds the time that any function can take to compile or be refused. */
export const WORK_LIMIT = 400_000;
/** A loop is read again until its variables gain no new possible values. With text that grows, that never ends. */
const MAX_READINGS = 100;

function joinCell(cell: Cell, edges: Edge[], mark: number, joiner: Joiner): Value {
  if (cell.born >= mark && cell.role === 'variable') return CONFLICT;
  const arrivals = edges.map(({ state }) => ({ value: readCell(cell, state), state }));
  const values = arrivals.map(({ value }) => value);
  // Leaving some addresses unused keeps the later ones constant.
  if (cell.role === 'counter' && values.every((value) => value.kind === 'known'))
    return known(Math.max(...values.map(({ value }) => value as number)));
  return join(arrivals, joiner);
}

export class Flow {
  readonly tags: Tags;
  /** A checkpoint does not undo these: a loop's later turns must see what its earlier ones sealed. */
  readonly sealed: Joiner['sealed'] = [];
  statements: Statement[] = [];
  state: State = new Map();
  /** Advances with each new cell. */
  clock = 0;
  /** Roughly how many pieces of code have been read. */
  work = 0;
  readonly #openLabels: Label[] = [];
  readonly #tooLarge: () => Refusal;

  constructor(tags: Tags, tooLarge: () => Refusal) {
    this.tags = tags;
    this.#tooLarge = tooLarge;
  }

  spend(work: number): void {
    if ((this.work += work) > WORK_LIMIT) throw this.#tooLarge();
  }

  newCell(initial: Value, role: Cell['role'] = 'variable'): Cell {
    return { initial, born: this.clock++, role };
  }

  read(cell: Cell): Value {
    return readCell(cell, this.state);
  }

  write(cell: Cell, value: Value): void {
    this.state.set(cell, this.share(value));
  }

  emit(statement: Statement): void {
    this.statements.push(statement);
  }

  /** Computes the expression here, so that it may be used many times. */
  hold(value: Expr): Expr {
    if (value.kind !== 'operation' && value.kind !== 'load') return value;
    const target = variable(value.type);
    this.emit({ kind: 'assign', target, value });
    return target;
  }

  share(value: Value): Value {
    if (value.kind === 'pick')
      return costOf(value.index) > 0 ? { ...value, index: this.hold(value.index) } : value;
    if (value.kind === 'reference')
      return costOf(value.address) > 0 ? { ...value, address: this.hold(value.address) } : value;
    if ('tag' in value && costOf(value.tag) > 0) return this.share({ ...value, tag: this.hold(value.tag) });
    return 'expr' in value && costOf(value.expr) > 0 ? { ...value, expr: this.hold(value.expr) } : value;
  }

  fail(fault: Fault, detail: Expr): never {
    this.emit({ kind: 'fail', fault, detail });
    throw UNREACHABLE;
  }

  /** Reads one path into a list of its own. The edge is absent if control does not reach its end. */
  path(read: () => Value): { statements: Statement[]; edge?: Edge } {
    const outer = this.statements;
    const statements = (this.statements = []);
    try {
      const value = read();
      return { statements, edge: { value, state: this.state, copies: statements } };
    } catch (thrown) {
      if (thrown !== UNREACHABLE) throw thrown;
      return { statements };
    } finally {
      this.statements = outer;
    }
  }

  /** Returns a function that undoes all that is built from now on. */
  checkpoint(): () => void {
    const { statements } = this;
    const [length, state] = [statements.length, this.#copyState()];
    const edgeCounts = this.#openLabels.map(({ edges }) => edges.length);
    return () => {
      statements.length = length;
      this.state = new Map(state);
      edgeCounts.forEach((count, i) => (this.#openLabels[i].edges.length = count));
    };
  }

  /** `decider` is the test, if parameters alone fix it. */
  branch(test: Expr, whenTrue: () => Value, whenFalse: () => Value, decider?: Known): Value {
    if (test.kind === 'constant') return test.value ? whenTrue() : whenFalse();
    const [mark, before] = [this.clock, this.#copyState()];
    const then = this.path(whenTrue);
    this.state = before;
    const otherwise = this.path(whenFalse);
    const statement: Statement = { kind: 'if', test, then: then.statements, otherwise: otherwise.statements };
    if (!then.edge || !otherwise.edge) {
      // The arm that goes on needs no nesting.
      const edge = then.edge ?? otherwise.edge;
      const rest = edge?.copies.splice(0) ?? [];
      this.emit(statement);
      if (!edge) throw UNREACHABLE;
      this.#append(rest);
      this.state = edge.state;
      return edge.value;
    }
    const edges = [then.edge, otherwise.edge];
    const both = [...then.statements, ...otherwise.statements];
    if (
      both.reduce((cost, each) => cost + (each.kind === 'assign' ? costOf(each.value) : Infinity), 0) >
      SPECULATION_COST
    ) {
      this.emit(statement);
      return this.#meet(edges, mark);
    }
    const held = this.hold(test);
    this.#append(both);
    return this.#meet(edges, mark, ([a, b]) => this.hold(select(held, a, b)), decider);
  }

  /** A region that `exit` leaves. Its value is that of the exit taken, or what `read` returns. */
  block(read: (label: Label) => Value): Value {
    const label: Label = { block: { kind: 'block', body: [] }, edges: [] };
    const mark = this.clock;
    this.#openLabels.push(label);
    let path;
    try {
      path = this.path(() => read(label));
    } finally {
      this.#openLabels.pop();
    }
    const { statements, edge } = path;
    const last = statements.at(-1);
    const isOnlyFinalExit = label.edges.length === 1 && last?.kind === 'exit' && last.block === label.block;
    if (isOnlyFinalExit) statements.length -= 2;
    label.block.body = statements;
    if (isOnlyFinalExit || label.edges.length === 0) this.#append(statements);
    else this.emit(label.block);
    return this.#meet(edge ? [...label.edges, edge] : label.edges, mark);
  }

  exit(label: Label, value: Value = UNDEFINED): never {
    // A block that nothing exits, as a place for the copies.
    const copies: Statement[] = [];
    label.edges.push({ value, state: this.state, copies });
    this.emit({ kind: 'block', body: copies });
    this.emit({ kind: 'exit', block: label.block });
    throw UNREACHABLE;
  }

  /**
   * Repeats `read` until an exit. It is read again whenever it changes a cell in a way that the loop's
   * variables cannot hold; `expected` names the likely changes, to save that.
   */
  loop(expected: Map<Cell, Value>, read: () => Value): never {
    const undo = this.checkpoint();
    const seen = new Map(
      [...expected].map(([cell, value]) => [cell, [{ value, state: new Map() as State }]]),
    );
    const since = this.clock;
    for (let readings = 0; ; readings++, undo()) {
      if (readings > MAX_READINGS) throw this.#tooLarge();
      const variables = new Set<Expr>();
      const carry = ([value]: Expr[]): Expr => {
        const target = variable(value.type);
        variables.add(target);
        this.emit({ kind: 'assign', target, value });
        return target;
      };
      const entering = this.#joiner(carry, { since });
      const entry = this.#copyState();
      for (const [cell, later] of seen)
        this.state.set(cell, join([{ value: readCell(cell, entry), state: entry }, ...later], entering));
      const [mark, head, sealedBefore] = [this.clock, this.#copyState(), this.sealed.length];
      const { statements, edge } = this.path(read);
      const copies: Expr[][] = [];
      let isStable = true;
      for (const [cell, value] of edge?.state ?? []) {
        const first = { value: readCell(cell, head), state: head };
        if (cell.born >= mark || value === first.value) continue;
        const [again, from] = [{ value, state: edge?.state as State }, copies.length];
        const joined = join(
          [first, again],
          this.#joiner((pair) => (copies.push(pair), pair[0]), { since }),
        );
        const fits = copies.slice(from).every(([target]) => variables.has(target));
        if (fits && shapeOf(joined, head) === shapeOf(first.value, head)) continue;
        seen.set(cell, [...(seen.get(cell) ?? []), again]);
        isStable = false;
      }
      // If this turn sealed an object from before the loop, read again: the next turn may write to that object.
      const isOlder = (each: Struct | List): boolean => ('size' in each ? each.size : each.names).born < mark;
      if (!isStable || this.sealed.slice(sealedBefore).some(isOlder)) continue;
      // All values are read before any is written, since they may be each other's.
      const held = copies.map(([target, value]) => ({
        kind: 'assign' as const,
        target: variable(target.type),
        value,
      }));
      const moves = copies.map(([target], i) => ({
        kind: 'assign' as const,
        target: target as Variable,
        value: held[i].target,
      }));
      this.emit({ kind: 'loop', body: [...statements, ...held, ...moves] });
      throw UNREACHABLE;
    }
  }

  #append(statements: Statement[]): void {
    this.spend(statements.length >> 4);
    for (const statement of statements) this.statements.push(statement);
  }

  #copyState(): State {
    this.spend(this.state.size >> 3);
    return new Map(this.state);
  }

  #joiner(combine: Joiner['combine'], more: Pick<Joiner, 'decider' | 'since'>): Joiner {
    const { tags, sealed } = this;
    return { tags, sealed, combine, newCell: (initial) => this.newCell(initial, 'field'), ...more };
  }

  /** Goes on from where the edges meet. Cells born from `mark` on were made along one of them. */
  #meet(edges: Edge[], mark: number, combine?: Joiner['combine'], decider?: Known): Value {
    if (edges.length === 0) throw UNREACHABLE;
    this.state = edges[0].state;
    if (edges.length === 1) return edges[0].value;
    combine ??= (exprs) => {
      if (exprs.every((expr) => isSame(expr, exprs[0]))) return exprs[0];
      const target = variable(exprs[0].type);
      exprs.forEach((value, i) => edges[i].copies.push({ kind: 'assign', target, value }));
      return target;
    };
    const joiner = this.#joiner(combine, { decider });
    const merged: State = new Map();
    for (const { state } of edges) {
      for (const [cell, value] of state) {
        if (merged.has(cell)) continue;
        const isAgreed = edges.every((edge) => readCell(cell, edge.state) === value);
        merged.set(cell, isAgreed ? value : joinCell(cell, edges, mark, joiner));
      }
    }
    this.spend((edges.length * merged.size) >> 3);
    this.state = merged;
    return join(edges, joiner);
  }
}
