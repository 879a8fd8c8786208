// Turns a program into a WebAssembly module that computes four samples at a time, or one.
import { type Layout, placesOf } from '../../support/layout.js';
import { samplingKernels } from '../../wasm/kernels.js';
import {
  type Fault,
  type Program,
  type Table,
  expressionsOf,
  forEachRead,
  forEachStatement,
  workOf,
} from '../ir/program.js';
import { Refusal } from '../source/refusal.js';
import { Divergence } from './divergence.js';
import { Code, OP, TYPE, encodeModule } from './encoding.js';
import { ExpressionWriter } from './expressions.js';
import { LOCAL, Locals } from './locals.js';
import { type GrowingTable, Memory, STATUS } from './memory.js';
import { StatementWriter } from './statements.js';
import { StreamWriter } from './stream.js';

export interface CompiledKernel {
  readonly kind: 'compiled';
  /** The same for all runs that differ only in `data`. */
  readonly code: Uint8Array<ArrayBuffer>;
  /** Constants, arguments and tables, and where they go. */
  readonly data: Float64Array;
  readonly dataOffset: number;
  readonly layout: Layout;
  /** How many samples it computes at a time. */
  readonly lanes: 1 | 4;
  /** The same model with one lane, which may be faster where samples take different paths. */
  readonly single?: CompiledKernel;
  /** A `room` is a place in `rooms`. */
  readonly faults: readonly {
    readonly kind: Fault['kind'];
    readonly message: string;
    readonly room?: number;
  }[];
  /** Where the size of each room is in the data. */
  readonly rooms: readonly number[];
  readonly tables: readonly GrowingTable[];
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

export function emitWasm({ body, layout }: Program, lanes: 1 | 4 = 4): WasmModule {
  const { exports, scratchAddress } = samplingKernels();
  const localTables = new Set<Table>();
  let usesNormals = false;
  forEachStatement(body, (statement) => {
    if (statement.kind === 'store' && statement.table.kind === 'local') localTables.add(statement.table);
    for (const expr of expressionsOf(statement))
      forEachRead(expr, (source) => source.kind === 'local' && localTables.add(source));
    if (statement.kind === 'draw' && statement.stream === 'main') usesNormals ||= statement.form === 'normal';
  });
  const code = new Code();
  const divergence = new Divergence(body, lanes === 1);
  const locals = new Locals(body, divergence.varying);
  const memory = new Memory(scratchAddress, layout, localTables, lanes);
  const expressions = new ExpressionWriter(code, locals, memory, divergence);
  const stream = new StreamWriter(expressions, {
    cursorLimit: exports.CURSOR_LIMIT.value as number,
    normals: exports.NORMALS.value as number,
  });
  const statements = new StatementWriter(expressions, stream);

  if (usesNormals) code.call('useNormals');
  code.i32(0).access(OP.i64Load, memory.header('fuel')).set(LOCAL.fuel);
  code.op(OP.loop, TYPE.none);
  stream.beginGroup();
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
  const fixed = {
    kind: 'compiled' as const,
    faults: faults.map(({ kind, message, room }) => ({ kind, message, room: room && memory.numberOf(room) })),
    code: encodeModule(locals.declarations, expressions.prologue(), code),
    dataOffset: memory.dataOffset,
    layout,
    lanes,
    rooms: memory.rooms,
    tables: memory.tables,
  };
  return {
    kernel: () => ({ ...fixed, data: memory.data() }),
    faults,
    diverges: divergence.masked.size + divergence.divergent.size > 0,
    fixedOutputs: new Set(
      placesOf(layout).flatMap(({ key, column }) => (divergence.isFixed(column) ? [key] : [])),
    ),
  };
}
