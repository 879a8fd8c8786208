// A module joins the first entry that imports it, so sharing these would make ulam/mlmc load ulam/analysis. They are
// small and hold no state that matters, so the entries for distributions and analysis get a copy.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const COPIED = /math\/(linear-algebra|lobatto|symmetric-eigen)\.js$/;
const IMPORTERS = /build[\\/]js[\\/](analysis|distributions)[\\/]/;
const MARK = '?copy';

export function ownCopies() {
  return {
    name: 'own-copies',
    resolveId: (source, importer = '') =>
      COPIED.test(source) && IMPORTERS.test(importer) ? resolve(dirname(importer), source) + MARK : null,
    load: (id) => (id.endsWith(MARK) ? readFileSync(id.slice(0, -MARK.length), 'utf8') : null),
  };
}
