// Writes draws, which read the windows of assembly/cursors.ts, single.ts and side.ts.
import { TWO_TO_52 } from '../../math/constants.js';
import type { Draw } from '../ir/program.js';
import { type Code, OP, SIMD } from './encoding.js';
import type { ExpressionWriter } from './expressions.js';
import type { Half } from '../lanes/locals.js';
import { LOCAL } from './fixed-locals.js';

/** The addresses that assembly/ exports. */
export interface StreamAddresses {
  cursorLimit: number;
  /** From a word to its normal. */
  normals: number;
}

const [WORD_BYTES, ROW_BYTES] = [4, 16];
/** Both of its words are the high word of 2^52. */
const EXPONENT_WORDS = TWO_TO_52 + 0x43300000;

export class StreamWriter {
  readonly #writer: ExpressionWriter;
  readonly #code: Code;
  readonly #addresses: StreamAddresses;
  /** True if all lanes that will draw again are always at one row. */
  readonly #isInStep: boolean;
  readonly #isSingle: boolean;
  /** From one of a sample's words to the next. */
  readonly #step: number;

  constructor(writer: ExpressionWriter, addresses: StreamAddresses) {
    this.#writer = writer;
    this.#code = writer.code;
    this.#addresses = addresses;
    this.#isInStep = writer.divergence.partialDraws.size === 0;
    this.#isSingle = writer.divergence.isSingle;
    this.#step = this.#isSingle ? WORD_BYTES : ROW_BYTES;
  }

  beginGroup(): void {
    this.#pushRows().call(this.#isSingle ? 'beginSample' : 'beginGroup');
    this.#takeWindow();
  }

  lacks(rows: number): Code {
    const code = this.#code.get(this.#isInStep ? LOCAL.row : LOCAL.rows);
    code
      .get(LOCAL.windowEnd)
      .i32(rows * this.#step)
      .op(OP.i32Subtract);
    return this.#isInStep
      ? code.op(OP.i32Greater)
      : code.simd(SIMD.i32Splat).simd(SIMD.i32Greater).simd(SIMD.anyTrue);
  }

  refill(rows: number): void {
    this.#pushRows()
      .i32(rows)
      .call(this.#isSingle ? 'refillSample' : 'refill');
    this.#takeWindow();
  }

  draw(draw: Draw, allAreActive: boolean, assign: (push: (half: Half) => void) => void): void {
    const code = this.#code;
    const offset = draw.form === 'normal' ? this.#addresses.normals : 0;
    const load = this.#isSingle ? SIMD.load32Splat : SIMD.load64Zero;
    const fromRow = (row: number): void =>
      assign((half) => this.#widen(draw, () => code.get(row).simdAccess(load, offset + 8 * half)));
    if (draw.stream === 'side') {
      this.#pushActive(allAreActive)
        .call(draw.form === 'normal' ? 'drawSideNormals' : 'drawSide')
        .set(LOCAL.sideRow);
      fromRow(LOCAL.sideRow);
    } else if (this.#isInStep) {
      fromRow(LOCAL.row);
      code.get(LOCAL.row).i32(this.#step).op(OP.i32Add).set(LOCAL.row);
    } else {
      assign((half) => this.#widen(draw, () => this.#gather(offset, half)));
      code.get(LOCAL.rows);
      // An active lane is -1, so this subtracts -16.
      this.#pushActive(!this.#writer.divergence.partialDraws.has(draw));
      code.i32(4).simd(SIMD.i32ShiftLeft).simd(SIMD.i32Subtract).set(LOCAL.rows);
    }
  }

  #gather(offset: number, half: Half): void {
    const [first, second] = [2 * half, 2 * half + 1];
    this.#code
      .get(LOCAL.rows)
      .simd(SIMD.i32Extract, second)
      .get(LOCAL.rows)
      .simd(SIMD.i32Extract, first)
      .simdAccess(SIMD.load32Zero, offset + 4 * first)
      .simdAccess(SIMD.load32Lane, offset + 4 * second, 1);
  }

  /** Turns two 32-bit words, or two single-precision normals, into doubles. */
  #widen({ form }: Draw, push: () => void): void {
    push();
    if (form === 'normal') return void this.#code.simd(SIMD.promote);
    this.#writer.number(EXPONENT_WORDS).shuffle(0, 4, 1, 5);
    this.#writer.number(TWO_TO_52).simd(SIMD.subtract);
  }

  /** The mask as four 32-bit lanes. */
  #pushActive(all: boolean): Code {
    return all ? this.#code.fill(true) : this.#code.get(LOCAL.mask[0]).get(LOCAL.mask[1]).shuffle(0, 2, 4, 6);
  }

  #pushRows(): Code {
    if (this.#isSingle) return this.#code.get(LOCAL.row);
    return this.#isInStep ? this.#code.get(LOCAL.row).simd(SIMD.i32Splat) : this.#code.get(LOCAL.rows);
  }

  #takeWindow(): void {
    if (this.#isSingle) this.#code.set(LOCAL.row);
    else if (this.#isInStep) this.#code.simd(SIMD.i32Extract, 0).set(LOCAL.row);
    else this.#code.set(LOCAL.rows);
    this.#code.i32(0).access(OP.i32Load, this.#addresses.cursorLimit).set(LOCAL.windowEnd);
  }
}
