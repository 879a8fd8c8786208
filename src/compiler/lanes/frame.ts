import { type Program, type Table, expressionsOf, forEachRead, forEachStatement } from '../ir/program.js';
import { Divergence } from './divergence.js';
import type { Frame } from './encoder.js';
import { Locals } from './locals.js';
import { Memory } from './memory.js';

/** `base` is the address of the kernel's memory, and `firstFree` the first local that its encoder does not need. */
export function frameOf({ body, layout }: Program, lanes: number, base: number, firstFree: number): Frame {
  const localTables = new Set<Table>();
  let usesNormals = false;
  forEachStatement(body, (statement) => {
    if (statement.kind === 'store' && statement.table.kind === 'local') localTables.add(statement.table);
    for (const expr of expressionsOf(statement))
      forEachRead(expr, (source) => source.kind === 'local' && localTables.add(source));
    if (statement.kind === 'draw' && statement.stream === 'main') usesNormals ||= statement.form === 'normal';
  });
  const divergence = new Divergence(body, lanes === 1);
  return {
    divergence,
    locals: new Locals(body, divergence.varying, firstFree),
    memory: new Memory(base, layout, localTables, lanes),
    usesNormals,
  };
}
