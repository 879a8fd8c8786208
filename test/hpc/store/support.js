import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readStore } from 'ulam/hpc';
import { inject } from 'vitest';
import { ROOT, makeFolder, runCommand } from '../../support/commands.js';

export const TOOLKIT_STORE = join(ROOT, 'test/reference/three_levels.hdf5');
export const SCALAR = [{ name: 'value', unit: '', shape: [1, 1], times: [0], locations: [''] }];

/** Where a store may be made, in a folder of its own. */
export const newPath = () => join(makeFolder(inject('scratch')), 'mlmc.hdf5');

/** The command of this checkout, which can find h5wasm. */
export const ulam = (...args) => runCommand(process.execPath, [join(ROOT, 'dist/cli.js'), ...args]);

/** Each sample as `[index, ...fine, ...coarse]`. */
export function rowsOf(source, level) {
  return [...source.chunks(level)].flatMap(({ indices, fine, coarse }) =>
    Array.from(indices, (index, row) => [index, ...[...fine, ...coarse].map((column) => column[row])]),
  );
}

/** All that a store holds, as plain data. */
export function contentsOf(source) {
  return {
    notes: source.notes,
    quantities: source.quantities,
    levels: source.levels.map((summary, level) => ({
      ...summary,
      rows: rowsOf(source, level),
      failures: [...source.failures(level)],
    })),
  };
}

/** Hands an opened store to `use`, and closes it. */
export async function using(opening, use) {
  const store = await opening;
  try {
    return await use(store);
  } finally {
    store.close();
  }
}

export const contentsAt = (path) => using(readStore(path), contentsOf);

/** The name and hash of everything in the folder of a store. */
export function filesBeside(path) {
  const folder = join(path, '..');
  const hashOf = (file) =>
    statSync(file).isFile() ? createHash('sha256').update(readFileSync(file)).digest('hex') : 'folder';
  const names = readdirSync(folder, { recursive: true }).sort();
  return Object.fromEntries(names.map((name) => [name, hashOf(join(folder, name))]));
}

/** Outcomes with one number a side, made from the indices. */
export function scalarOutcomes(collected, failed = []) {
  const indices = Float64Array.from(collected);
  return {
    chunk:
      collected.length > 0
        ? { indices, fine: [indices.map((i) => i + 0.5)], coarse: [indices.map((i) => i / 3)] }
        : undefined,
    failures: failed.map((index) => ({ index, message: `Sample ${index} failed.` })),
    seconds: 0.25,
  };
}

/** What a seed fixes of a result: all but times and the placement. */
export function fixedPart(result) {
  const varying = ['seconds', 'executionTime', 'metadata'];
  return JSON.parse(JSON.stringify(result, (key, value) => (varying.includes(key) ? undefined : value)));
}
