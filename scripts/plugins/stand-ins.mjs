// In the minified files, a module of scripts/cdn/ stands in for one that would be large or useless there.
import { deepStrictEqual } from 'node:assert';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const STAND_INS = {
  'backends/cuda/addon.js': 'no-cuda.js',
  'backends/cuda/device.js': 'no-cuda.js',
  'compiler/device/cuda.js': 'no-cuda.js',
  'random/normal-table.js': 'normal-table.js',
  'support/portable.js': 'portable.js',
};

export function standIns() {
  const files = new Map(
    Object.entries(STAND_INS).map(([from, to]) => [resolve('build/js', from), resolve('scripts/cdn', to)]),
  );
  const tableIn = async (file) => (await import(pathToFileURL(file))).NORMAL_TABLE;
  return {
    name: 'stand-ins',
    async buildStart() {
      const table = resolve('build/js/random/normal-table.js');
      deepStrictEqual(await tableIn(files.get(table)), await tableIn(table), 'The normal tables differ.');
    },
    resolveId(id, importer) {
      if (id === '@assemblyscript/loader') return resolve('scripts/cdn/loader.js');
      return (importer && files.get(resolve(importer, '..', id))) ?? null;
    },
  };
}
