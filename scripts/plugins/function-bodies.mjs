// Cuts functions out of a WebAssembly binary, for the compiler to paste into the kernels that it makes.
import wasmparser from 'wasmparser';

const { BinaryReader, BinaryReaderState: State, OperatorCode } = wasmparser;
/** The type's byte, 0x7b, read as a signed number. */
const V128 = -5;

/** The module's exports by name, and each function's locals and instructions. */
function decode(binary) {
  const [reader, exports, functions] = [new BinaryReader(), new Map(), []];
  reader.setData(new Uint8Array(binary).buffer, 0, binary.length);
  for (let start = 0; reader.read(); start = reader.position) {
    const { state, result, position } = reader;
    if (state === State.ERROR) throw reader.error;
    if (state === State.IMPORT_SECTION_ENTRY) throw new Error('The kernels must import nothing.');
    if (state === State.EXPORT_SECTION_ENTRY) exports.set(String(Buffer.from(result.field)), result.index);
    if (state === State.BEGIN_FUNCTION_BODY) functions.push({ locals: result.locals, instructions: [] });
    if (state === State.CODE_OPERATOR)
      functions.at(-1).instructions.push({ ...result, bytes: binary.subarray(start, position) });
  }
  return { exports, functions };
}

/** Runs of bytes. Between them, an address stands for an `i32.const` and a `v128.load64_splat` from there. */
function splitAtConstants(instructions) {
  const pieces = [[]];
  for (let i = 0; i < instructions.length; i++) {
    const [{ code, literal, bytes }, next] = [instructions[i], instructions[i + 1]];
    if (code === OperatorCode.i32_const && next.code === OperatorCode.v64x2_load_splat) {
      pieces.push(literal + next.memoryAddress.offset, []);
      i++;
    } else pieces.at(-1).push(...bytes);
  }
  return pieces;
}

/**
 * Each named function's instructions, and how many locals they use. The function must take one vector and
 * have only vector locals, so that it can share the first locals of the function that it is pasted into.
 */
export function functionBodies(binary, names) {
  const { exports, functions } = decode(binary);
  const cut = (name) => {
    const { locals, instructions } = functions[exports.get(name)];
    if (locals.some(({ type }) => type.kind !== V128))
      throw new Error(`${name} must have only vector locals.`);
    if (instructions.some(({ code }) => code === OperatorCode.call || code === OperatorCode.return))
      throw new Error(`${name} cannot be pasted, because it calls a function or returns early.`);
    return {
      locals: locals.reduce((sum, { count }) => sum + count, 1),
      pieces: splitAtConstants(instructions),
    };
  };
  return Object.fromEntries(names.map((name) => [name, cut(name)]));
}
