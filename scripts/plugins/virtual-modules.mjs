// The modules that src/virtual.d.ts declares. Each exports one string.
import { readFileSync } from 'node:fs';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));

const MODULES = {
  'virtual:kernels': () => read('build/kernels.wasm').toString('base64'),
  'virtual:worker': () => read('build/worker.js').toString(),
  'virtual:version': () => JSON.parse(read('package.json')).version,
};

export function virtualModules() {
  return {
    name: 'virtual-modules',
    resolveId: (id) => (Object.hasOwn(MODULES, id) ? `\0${id}` : null),
    load: (id) =>
      id.startsWith('\0virtual:') ? `export default ${JSON.stringify(MODULES[id.slice(1)]())};` : null,
  };
}
