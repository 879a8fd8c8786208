// The minified file holds some code twice: in the worker's text, and in the texts of portable functions.
// Gzip stores a repeat almost for free, so all are minified to the same names.
import terser from '@rollup/plugin-terser';
import { tokTypes, tokenizer } from 'acorn';

/** Left to itself, terser orders the letters anew for each text. It is sent to another thread, so it stands alone. */
export const SHORT_NAMES = {
  get: function (index) {
    const letters = 'etnrsiaoulchdpfmgbyvwxkSEMACITNRPLOFDjUBVzq_$WGHKJQXYZ';
    let name = '';
    for (let rest = index + 1; rest > 0; rest = Math.floor((rest - 1) / letters.length))
      name += letters[(rest - 1) % letters.length];
    return name;
  },
};

/** The worker's top-level names, which terser adds as it goes. */
const nameCache = {};

const SHARING_FILES = ['cdn-worker.js', 'ulam.min.mjs'];

/**
 * Terser can join more declarations if they are all `let`. Those at the top level stay `const`, which engines fold.
 * The spaces keep every column where the source map has it.
 */
export function withLocalLets(code) {
  const parts = [];
  let [depth, from] = [0, 0];
  for (const { type, start, end } of tokenizer(code, { ecmaVersion: 'latest', sourceType: 'module' })) {
    if (type === tokTypes.braceL || type === tokTypes.dollarBraceL) depth++;
    if (type === tokTypes.braceR) depth--;
    const isDeclaration = type === tokTypes._const && code[start - 1] !== '.' && code[end] !== ':';
    if (!isDeclaration || depth === 0) continue;
    parts.push(code.slice(from, start), 'let  ');
    from = end;
  }
  return parts.join('') + code.slice(from);
}

export function minify() {
  const options = {
    ecma: 2022,
    // Moving a function to its only call would make the worker's code differ from the library's.
    // Joining statements with commas would make a portable function differ from its text.
    compress: { passes: 2, reduce_funcs: false, sequences: false },
    mangle: { nth_identifier: SHORT_NAMES },
    format: { ascii_only: true },
  };
  const [sharing, alone] = [terser({ ...options, nameCache }), terser(options)];
  return {
    name: 'minify',
    renderChunk(code, chunk, output) {
      return SHARING_FILES.includes(chunk.fileName)
        ? sharing.renderChunk.call(this, withLocalLets(code), chunk, output)
        : alone.renderChunk.call(this, code, chunk, output);
    },
  };
}

/** For code that is already minified. Rollup puts back some spaces and semicolons when it wraps that. */
export const reprint = () =>
  terser({ ecma: 2022, compress: false, mangle: false, format: { ascii_only: true } });
