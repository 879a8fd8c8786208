// Finds which numbers of a program may be whole, so that WGSL can keep them exact.
import {
  type Expr,
  type Statement,
  type Table,
  type Variable,
  forEachRead,
  forEachStatement,
} from '../ir/program.js';

/**
 * Each rank holds those before it. A `unit` is -1, 0 or 1. A `counter` starts within 2^29 and moves by units;
 * each move costs fuel, of which there is at most 2^30, so it fits an i32. A `whole` may also be infinite or NaN.
 * A `mixed` is any number, but exact when it is a copy of a whole one. A `real` is always rounded.
 */
export const RANK = { unit: 0, counter: 1, int32: 2, whole: 3, mixed: 4, real: 5 };

type Target = Variable | Table;
type Write = [target: Target, value: Expr];

const MAX_COUNTER_START = 0x20000000;

export function rankOfNumber(value: number): number {
  if (!Number.isSafeInteger(value)) return Number.isFinite(value) ? RANK.real : RANK.whole;
  const size = Math.abs(value);
  if (size <= MAX_COUNTER_START) return size <= 1 ? RANK.unit : RANK.counter;
  return value === (value | 0) ? RANK.int32 : RANK.whole;
}

const isTooLongForSingle = (value: number): boolean =>
  Number.isSafeInteger(value) && Math.fround(value) !== value;

/** True if it might be an integer that an f32 would round. */
export function needsDigits(expr: Expr, rank: number): boolean {
  return 'value' in expr ? isTooLongForSingle(expr.value) : rank > RANK.unit && rank < RANK.real;
}

function rankOfValues(values: number[]): number {
  const highest = values.reduce((rank, value) => Math.max(rank, rankOfNumber(value)), RANK.unit);
  return values.some(isTooLongForSingle) ? Math.min(RANK.mixed, highest) : highest;
}

function rankOfOperation(
  { operator, operands }: Extract<Expr, { kind: 'operation' }>,
  ranks: number[],
): number {
  const [lowest, highest] = [Math.min(...ranks), Math.max(...ranks)];
  const isStep = lowest === RANK.unit && highest <= RANK.counter;
  const widened = Math.max(RANK.whole, highest);
  switch (operator) {
    case 'add':
    case 'subtract':
      return isStep ? RANK.counter : widened;
    case 'multiply':
      return isStep ? highest : widened;
    case 'negate':
    case 'abs':
      return highest <= RANK.counter ? highest : widened;
    case 'min':
    case 'max':
    case 'select':
      return operands.some((each, i) => needsDigits(each, ranks[i]))
        ? Math.min(RANK.mixed, highest)
        : highest;
    case 'floor':
    case 'ceil':
    case 'trunc':
      return Math.min(RANK.whole, highest);
    case 'remainder':
      return highest <= RANK.whole ? RANK.whole : RANK.real;
    case 'powerOfTwo':
      return RANK.whole;
    case 'bitAnd':
      return operands.some((mask) => mask.kind === 'constant' && mask.value >>> 0 <= MAX_COUNTER_START)
        ? RANK.counter
        : RANK.int32;
    case 'bitOr':
    case 'bitXor':
    case 'imul':
      return RANK.int32;
    default:
      return RANK.real;
  }
}

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

export class Ranks {
  #ranks = new Map<Target, number>();
  readonly #dataRanks = new Map<ArrayLike<number>, number>();
  /** All that is assigned to each variable. A draw's target has nothing. */
  readonly #definitions = new Map<Variable, Expr[]>();

  constructor(body: Statement[]) {
    const drawn = new Map<Target, number>();
    const writes: Write[] = [];
    const readers = new Map<Target, Write[]>();
    forEachStatement(body, (statement) => {
      if (statement.kind === 'draw')
        drawn.set(statement.target, statement.form === 'word' ? RANK.whole : RANK.real);
      if (statement.kind !== 'assign' && statement.kind !== 'store') return;
      const write: Write = [
        statement.kind === 'assign' ? statement.target : statement.table,
        statement.value,
      ];
      if (statement.kind === 'assign') addTo(this.#definitions, statement.target, statement.value);
      forEachRead(statement.value, (source) => addTo(readers, source, write));
      writes.push(write);
    });
    // A real that turns out to be given long integers is made mixed, which may reveal more like it.
    const mixed = new Set<Target>();
    for (let known = -1; mixed.size > known;) {
      known = mixed.size;
      this.#ranks = new Map(drawn);
      this.#raise([...writes], readers, mixed);
      for (const [target, value] of writes)
        if (this.#ranks.get(target) === RANK.real && needsDigits(value, this.of(value))) mixed.add(target);
    }
  }

  /** A boolean counts as a unit. */
  of(expr: Expr): number {
    if (expr.type === 'boolean') return RANK.unit;
    if (expr.kind === 'variable') return this.#ranks.get(expr) ?? RANK.unit;
    if (expr.kind === 'load') return this.ofTable(expr.table);
    if (expr.kind !== 'operation') return rankOfNumber(expr.value);
    return rankOfOperation(
      expr,
      expr.operands.map((operand) => this.of(operand)),
    );
  }

  ofTable(table: Table): number {
    const { values } = table;
    if (!values) return this.#ranks.get(table) ?? RANK.unit;
    if (!this.#dataRanks.has(values)) this.#dataRanks.set(values, rankOfValues(Array.from(values)));
    return this.#dataRanks.get(values) as number;
  }

  /**
   * The operation that gave a variable its only value. Its operands still hold what they held then, since a
   * loop's variables change only at the end of a turn, and take along whatever the next turn needs.
   */
  definitionOf(expr: Expr): Expr {
    const [first, second] = (expr.kind === 'variable' && this.#definitions.get(expr)) || [];
    return first?.kind === 'operation' && !second ? first : expr;
  }

  /** True if it can only be a copy of a random word. */
  isDrawnWord(expr: Expr, seen = new Set<Expr>()): boolean {
    if (expr.kind !== 'variable' || this.of(expr) !== RANK.whole) return false;
    if (seen.has(expr)) return true;
    seen.add(expr);
    return (this.#definitions.get(expr) ?? []).every((source) => this.isDrawnWord(source, seen));
  }

  /** Gives each target the highest rank that is written to it. Ranks only rise, so this ends. */
  #raise(pending: Write[], readers: Map<Target, Write[]>, mixed: Set<Target>): void {
    for (const [target, value] of pending) {
      const rank = Math.min(this.of(value), mixed.has(target) ? RANK.mixed : RANK.real);
      if (rank <= (this.#ranks.get(target) ?? RANK.unit)) continue;
      this.#ranks.set(target, rank);
      for (const write of readers.get(target) ?? []) pending.push(write);
    }
  }
}
