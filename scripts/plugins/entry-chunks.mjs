// Splits a bundle so that each module exists once, and no entry point loads the code of a later one.
import { resolve } from 'node:path';

/** Rollup's `manualChunks`. `inputs` maps a chunk's name to a file; a module joins the first that imports it. */
export function entryChunks(inputs) {
  let owners;
  return (id, { getModuleInfo }) => {
    if (!owners) {
      owners = new Map();
      for (const [name, file] of Object.entries(inputs)) {
        const reached = new Set([resolve(file)]);
        for (const module of reached) {
          if (owners.has(module)) continue;
          owners.set(module, name);
          for (const imported of getModuleInfo(module).importedIds) reached.add(imported);
        }
      }
    }
    return owners.get(id);
  };
}
