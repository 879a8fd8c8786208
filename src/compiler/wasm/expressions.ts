// Writes expressions, two lanes at a time. A boolean is a lane of all ones or all zeros.
import maths from 'virtual:kernel-maths';
import { TWO_TO_32, TWO_TO_52 } from '../../math/constants.js';
import { isConstant } from '../ir/build.js';
import type { Expr, Operator, Store, Table } from '../ir/program.js';
import type { Divergence } from '../lanes/divergence.js';
import { Code, OP, SIMD, TYPE } from './encoding.js';
import type { Frame } from '../lanes/encoder.js';
import type { Half, Locals } from '../lanes/locals.js';
import { LOCAL } from './fixed-locals.js';
import type { Memory } from '../lanes/memory.js';

type Operation = Extract<Expr, { kind: 'operation' }>;

const BIT_OPERATORS: Partial<Record<Operator, number>> = {
  bitAnd: SIMD.and,
  bitOr: SIMD.or,
  bitXor: SIMD.xor,
  imul: SIMD.i32Multiply,
};

const isBitwise = (expr: Expr): boolean => expr.kind === 'operation' && expr.operator in BIT_OPERATORS;

const SCALAR_COMPARISONS: Partial<Record<Operator, number>> = {
  equal: OP.f64Equal,
  less: OP.f64Less,
  lessOrEqual: OP.f64LessOrEqual,
};

/** A call spills every vector register, so `exp` and `log` are pasted in, until the code grows too large. */
const MAX_PASTED = 96;
const MAX_HELD = 200;

export class ExpressionWriter {
  readonly code: Code;
  readonly locals: Locals;
  readonly memory: Memory;
  readonly divergence: Divergence;
  /** The local that holds the constant at each address. */
  readonly #held = new Map<number, number>();
  #pasted = 0;

  constructor(code: Code, { locals, memory, divergence }: Frame) {
    this.code = code;
    this.locals = locals;
    this.memory = memory;
    this.divergence = divergence;
  }

  write(expr: Expr, half: Half): Code {
    if (expr.kind === 'variable') return this.code.get(this.locals.of(expr)[half]);
    if (expr.kind === 'load') return this.#load(expr.table, expr.index, half);
    if (expr.kind === 'operation') return this.#operation(expr, half);
    if (expr.type === 'boolean' || isConstant(expr, 0)) return this.code.fill(expr.value === 1);
    return this.#splat(this.memory.addressOf(expr));
  }

