import type { Scanner } from './scanner.js';

interface Block {
  dim: number;
  entity: number;
  /** The element type, or whether nodes are parametric. */
  kind: number;
  /** How many items came before. */
  first: number;
  count: number;
}

/** The frame that MSH 4 puts around both nodes and elements. The blocks must add up to the total. */
export function openBlocks(
  scanner: Scanner,
  items: string,
  valuesEach: number,
  version: string,
): { total: number; forEachBlock: (read: (block: Block) => void) => void } {
  scanner.beginData();
  const blocks = scanner.count('blocks', 4);
  const total = scanner.count(items, valuesEach);
  const totalAt = scanner.mark;
  // An empty section has 2⁶⁴ − 1 as its least id. Any eight bytes, and any digits, pass for a double.
  for (const what of version === '4.0' ? [] : ['the least id', 'the greatest id']) {
    if (scanner.sizeBytes === 8 || !scanner.isBinaryFile) scanner.double(what);
    else scanner.int(what);
  }
  function forEachBlock(read: (block: Block) => void): void {
    let first = 0;
    for (let block = 0; block < blocks; block++) {
      // MSH 4.0 has the entity before its dimension.
      const early = version === '4.0' ? scanner.int('an entity tag') : undefined;
      const dim = scanner.dimension();
      const entity = early ?? scanner.int('an entity tag');
      const kind = scanner.int('the type of a block');
      const count = scanner.count(items, valuesEach);
      if (first + count > total) scanner.fail(`the blocks hold more than the ${total} ${items} declared`);
      read({ dim, entity, kind, first, count });
      first += count;
    }
    if (first < total) scanner.fail(`${total} ${items} are declared, but the blocks hold ${first}`, totalAt);
  }
  return { total, forEachBlock };
}
