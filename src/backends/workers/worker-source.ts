import kernelsHex from 'virtual:kernels';
import pieces from 'virtual:worker';
import { EXP_TABLE } from '../../math/exp-table.js';
import { NORMAL_TABLE } from '../../random/normal-table.js';
import { SOBOL_TABLE } from '../../random/sobol-table.js';

let source: string | undefined;

/** The script that a worker runs. Its bundle leaves out the data that the library holds anyway: see rollup.config.mjs. */
export function workerSource(): string {
  return (source ??= `(() => {
    'use strict';
    const ulamKernels = '${kernelsHex}';
    const ulamTables = {
      EXP_TABLE: new Float64Array([${EXP_TABLE.join()}]),
      NORMAL_TABLE: new Float32Array([${NORMAL_TABLE.join()}]),
      SOBOL_TABLE: '${SOBOL_TABLE}',
    };
    ${pieces.join('')}
  })();`);
}
