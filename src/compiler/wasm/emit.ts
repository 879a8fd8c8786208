// Turns a program into a WebAssembly module that computes four samples at a time, or one.
import { placesOf } from '../../support/layout.js';
import { samplingKernels } from '../../wasm/kernels.js';
import { type Fault, type Program, workOf } from '../ir/program.js';
import { frameOf } from '../lanes/frame.js';
import { type Image, STATUS } from '../lanes/memory.js';
import { StatementWriter } from '../lanes/statements.js';
import { Refusal } from '../source/refusal.js';
import { WasmEncoder } from './encoder.js';
import { OP, TYPE, encodeModule } from './encoding.js';
import { FIRST_FREE, LOCAL, declarationsOf } from './fixed-locals.js';

export interface CompiledKernel extends Image {
  readonly kind: 'compiled';
  /** The same for all runs that differ only in `data`. */
  readonly code: Uint8Array<ArrayBuffer>;
  /** The same model with one lane, which may be faster where samples take different paths. */
  readonly single?: CompiledKernel;
}

export interface WasmModule {
  /** With the numbers that the program's arguments and tables have now. */
  kernel(): CompiledKernel;
  readonly faults: readonly Fault[];
  /** True if some lanes may have to wait for others. */
  readonly diverges: boolean;
  /** The keys of the outputs that no draw can change. */
  readonly fixedOutputs: ReadonlySet<string>;
}

/** Engines take seconds to optimise more, and refuse a function with 50,000 locals. */
const MAX_CODE_BYTES = 1e6;
const MAX_LOCALS = 20_000;

export function emitWasm(program: Program, lanes: 1 | 4 = 4): WasmModule {
  const { body, layout } = program;
  const { exports, scratchAddress } = samplingKernels();
  const frame = frameOf(program, lanes, scratchAddress, FIRST_FREE);
  const { divergence, locals, memory, usesNormals } = frame;
  const code = new WasmEncoder(frame, {
    cursorLimit: exports.CURSOR_LIMIT.value as number,
    normals: exports.NORMALS.value as number,
  });
  const statements = new StatementWriter(code, frame);

  if (usesNormals) code.call('useNormals');
  code.i32(0).access(OP.i64Load, memory.header('fuel')).set(LOCAL.fuel);
  code.op(OP.loop, TYPE.none);
  code.stream.beginGroup();
  statements.write(body);
  code
    .get(LOCAL.group)
    .i32(8 * lanes)
    .op(OP.i32Add)
    .tee(LOCAL.group);
  code.i32(0).access(OP.i32Load, memory.header('end')).op(OP.i32Less).op(OP.brIf, 0).op(OP.end);
  code.i32(0).get(LOCAL.fuel).i64(workOf(body)).op(OP.i64Subtract);
  code.access(OP.i64Store, memory.header('fuel')).i32(STATUS.done);

  if (code.bytes.length > MAX_CODE_BYTES || locals.count > MAX_LOCALS)
    throw new Refusal('its machine code would be too large', 'use loops and typed arrays of a fixed length');
  const { faults } = statements;
  const bytes = encodeModule(declarationsOf(locals.count), code.expressions.prologue(), code);
  const image = memory.finish(faults);
  return {
    kernel: () => ({ kind: 'compiled', code: bytes, ...image() }),
    faults,
    diverges: divergence.diverges,
    fixedOutputs: new Set(
      placesOf(layout).flatMap(({ key, column }) => (divergence.isFixed(column) ? [key] : [])),
    ),
  };
}
