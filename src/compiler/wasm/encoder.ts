// The lowering to lanes, as WebAssembly instructions.
import type { Draw, Expr, Store } from '../ir/program.js';
import type { Construct, Encoder, Frame } from '../lanes/encoder.js';
import type { Half } from '../lanes/locals.js';
import { STATUS } from '../lanes/memory.js';
import { Code, OP, SIMD, TYPE } from './encoding.js';
import { ExpressionWriter } from './expressions.js';
import { LOCAL } from './fixed-locals.js';
import { type StreamAddresses, StreamWriter } from './stream.js';

export class WasmEncoder extends Code implements Encoder {
  readonly mask = LOCAL.mask;
  readonly expressions: ExpressionWriter;
  readonly stream: StreamWriter;

  constructor(frame: Frame, addresses: StreamAddresses) {
    super();
    this.expressions = new ExpressionWriter(this, frame);
    this.stream = new StreamWriter(this.expressions, addresses);
  }

  and(): this {
    return this.simd(SIMD.and);
  }

  or(): this {
    return this.simd(SIMD.or);
  }

  andNot(): this {
    return this.simd(SIMD.andNot);
  }

  select(): this {
    return this.simd(SIMD.select);
  }

  any(): this {
    return this.simd(SIMD.anyTrue);
  }

  isZero(): this {
    return this.op(OP.i32IsZero);
  }

  expression(expr: Expr, half: Half): this {
    this.expressions.write(expr, half);
    return this;
  }

  condition(test: Expr): this {
    this.expressions.condition(test);
    return this;
  }

  lacks(rows: number): this {
    this.stream.lacks(rows);
    return this;
  }

  open(construct: Construct): void {
    this.op(OP[construct], TYPE.none);
  }

  otherwise(): void {
    this.op(OP.else);
  }

  close(): void {
    this.op(OP.end);
  }

  jump(depth: number): void {
    this.op(OP.br, depth);
  }

  jumpIf(depth: number): void {
    this.op(OP.brIf, depth);
  }

  repeat(work: number): void {
    this.get(LOCAL.fuel).i64(work).op(OP.i64Subtract).tee(LOCAL.fuel);
    this.i64(0).op(OP.i64Greater).op(OP.brIf, 0).i32(STATUS.outOfFuel).op(OP.return);
  }

  fail(status: number, detail: Expr): void {
    this.i32(0)
      .expression(detail, 0)
      .simdAccess(SIMD.store64Lane, this.expressions.memory.header('detail'), 0);
    this.i32(status).op(OP.return);
  }

  store(store: Store, half: Half, isMasked: boolean): void {
    this.expressions.store(store, half, isMasked);
  }

  refill(rows: number): void {
    this.stream.refill(rows);
  }

  draw(draw: Draw, allAreActive: boolean, assign: (push: (half: Half) => void) => void): void {
    this.stream.draw(draw, allAreActive, assign);
  }
}
