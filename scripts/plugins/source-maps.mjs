// Makes a bundle's source maps lead to src/, which the package ships.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';

const SOURCES = resolve('src') + sep;

/** It goes after the plugins that load a module in their own way. */
export function sourceMaps() {
  return {
    name: 'source-maps',
    load(id) {
      if (id.startsWith('\0') || id.includes('node_modules') || !existsSync(`${id}.map`)) return null;
      return { code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') };
    },
    // Each format would hold the sources once more. Only those of bundled packages must be in the map.
    generateBundle({ dir, file }, bundle) {
      for (const asset of Object.values(bundle).filter(({ fileName }) => fileName.endsWith('.map'))) {
        const map = JSON.parse(asset.source);
        const isShipped = (i) => resolve(dir ?? dirname(file), map.sources[i]).startsWith(SOURCES);
        map.sourcesContent = map.sourcesContent.map((text, i) => (isShipped(i) ? null : text));
        asset.source = JSON.stringify(map);
      }
    },
  };
}
