// Makes the browser build of `threads` run everywhere. Its Node build cannot be bundled as ESM, and installs
// signal handlers on import.
import { fileURLToPath } from 'node:url';

const entry = (path) =>
  fileURLToPath(new URL(`../../node_modules/threads/dist-esm/${path}`, import.meta.url));

const ENTRIES = {
  // The package's own entry also loads the worker side, which would hijack a user's worker.
  threads: '\0threads',
  'threads/worker': entry('worker/index.js'),
  debug: '\0debug',
};

const SOURCES = {
  '\0threads': `export { spawn } from ${JSON.stringify(entry('master/spawn.js'))};
    export { Transfer } from ${JSON.stringify(entry('transferable.js'))};`,
  '\0debug': 'export default () => () => {};',
};

export function portableThreads() {
  return {
    name: 'portable-threads',
    resolveId: (id) => (Object.hasOwn(ENTRIES, id) ? ENTRIES[id] : null),
    load: (id) => (Object.hasOwn(SOURCES, id) ? SOURCES[id] : null),
    transform(code, id) {
      if (!/node_modules[\\/]threads[\\/]/.test(id)) return null;
      const portable = code
        // Deno asks permission for the environment, and an uncaught error should end a worker.
        .replaceAll('typeof process !== "undefined"', 'false');
      // Outside browsers, a prelude supplies the worker's scope.
      const isWorkerSide = /dist-esm[\\/]worker[\\/]/.test(id);
      const prelude = isWorkerSide ? 'const self = globalThis.ulamScope ?? globalThis.self;' : '';
      // The worker's source map has only to name the module.
      return { code: prelude + portable, map: null };
    },
  };
}
