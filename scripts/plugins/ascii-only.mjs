// One character such as ≥ makes V8 hold a whole file in two bytes a character, and load it more slowly.

const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Escapes all that is not ASCII in one chunk. */
export function asciiOnly(chunkName) {
  return {
    name: 'ascii-only',
    renderChunk(code, { name }) {
      if (name !== chunkName) return null;
      if (/String\.raw`[^`]*\P{ASCII}/u.test(code))
        throw new Error(
          'A `String.raw` template may hold only ASCII, since an escape would change its value.',
        );
      // No line moves, so the source map still holds.
      return { code: code.replace(/[\u0080-\uffff]/g, escape), map: null };
    },
  };
}
