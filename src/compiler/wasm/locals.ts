// Gives variables WebAssembly locals. They are reused, since an engine's compile time grows with their number.
import maths from 'virtual:kernel-maths';
import { type Statement, type Variable, childrenOf, expressionsOf, forEachRead } from '../ir/program.js';
import { TYPE } from './encoding.js';

/** Four lanes are two vectors. A value that all lanes share has one local, named twice. */
export type Pair = readonly [lower: number, upper: number];

export const HALVES = [0, 1] as const;
export type Half = (typeof HALVES)[number];

/** The first locals belong to the pasted `exp` and `log`. */
const MATHS_LOCALS = Math.max(maths.exp.locals, maths.log.locals);

export const LOCAL = {
  /** The group's place in each output column, in bytes. */
  group: MATHS_LOCALS,
  row: MATHS_LOCALS + 1,
  windowEnd: MATHS_LOCALS + 2,
  sideRow: MATHS_LOCALS + 3,
  fuel: MATHS_LOCALS + 4,
  /** Each lane's row, where lanes do not draw in step. */
  rows: MATHS_LOCALS + 5,
  mask: [MATHS_LOCALS + 6, MATHS_LOCALS + 7] as Pair,
};

const FIRST_FREE = MATHS_LOCALS + 8;

interface Span {
  start: number;
  end: number;
}

/** From each variable's first mention to its last, widened to the whole of any loop that it enters or leaves. */
function findSpans(body: Statement[]): Map<Variable, Span> {
  const mentions = new Map<Variable, Record<'first' | 'last', { at: number; loops: Span[] }>>();
  let at = 0;
  const visit = (statement: Statement, loops: Span[]): void => {
    const here = { at: ++at, loops };
    const mention = (variable: Variable): unknown =>
      mentions.set(variable, { first: mentions.get(variable)?.first ?? here, last: here });
    if ('target' in statement) mention(statement.target);
    for (const expr of expressionsOf(statement))
      forEachRead(expr, (source) => source.kind === 'variable' && mention(source));
    const span = { start: at, end: at };
    const inner = statement.kind === 'loop' ? [...loops, span] : loops;
    for (const child of childrenOf(statement)) for (const each of child) visit(each, inner);
    span.end = at;
  };
  for (const statement of body) visit(statement, []);
  const spans = new Map<Variable, Span>();
  for (const [variable, { first, last }] of mentions) {
    spans.set(variable, {
      start: first.loops.find((loop) => !last.loops.includes(loop))?.start ?? first.at,
      end: last.loops.find((loop) => !first.loops.includes(loop))?.end ?? last.at,
    });
  }
  return spans;
}

export class Locals {
  readonly #pairs = new Map<Variable, Pair>();
  readonly #free: number[] = [];
  #next = FIRST_FREE;

  constructor(body: Statement[], varying: Set<Variable>) {
    const events = [...findSpans(body)].flatMap(([variable, { start, end }]) => [
      { variable, at: start },
      { variable, at: end + 0.5 },
    ]);
    for (const { variable } of events.sort((a, b) => a.at - b.at)) {
      const held = this.#pairs.get(variable);
      if (held) this.#free.push(...new Set(held));
      else {
        const lower = this.#take();
        this.#pairs.set(variable, [lower, varying.has(variable) ? this.#take() : lower]);
      }
    }
    // Temporaries are taken at any point, so they cannot share with variables.
    this.#free.length = 0;
  }

  get count(): number {
    return this.#next;
  }

  get declarations(): [count: number, type: number][] {
    return [
      [MATHS_LOCALS, TYPE.v128],
      [LOCAL.fuel - LOCAL.group, TYPE.i32],
      [1, TYPE.i64],
      [this.#next - LOCAL.rows, TYPE.v128],
    ];
  }

  of(variable: Variable): Pair {
    return this.#pairs.get(variable) as Pair;
  }

  /** A local that nothing else uses. */
  reserve(): number {
    return this.#next++;
  }

  withTemporary(use: (local: number) => void): void {
    const local = this.#take();
    use(local);
    this.#free.push(local);
  }

  withPair(use: (pair: Pair) => void): void {
    this.withTemporary((lower) => this.withTemporary((upper) => use([lower, upper])));
  }

  #take(): number {
    return this.#free.pop() ?? this.#next++;
  }
}
