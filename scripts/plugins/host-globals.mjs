// Keeps the packages working where a test environment hides some of Node's globals.
import { resolve } from 'node:path';

const SOURCE = resolve('build/js/support/host-globals.js');
const USE = /(?<=\bnew )Text(?:De|En)coder\b|(?<![.`])\bstructuredClone(?=\()/g;

/** Each module that calls one of those globals, ours or a library's, imports it from src/support/host-globals.ts. */
export function hostGlobals() {
  return {
    name: 'host-globals',
    // The build shares its cache with the minified files, which do without this.
    shouldTransformCachedModule: ({ code }) => code.search(USE) >= 0 || null,
    transform(code, id) {
      // A CommonJS library cannot take an import.
      if (id.includes('node_modules') && !/^export /m.test(code)) return null;
      const names = new Set(code.match(USE));
      if (names.size === 0) return null;
      return { code: `${code}\nimport { ${[...names]} } from ${JSON.stringify(SOURCE)};`, map: null };
    },
  };
}

/** AssemblyScript's loader makes a decoder on import, which would throw in a host without one. */
export function lateDecoder() {
  return {
    name: 'late-decoder',
    transform(code, id) {
      if (!/@assemblyscript[\\/]loader[\\/]/.test(id)) return null;
      const [statement, decoder] = /^const utf16 = (new TextDecoder.*?);/m.exec(code);
      return { code: code.replace(statement, '').replaceAll('utf16.decode', `${decoder}.decode`), map: null };
    },
  };
}
