// The modules that src/virtual.d.ts declares.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { functionBodies } from './function-bodies.mjs';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));

function hashFolder(path) {
  const hash = createHash('sha256');
  for (const name of readdirSync(new URL(`../../${path}`, import.meta.url)).sort())
    hash.update(name).update(read(`${path}/${name}`));
  return hash.digest('hex').slice(0, 16);
}

const prelude = (folder, ...files) =>
  files
    .flatMap((file) => String(read(`gpu/${folder}/${file}`)).split('\n'))
    .map((line) => line.replace(/\/\/.*/, '').trim())
    .filter(Boolean)
    .join('\n');

const nativeFiles = (...names) => names.map((name) => read(`native/${name}.h`)).join('\n');

const MODULES = {
  'virtual:kernels': () => read('build/kernels.wasm').toString('hex'),
  'virtual:kernel-maths': () => functionBodies(read('build/kernels.wasm'), ['exp', 'log']),
  'virtual:wgsl-prelude': () => prelude('wgsl', 'kernel.wgsl', 'stream.wgsl', 'real.wgsl', 'whole.wgsl'),
  'virtual:cuda-prelude': () => prelude('cuda', 'maths.cu', 'stream.cu', 'kernel.cu'),
  'virtual:native-prelude': () => ({
    before: nativeFiles('vectors', 'maths', 'words', 'sampling', 'stream'),
    after: nativeFiles('statistics', 'addon'),
  }),
  'virtual:native-hash': () => hashFolder('native'),
  'virtual:worker': () => [read('build/worker.js').toString()],
  'virtual:addon-hash': () => hashFolder('gpu/addon'),
  'virtual:version': () => JSON.parse(read('package.json')).version,
};

export function virtualModules({ withAddons = true } = {}) {
  const modules = { ...MODULES, 'virtual:with-addons': () => withAddons };
  return {
    name: 'virtual-modules',
    resolveId: (id) => (Object.hasOwn(modules, id) ? `\0${id}` : null),
    load: (id) =>
      id.startsWith('\0virtual:') ? `export default ${JSON.stringify(modules[id.slice(1)]())};` : null,
  };
}
