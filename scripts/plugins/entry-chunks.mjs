// Splits a bundle so that each module exists once, and no entry point loads the code of a later one.
import { resolve } from 'node:path';

/**
 * Output options. `inputs` maps a chunk's name to a file, and a module joins the first of those that reaches it.
 * Rollup gives a module behind an `import()` a chunk of its own, unless `inlineLazy` is set.
 */
export function entryChunks(inputs, { inlineLazy = false } = {}) {
  function findOwners(getModuleInfo) {
    const owners = new Map();
    for (const [name, file] of Object.entries(inputs)) {
      const [eager, lazy] = [new Set([resolve(file)]), new Set()];
      for (const reached of [eager, lazy]) {
        for (const id of reached) {
          if (owners.has(id)) continue;
          owners.set(id, reached === eager || inlineLazy ? name : undefined);
          const { importedIds, dynamicallyImportedIds } = getModuleInfo(id);
          for (const imported of importedIds) reached.add(imported);
          for (const imported of dynamicallyImportedIds) lazy.add(imported);
        }
      }
    }
    return owners;
  }
  let owners;
  return {
    manualChunks: (id, { getModuleInfo }) => (owners ??= findOwners(getModuleInfo)).get(id),
    onlyExplicitManualChunks: true,
  };
}
