// Finds where lanes may part. A lane that skips an arm, or leaves a block early, waits at the point
// where it will go on. An assignment needs a mask only if a waiting lane may still read its target; all other
// code runs as if there were one lane.
import {
  type Block,
  type Expr,
  type Statement,
  type Variable,
  childrenOf,
  operandsOf,
} from '../ir/program.js';
import { CURSOR, type Live, Liveness } from './liveness.js';

export class Divergence {
  readonly liveness: Liveness;
  readonly isSingle: boolean;
  /** Variables whose lanes may differ. */
  readonly varying = new Set<Variable>();
  /** Assignments and draws that must leave the target's waiting lanes alone. */
  readonly masked = new Set<Statement>();
  /** Main draws that must leave waiting lanes' cursors alone. */
  readonly partialDraws = new Set<Statement>();
  /** Blocks that some lanes may leave before others. */
  readonly divergent = new Set<Block>();
  /** The output columns that may differ between samples. -1 stands for any. */
  readonly #varyingColumns = new Set<number>();
  readonly #exits = new Map<Statement, Set<Block>>();
  /** The blocks around the current statement, with undefined for each arm that only some lanes take. */
  readonly #open: (Block | undefined)[] = [];
  /** What is live at each statement where lanes may be waiting. */
  readonly #waiting = new Map<Statement, Live>();

  /** With `isSingle`, all lanes compute the same sample, and so never part. */
  constructor(body: Statement[], isSingle: boolean) {
    this.liveness = new Liveness(body);
    this.isSingle = isSingle;
    if (isSingle) return;
    for (let found = -1; found !== (found = this.varying.size + this.divergent.size);) this.#walk(body);
  }

  /** True if some lanes may have to wait for others. */
  get diverges(): boolean {
    return this.masked.size + this.divergent.size > 0;
  }

  isVarying(expr: Expr): boolean {
    if (this.isSingle) return false;
    if (expr.kind === 'variable') return this.varying.has(expr);
    if (expr.kind === 'load' && expr.table.kind !== 'data') return true;
    return operandsOf(expr).some((operand) => this.isVarying(operand));
  }

  /** True if every sample has the same value in this output column. It needs several lanes. */
  isFixed(column: number): boolean {
    return !this.isSingle && !this.#varyingColumns.has(-1) && !this.#varyingColumns.has(column);
  }

  /** The blocks around a statement that it may exit. */
  exitsOf(statement: Statement): Set<Block> {
    let exits = this.#exits.get(statement);
    if (!exits) {
      const inner = childrenOf(statement).flatMap((body) => body.flatMap((each) => [...this.exitsOf(each)]));
      exits = new Set(statement.kind === 'exit' ? [statement.block] : inner);
      exits.delete(statement as Block);
      this.#exits.set(statement, exits);
    }
    return exits;
  }

  #isAwaited(variable: Variable): boolean {
    for (const live of this.#waiting.values()) if (live.has(variable)) return true;
    return false;
  }

  #waitAfter(block: Block): void {
    if (this.divergent.has(block)) this.#waiting.set(block, this.liveness.after(block));
  }

  #walk(body: Statement[]): void {
    for (const statement of body) this.#visit(statement);
  }

  #visit(statement: Statement): void {
    if (statement.kind === 'assign' || statement.kind === 'draw') {
      const { target } = statement;
      if (this.#isAwaited(target)) this.masked.add(statement);
      if (statement.kind === 'draw' || this.masked.has(statement) || this.isVarying(statement.value))
        this.varying.add(target);
      if (statement.kind === 'draw' && statement.stream === 'main' && this.#isAwaited(CURSOR))
        this.partialDraws.add(statement);
    } else if (statement.kind === 'store' && statement.table.kind === 'output') {
      const { index, value } = statement;
      const isPartial = this.#open.some((block) => !block || this.divergent.has(block));
      if (isPartial || this.isVarying(index) || this.isVarying(value))
        this.#varyingColumns.add(index.kind === 'constant' ? index.value : -1);
    } else if (statement.kind === 'exit') {
      const between = this.#open.slice(this.#open.indexOf(statement.block) + 1);
      if (between.some((block) => !block || this.divergent.has(block))) this.divergent.add(statement.block);
      this.#waitAfter(statement.block);
    } else if (statement.kind === 'loop') {
      for (const block of this.exitsOf(statement)) this.#waitAfter(block);
      this.#walk(statement.body);
    } else if (statement.kind === 'block') {
      this.#open.push(statement);
      this.#walk(statement.body);
      this.#close(statement);
    } else if (statement.kind === 'if' && this.isVarying(statement.test)) {
      this.#open.push(undefined);
      this.#waiting.set(statement, this.liveness.inside(statement));
      this.#walk(statement.then);
      this.#waiting.set(statement, this.liveness.after(statement));
      this.#walk(statement.otherwise);
      this.#close(statement);
    } else for (const arm of childrenOf(statement)) this.#walk(arm);
  }

  #close(statement: Statement): void {
    this.#open.pop();
    this.#waiting.delete(statement);
  }
}
