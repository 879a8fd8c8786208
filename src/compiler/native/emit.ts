// Turns a program into a C function for the files of native/. The text suits every instruction set.
import { columnCount, tileSize } from '../../support/layout.js';
import type { Program } from '../ir/program.js';
import { frameOf } from '../lanes/frame.js';
import { HEADER, type Image, STATUS } from '../lanes/memory.js';
import { StatementWriter } from '../lanes/statements.js';
import { Refusal } from '../source/refusal.js';
import { CEncoder, MASK } from './encoder.js';
import { nameOf } from './expressions.js';

export interface NativeKernel extends Image {
  /** What goes before the files of native/, and the function that goes among them. They depend on no run's numbers. */
  readonly source: { readonly settings: string; readonly kernel: string };
  /** True if some lanes may have to wait for others. */
  readonly diverges: boolean;
}

/** Memory is laid out for the widest vectors. */
const MOST_LANES = 16;
/** A C compiler takes about half a minute over this much. */
const MAX_SOURCE = 500_000;
/** A native call cannot be interrupted, so it gives up after about half a second without a draw. */
const FUEL = 1e9;

/** The function gives the kernel with the numbers that the program's arguments and tables have at the time. */
export function emitNative(program: Program): () => NativeKernel {
  if (tileSize(columnCount(program.layout)) < MOST_LANES)
    throw new Refusal('it has over 4,096 outputs', 'return fewer');
  const frame = frameOf(program, MOST_LANES, 0, MASK.length);
  const { divergence, locals, memory, usesNormals } = frame;
  const code = new CEncoder(frame);
  const statements = new StatementWriter(code, frame);
  statements.write(program.body);
  const settings = Object.entries({
    USES_NORMALS: +usesNormals,
    IN_STEP: +(divergence.partialDraws.size === 0),
    USUAL_WORDS: HEADER.usualWords / 8,
    FUEL,
  }).map(([name, value]) => `#define ${name} ${value}`);
  const kernel = [
    'APART int kernel(double *restrict memory, Stream *stream) {',
    ...code.expressions.prologue(),
    `Real ${Array.from({ length: locals.count }, (_, local) => `${nameOf(local)} = {0}`).join(', ')};`,
    'Cursor cursor = cursor_at(0);',
    'long long fuel = FUEL;',
    'for (u32 group = 0, count = stream->count; group < count; group += LANES) {',
    'cursor = cursor_at(begin_group(stream, group, furthest(cursor)));',
    'u32 window_end = stream->window_end;',
    ...code.lines,
    '}',
    `return ${STATUS.done};`,
    '}',
  ].join('\n');
  if (kernel.length > MAX_SOURCE)
    throw new Refusal('its C would take too long to build', 'use loops, and fewer calls');
  const source = { settings: settings.join('\n'), kernel };
  const image = memory.finish(statements.faults);
  return () => ({ source, diverges: divergence.diverges, ...image() });
}
