// A program's files, for hosts that bundle or serve them. `fingerprints` of its `all.js` must resolve to `FROZEN`.
import { readFileSync } from 'node:fs';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** The three arguments are where `ulam`, `ulam/mlmc` and `ulam/mesh` come from. */
export function fingerprintFiles(core = 'ulam', mlmc = 'ulam/mlmc', mesh = 'ulam/mesh') {
  return {
    'fingerprint.js': read('fingerprint.js'),
    'subpath-fingerprint.js': read('subpath-fingerprint.js'),
    'all.js': `import * as ulam from '${core}';
      import * as mlmc from '${mlmc}';
      import * as mesh from '${mesh}';
      import { fingerprint } from './fingerprint.js';
      import { subpathFingerprint } from './subpath-fingerprint.js';
      export const fingerprints = async (backend) => [
        await fingerprint(ulam, { backend, ...(backend !== 'sequential' && { nWorkers: 2 }) }),
        await subpathFingerprint(ulam, mlmc, mesh, backend),
      ];`,
  };
}
