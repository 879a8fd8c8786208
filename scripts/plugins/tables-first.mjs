// Gzip fits one code to each stretch of a file. Digits pack better, and so does code, when the large tables stand together.
import { resolve } from 'node:path';
import MagicString from 'magic-string';

/** None of these imports anything. */
const TABLES = [
  resolve('build/js/random/sobol-table.js'),
  '\0virtual:kernels',
  resolve('build/js/random/normal-table.js'),
  resolve('build/js/math/exp-table.js'),
];

export function tablesFirst() {
  return {
    name: 'tables-first',
    renderChunk(code, { modules }) {
      if (!modules[TABLES[0]]) return null;
      const edited = new MagicString(code);
      for (const { code: own } of TABLES.map((id) => modules[id]).reverse())
        edited.replace(own, '').prepend(`${own}\n`);
      return { code: edited.toString(), map: edited.generateMap() };
    },
  };
}
