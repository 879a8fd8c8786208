// Gives variables numbered vectors. They are reused, since a compiler's time grows with their number.
import { type Statement, type Variable, childrenOf, expressionsOf, forEachRead } from '../ir/program.js';

/** A group's lanes are two vectors. A value that all lanes share has one local, named twice. */
export type Pair = readonly [lower: number, upper: number];

export const HALVES = [0, 1] as const;
export type Half = (typeof HALVES)[number];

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
  #next: number;

  constructor(body: Statement[], varying: Set<Variable>, firstFree: number) {
    this.#next = firstFree;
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
