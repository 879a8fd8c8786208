// The minified file holds some code twice: in the worker's text, and in the texts of portable functions.
// Gzip stores a repeat almost for free, so all are minified to the same names.
import terser from '@rollup/plugin-terser';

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

export function minify() {
  const options = {
    ecma: 2022,
    // Moving a function to its only call would make the worker's code differ from the library's.
    compress: { passes: 2, reduce_funcs: false },
    mangle: { nth_identifier: SHORT_NAMES },
    format: { ascii_only: true },
  };
  const [sharing, alone] = [terser({ ...options, nameCache }), terser(options)];
  return {
    name: 'minify',
    renderChunk(code, chunk, output) {
      const { renderChunk } = SHARING_FILES.includes(chunk.fileName) ? sharing : alone;
      return renderChunk.call(this, code, chunk, output);
    },
  };
}
