// Cuts functions out of a WebAssembly binary, for the compiler to paste into the kernels that it makes.

const [IMPORT_SECTION, EXPORT_SECTION, CODE_SECTION, V128] = [2, 7, 10, 0x7b];

/**
 * Each named function's instructions, and how many locals they use. The function must take one vector and
 * have only vector locals, so that it can share the first locals of the function that it is pasted into.
 */
export function functionBodies(binary, names) {
  let at = 8;
  const readNumber = () => {
    let value = 0;
    for (let shift = 0; shift === 0 || binary[at - 1] & 0x80; shift += 7)
      value |= (binary[at++] & 0x7f) << shift;
    return value;
  };
  const readBytes = (length) => binary.subarray(at, (at += length));
  const readList = (readItem) => Array.from({ length: readNumber() }, readItem);
  const indices = new Map();
  let starts = [];
  while (at < binary.length) {
    const [section, size] = [binary[at++], readNumber()];
    const end = at + size;
    if (section === IMPORT_SECTION) throw new Error('The kernels must import nothing.');
    if (section === EXPORT_SECTION)
      readList(() => indices.set(String(readBytes(readNumber())), (at++, readNumber())));
    if (section === CODE_SECTION) starts = readList(() => [at, readBytes(readNumber())][0]);
    at = end;
  }
  const cut = (name) => {
    at = starts[indices.get(name)];
    const end = readNumber() + at;
    const groups = readList(() => ({ count: readNumber(), type: binary[at++] }));
    if (groups.some(({ type }) => type !== V128)) throw new Error(`${name} must have only vector locals.`);
    return { locals: groups.reduce((sum, { count }) => sum + count, 1), code: [...binary.subarray(at, end)] };
  };
  return Object.fromEntries(names.map((name) => [name, cut(name)]));
}
