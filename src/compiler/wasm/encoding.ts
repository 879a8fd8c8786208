// WebAssembly's binary format, as far as kernels need it.

// prettier-ignore
export const OP = {
  block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, brIf: 0x0d, return: 0x0f, call: 0x10,
  get: 0x20, set: 0x21, tee: 0x22, i32Load: 0x28, i64Load: 0x29, i64Store: 0x37, i32Const: 0x41, i64Const: 0x42,
  i32IsZero: 0x45, i32Less: 0x49, i32Greater: 0x4b, i64Greater: 0x55, f64Equal: 0x61, f64Less: 0x63,
  f64LessOrEqual: 0x65, i32Add: 0x6a, i32Subtract: 0x6b,
  i32Multiply: 0x6c, i64Subtract: 0x7d,
};

/** These follow the prefix 0xfd. Arithmetic is on pairs of doubles, unless the name says otherwise. */
// prettier-ignore
export const SIMD = {
  load: 0, load32Splat: 9, load64Splat: 10, store: 11, const: 12, shuffle: 13, i32Splat: 17, i32Extract: 27, extract: 33,
  i32Greater: 60, equal: 71, less: 73, lessOrEqual: 75, not: 77, and: 78, andNot: 79, or: 80, xor: 81, select: 82, anyTrue: 83,
  load32Lane: 86, load64Lane: 87, store64Lane: 91, load32Zero: 92, load64Zero: 93, demote: 94, promote: 95,
  ceil: 116, floor: 117, trunc: 122, i32ShiftLeft: 171, i32Add: 174, i32Subtract: 177, i32Multiply: 181,
  i32Min: 183, allTrue: 195, i64ShiftLeft: 203, abs: 236, negate: 237, sqrt: 239, add: 240, subtract: 241, multiply: 242,
  divide: 243, min: 244, max: 245, pseudoMin: 246, pseudoMax: 247, fromI32: 254,
};

export const TYPE = { none: 0x40, i32: 0x7f, i64: 0x7e, v128: 0x7b };

const { i32, v128 } = TYPE;

/** What a kernel takes from assembly/: each function's parameters and results. */
const IMPORTS = {
  beginGroup: [[v128], [v128]],
  refill: [[v128, i32], [v128]],
  beginSample: [[i32], [i32]],
  refillSample: [[i32, i32], [i32]],
  drawSide: [[v128], [i32]],
  drawSideNormals: [[v128], [i32]],
  useNormals: [[], []],
  exp: [[v128], [v128]],
  log: [[v128], [v128]],
};

/** LEB128, for a number from 0 to 2^31 - 1. A signed one needs room for its sign bit. */
function encode(value: number, isSigned = false, bytes: number[] = []): number[] {
  for (; value >= (isSigned ? 64 : 128); value >>>= 7) bytes.push((value & 127) | 128);
  bytes.push(value);
  return bytes;
}

/** A function's instructions. Each method adds one, and returns the code. */
export class Code {
  readonly bytes: number[] = [];

  op(opcode: number, immediate?: number): this {
    this.bytes.push(opcode);
    if (immediate !== undefined) encode(immediate, false, this.bytes);
    return this;
  }

  raw(bytes: readonly number[]): this {
    this.bytes.push(...bytes);
    return this;
  }

  simd(opcode: number, lane?: number): this {
    return lane === undefined ? this.op(0xfd, opcode) : this.op(0xfd, opcode).op(lane);
  }

  /** A scalar load or store, at `offset` beyond the address on the stack. */
  access(opcode: number, offset: number): this {
    return this.op(opcode).op(0, offset);
  }

  simdAccess(opcode: number, offset: number, lane?: number): this {
    this.simd(opcode).op(0, offset);
    return lane === undefined ? this : this.op(lane);
  }

  get(local: number): this {
    return this.op(OP.get, local);
  }

  set(local: number): this {
    return this.op(OP.set, local);
  }

  tee(local: number): this {
    return this.op(OP.tee, local);
  }

  i32(value: number): this {
    encode(value, true, this.op(OP.i32Const).bytes);
    return this;
  }

  i64(value: number): this {
    encode(value, true, this.op(OP.i64Const).bytes);
    return this;
  }

  /** A vector whose bits are all the same. */
  fill(isSet: boolean): this {
    return this.simd(SIMD.const).raw(Array(16).fill(isSet ? 255 : 0));
  }

  /** Picks four of the eight 32-bit words of two vectors. */
  shuffle(...words: number[]): this {
    return this.simd(SIMD.shuffle).raw(words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)));
  }

  call(name: keyof typeof IMPORTS): this {
    return this.op(OP.call, Object.keys(IMPORTS).indexOf(name));
  }
}

const sized = (bytes: number[]): number[] => encode(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => encode(items.length).concat(...items);
const text = (name: string): number[] => sized(Array.from(name, (letter) => letter.charCodeAt(0)));
const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));

/** A module that imports from `kernels` and exports `run`, which takes nothing and returns an i32. */
export function encodeModule(
  locals: [count: number, type: number][],
  ...parts: Code[]
): Uint8Array<ArrayBuffer> {
  const names = Object.keys(IMPORTS);
  const types = [...Object.values(IMPORTS), [[], [i32]]];
  const imports = names.map((name, type) => [...text('kernels'), ...text(name), 0, type]);
  const declarations = list(locals.map(([count, type]) => [...encode(count), type]));
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(
        1,
        types.map(([takes, gives]) => [0x60, ...sized(takes), ...sized(gives)]),
      ),
      section(2, [...imports, [...text('kernels'), ...text('memory'), 2, 0, 0]]),
      section(3, [[names.length]]),
      section(7, [[...text('run'), 0, names.length]]),
      section(10, [sized(declarations.concat(...parts.map(({ bytes }) => bytes), OP.end))]),
    ),
  );
}
