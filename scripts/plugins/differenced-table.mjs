// Holds the normal table as differences of its bits, which gzip packs into half the room of the decimals.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const TABLE = resolve('build/js/random/normal-table.js');
/** A coefficient changes smoothly from row to row, 4 numbers apart, and from octave to octave, 64 apart. */
const LAGS = [4, 4, 64, 64];

export function differencedTable() {
  return {
    name: 'differenced-table',
    async load(id) {
      if (id !== TABLE) return null;
      const { NORMAL_TABLE } = await import(pathToFileURL(TABLE));
      const words = new Int32Array(NORMAL_TABLE.slice().buffer);
      for (const lag of LAGS) for (let i = words.length - 1; i >= lag; i--) words[i] -= words[i - lag];
      return `const words = new Int32Array([${words}]);
        for (const lag of [${LAGS}]) for (let i = lag; i < ${words.length}; i++) words[i] += words[i - lag];
        export const NORMAL_TABLE = new Float32Array(words.buffer);`;
    },
  };
}
