// Estimates what one sample does, by running a copy of its program that counts instead of storing outputs.
import type { Stream } from '../random/scramble.js';
import { constant, op, variable } from './ir/build.js';
import {
  type Expr,
  type Operator,
  type Program,
  type Statement,
  type Table,
  expressionsOf,
  operandsOf,
} from './ir/program.js';
import { prune } from './ir/prune.js';
import { emitWasm } from './wasm/emit.js';
import { Machine } from './wasm/machine.js';

export interface SampleWork {
  /** Random words. */
  draws: number;
  /** Floating-point operations. */
  flops: number;
}

/** Those of `exp` and `log` are counted from src/math. Comparisons, rounding and bit operations are left out. */
const FLOPS: Partial<Record<Operator, number>> = {
  add: 1,
  subtract: 1,
  multiply: 1,
  divide: 1,
  sqrt: 1,
  exp: 21,
  log: 34,
};
/** The cubic of src/random/normal.ts, and its argument. */
const NORMAL_FLOPS = 8;
/** Longer samples get fewer tries. The last is about a second's work. */
const ATTEMPTS = [
  { count: 256, fuel: 100_000_000n },
  { count: 4, fuel: 2_000_000_000n },
];

function flopsOf(expr: Expr): number {
  const own = expr.kind === 'operation' ? (FLOPS[expr.operator] ?? 0) : 0;
  return operandsOf(expr).reduce((sum, operand) => sum + flopsOf(operand), own);
}

function countingCopy({ body }: Program): Program {
  const totals = [variable('number'), variable('number')];
  const instrument = (statements: Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      const isDraw = statement.kind === 'draw';
      const ownFlops = isDraw && statement.form === 'normal' ? NORMAL_FLOPS : 0;
      const amounts = [
        +isDraw,
        expressionsOf(statement).reduce((sum, expr) => sum + flopsOf(expr), ownFlops),
      ];
      const tallies = totals.flatMap((target, i): Statement[] =>
        amounts[i] > 0 ? [{ kind: 'assign', target, value: op('add', target, constant(amounts[i])) }] : [],
      );
      if (statement.kind === 'store' && statement.table.kind === 'output') return tallies;
      if (statement.kind === 'if') {
        statement.then = instrument(statement.then);
        statement.otherwise = instrument(statement.otherwise);
      } else if ('body' in statement) statement.body = instrument(statement.body);
      return [...tallies, statement];
    });
  const table: Table = { kind: 'output', length: totals.length };
  return {
    body: prune([
      ...totals.map((target): Statement => ({ kind: 'assign', target, value: constant(0) })),
      ...instrument(body),
      ...totals.map((value, i): Statement => ({ kind: 'store', table, index: constant(i), value })),
    ]),
    layout: [{ name: 'draws' }, { name: 'flops' }],
    isExact: true,
  };
}

/** The mean over the first of `n` samples, or undefined if they are too long. It changes the program. */
export function countWork(program: Program, stream: Stream, n: number): SampleWork | undefined {
  const machine = new Machine(emitWasm(countingCopy(program)).kernel());
  for (const { count, fuel } of ATTEMPTS) {
    const outcome = machine.load().run(stream, 0, Math.min(n, count), fuel);
    if (outcome.status !== 'done') continue;
    const [draws, flops] = outcome.columns.map((column) => column.reduce((a, b) => a + b) / column.length);
    return { draws, flops };
  }
  return undefined;
}
