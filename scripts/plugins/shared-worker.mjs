// The minified files hold the worker's code once: in a function with no outer names, which the library calls, and
// whose text is the worker's program. The other formats keep a second copy as a string, which no bundler rewrites.
import { resolve } from 'node:path';
import { minify } from 'terser';

const VIRTUAL = '\0shared-worker';
const PROGRAM = 'ulamWorkerProgram';

/** The names that a piece of code declares at its top level, and those that it takes from outside. */
async function namesOf(code) {
  const { ast } = await minify(code, { compress: false, mangle: false, format: { ast: true, code: false } });
  ast.figure_out_scope({});
  return { declared: ast.variables, outer: ast.globals };
}

/** `shared` and `workerOnly` are code; `rest` is the bundle without them, in two parts. */
async function assemble(shared, workerOnly, [head, tail]) {
  const [inShared, inWorker, inRest] = await Promise.all([shared, workerOnly, head + tail].map(namesOf));
  const handed = [...inShared.declared.keys()].filter((name) => inRest.outer.has(name));
  const stranded = [
    // A copy of a variable would not follow it.
    ...handed.filter((name) => inShared.declared.get(name).orig[0].TYPE === 'SymbolLet'),
    ...[...inWorker.declared.keys()].filter((name) => inRest.outer.has(name) || inShared.outer.has(name)),
    ...[...inRest.declared.keys()].filter((name) => inShared.outer.has(name) || inWorker.outer.has(name)),
  ];
  if (stranded.length > 0) throw new Error(`The worker's code cannot share ${stranded.join(', ')}.`);
  return `${head}function ${PROGRAM}(ulamIsWorker) {
    ${shared}
    if (ulamIsWorker) { ${workerOnly} }
    return [${handed}];
  }
  const [${handed}] = ${PROGRAM}(false);${tail}`;
}

/** Supplies `virtual:worker`, so it must come before `virtualModules`. */
export function sharedWorker(file) {
  const worker = resolve(file);
  return {
    name: 'shared-worker',
    resolveId: (id) =>
      id === 'virtual:worker' ? VIRTUAL : id === worker ? { id, moduleSideEffects: true } : null,
    load: (id) =>
      id === VIRTUAL
        ? `import ${JSON.stringify(worker)}; export default \`"use strict";(\${${PROGRAM}})(true)\`;`
        : null,
    async renderChunk(code, { modules }) {
      if (!modules[worker]) return null;
      const reachedFrom = (roots) => {
        const reached = new Set(roots);
        for (const id of reached)
          if (id !== VIRTUAL)
            for (const imported of this.getModuleInfo(id).importedIds) reached.add(imported);
        return reached;
      };
      const ofWorker = reachedFrom([worker]);
      const ofLibrary = reachedFrom([...this.getModuleIds()].filter((id) => this.getModuleInfo(id).isEntry));
      // The worker's modules import no others, so they can all go first.
      const parts = { shared: '', workerOnly: '', rest: '' };
      let [head, position] = [undefined, 0];
      for (const [id, module] of Object.entries(modules).filter(([, module]) => module.code)) {
        const start = code.indexOf(module.code, position);
        if (start < 0) throw new Error(`${id} is not in the bundle as it was rendered.`);
        head ??= code.slice(0, start);
        position = start + module.code.length;
        parts[!ofWorker.has(id) ? 'rest' : ofLibrary.has(id) ? 'shared' : 'workerOnly'] += `${module.code}\n`;
      }
      return assemble(parts.shared, parts.workerOnly, [head, parts.rest + code.slice(position)]);
    },
  };
}