  /** What must run before all that has been written. */
  prologue(): Code {
    const code = new Code();
    for (const [address, local] of this.#held) code.i32(0).simdAccess(SIMD.load64Splat, address).set(local);
    return code;
  }

  /** V8 does a loop's loads first, and spills them on every turn. So constants are loaded once, in the prologue. */
  #splat(address: number): Code {
    if (!this.#held.has(address) && this.#held.size < MAX_HELD)
      this.#held.set(address, this.locals.reserve());
    const local = this.#held.get(address);
    return local === undefined
      ? this.code.i32(0).simdAccess(SIMD.load64Splat, address)
      : this.code.get(local);
  }

  number(value: number): Code {
    return this.write({ kind: 'constant', type: 'number', value }, 0);
  }

  condition(test: Expr): Code {
    const { code } = this;
    const comparison = test.kind === 'operation' && SCALAR_COMPARISONS[test.operator];
    if (test.kind === 'operation' && test.operator === 'not')
      return this.condition(test.operands[0]).op(OP.i32IsZero);
    if (!comparison) return this.write(test, 0).simd(SIMD.anyTrue);
    for (const operand of test.operands) this.write(operand, 0).simd(SIMD.extract, 0);
    return code.op(comparison);
  }

  store({ table, index, value }: Store, half: Half, isMasked: boolean): void {
    const { code, locals } = this;
    locals.withTemporary((stored) => {
      this.write(value, half);
      if (isMasked) this.#load(table, index, half).get(LOCAL.mask[half]).simd(SIMD.select);
      code.set(stored);
      this.#withAddresses(table, index, half, (address, isShared) => {
        if (this.divergence.isSingle) return void code.simdAccess(SIMD.store64Lane, address(0, stored), 0);
        if (isShared) return void code.simdAccess(SIMD.store, address(0, stored));
        for (const lane of [0, 1]) code.simdAccess(SIMD.store64Lane, address(lane, stored), lane);
      });
    });
  }

  #load(table: Table, index: Expr, half: Half): Code {
    const { code } = this;
    this.#withAddresses(table, index, half, (address, isShared) => {
      if (isShared)
        return void code.simdAccess(
          table.values || this.divergence.isSingle ? SIMD.load64Splat : SIMD.load,
          address(0),
        );
      const second = address(1);
      code.simdAccess(SIMD.load64Zero, address(0)).simdAccess(SIMD.load64Lane, second, 1);
    });
    return code;
  }

  /**
   * `address` pushes the changing part of a lane's address, then the local `above` if given, and returns the
   * fixed part. The index is clamped, since waiting lanes hold any number.
   */
  #withAddresses(
    table: Table,
    index: Expr,
    half: Half,
    use: (address: (lane: number, above?: number) => number, isShared: boolean) => void,
  ): void {
    const { code } = this;
    const { address, stride, laneStride, bounds } = this.memory.placeOf(table);
    const last = Math.max(0, table.length - 1);
    const fixed = index.kind === 'constant' && !bounds ? Math.min(index.value >>> 0, last) : undefined;
    this.locals.withTemporary((indices) => {
      if (fixed === undefined) {
        this.write(index, half);
        this.number(TWO_TO_52).simd(SIMD.add);
        (bounds ? this.#splat(bounds) : this.number(TWO_TO_52 + last)).simd(SIMD.i32Min);
        if (bounds) this.#splat(bounds + 8).simd(SIMD.i32Add);
        code.set(indices);
      }
      const push = (lane: number, above?: number): number => {
        if (fixed !== undefined) code.i32(0);
        else
          code
            .get(indices)
            .simd(SIMD.i32Extract, 2 * lane)
            .i32(stride)
            .op(OP.i32Multiply);
        if (table.kind === 'output') code.get(LOCAL.group).op(OP.i32Add);
        if (above !== undefined) code.get(above);
        return address + (fixed ?? 0) * stride + (2 * half + lane) * laneStride;
      };
      use(push, !this.divergence.isVarying(index));
    });
  }

  /** Leaves JavaScript's ToInt32 in the low word of each lane. */
  #int32(expr: Expr, half: Half): Code {
    const { code } = this;
    if (expr.kind === 'constant') return this.number(TWO_TO_52 + (expr.value >>> 0));
    const instruction = expr.kind === 'operation' && BIT_OPERATORS[expr.operator];
    if (instruction) {
      for (const operand of expr.operands) this.#int32(operand, half);
      return code.simd(instruction);
    }
    return this.#wrap(() => this.write(expr, half));
  }

  /** ToInt32 of the number that `push` leaves. */
  #wrap(push: () => Code): Code {
    this.number(TWO_TO_52);
    this.locals.withTemporary((whole) => {
      push().simd(SIMD.trunc).tee(whole).get(whole);
      this.number(1 / TWO_TO_32)
        .simd(SIMD.multiply)
        .simd(SIMD.floor);
      this.number(TWO_TO_32).simd(SIMD.multiply).simd(SIMD.subtract);
    });
    // The maximum turns NaN into 2^52, whose low word is 0.
    return this.number(TWO_TO_52).simd(SIMD.add).simd(SIMD.pseudoMax);
  }

  #fromInt32(push: () => Code): Code {
    this.locals.withTemporary((words) => push().tee(words).get(words));
    return this.code.shuffle(0, 2, 0, 2).simd(SIMD.fromI32);
  }

  /** `x | 0`, with a fast path for values that need no wrapping. Most are indices, on which the next load waits. */
  #truncate(expr: Expr, half: Half): Code {
    const { code } = this;
    this.locals.withTemporary((number) => {
      this.write(expr, half).tee(number).simd(SIMD.abs);
      this.number(TWO_TO_32 / 2)
        .simd(SIMD.less)
        .simd(SIMD.allTrue)
        .op(OP.if, TYPE.v128);
      // Adding 0 turns -0 into 0.
      code.get(number).simd(SIMD.trunc).fill(false).simd(SIMD.add).op(OP.else);
      this.#fromInt32(() => this.#wrap(() => code.get(number))).op(OP.end);
    });
    return code;
  }

  /** The exact instructions are slow on x86. Against a constant, one comparison gives the same. */
  #extreme(operator: 'min' | 'max', operands: Expr[], half: Half): Code {
    const [a, b] = operands[0].kind === 'constant' ? [operands[1], operands[0]] : operands;
    this.write(a, half);
    this.write(b, half);
    if (b.kind !== 'constant' || Number.isNaN(b.value) || isConstant(b, -0))
      return this.code.simd(SIMD[operator]);
    if (operator === 'min') return this.code.simd(SIMD.pseudoMin);
    this.code.simd(SIMD.pseudoMax);
    // Adding 0 turns -0 into 0.
    return b.value === 0 ? this.number(0).simd(SIMD.add) : this.code;
  }

  #operation(expr: Operation, half: Half): Code {
    const { code } = this;
    const { operator, operands } = expr;
    if (operator === 'bitOr' && isConstant(operands[1], 0) && !isBitwise(operands[0]))
      return this.#truncate(operands[0], half);
    if (operator in BIT_OPERATORS) return this.#fromInt32(() => this.#int32(expr, half));
    if (operator === 'min' || operator === 'max') return this.#extreme(operator, operands, half);
    if (operator === 'select') {
      const [test, a, b] = operands;
      const isAnd = isConstant(b, 0);
      for (const operand of isAnd ? [a, test] : [a, b, test]) this.write(operand, half);
      return code.simd(isAnd ? SIMD.and : SIMD.select);
    }
    for (const operand of operands) this.write(operand, half);
    switch (operator) {
      case 'fround':
        return code.simd(SIMD.demote).simd(SIMD.promote);
      case 'powerOfTwo':
        return this.number(TWO_TO_52 + 1023)
          .simd(SIMD.add)
          .i32(52)
          .simd(SIMD.i64ShiftLeft);
      case 'exp':
      case 'log':
        if (this.#pasted++ >= MAX_PASTED) return code.call(operator);
        code.set(0).op(OP.block, TYPE.v128);
        for (const piece of maths[operator].pieces) {
          if (typeof piece === 'number') this.#splat(piece);
          else code.raw(piece);
        }
        return code;
      default:
        return code.simd(SIMD[operator as keyof typeof SIMD]);
    }
  }
}
