// Cuts functions out of a WebAssembly binary, for the compiler to paste into the kernels that it makes.

const [IMPORT_SECTION, EXPORT_SECTION, CODE_SECTION, V128] = [2, 7, 10, 0x7b];

/** An `i32.const`, and a `v128.load64_splat` from there, in bytes read as Latin-1. */
const CONSTANT_LOAD = /\x41([\x80-\xff]*[^\x80-\xff])\xfd\n[^\x80-\xff]([\x80-\xff]*[^\x80-\xff])/;

/** Instructions, with each load of a constant replaced by its address. */
function splitAtConstants(bytes) {
  const decode = (text) =>
    [...Buffer.from(text, 'latin1')].reduceRight((value, byte) => 128 * value + (byte & 127), 0);
  const parts = bytes.toString('latin1').split(CONSTANT_LOAD);
  return parts.flatMap((part, i) =>
    i % 3 === 0 ? [[...Buffer.from(part, 'latin1')]] : i % 3 === 1 ? decode(part) + decode(parts[i + 1]) : [],
  );
}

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
    return {
      locals: groups.reduce((sum, { count }) => sum + count, 1),
      pieces: splitAtConstants(binary.subarray(at, end)),
    };
  };
  return Object.fromEntries(names.map((name) => [name, cut(name)]));
}
