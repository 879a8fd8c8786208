// Calls a user's own WebAssembly. docs/reference/wasm-interface.md describes what it must export.
import { messageOf } from '../support/errors.js';

interface ForeignExports {
  memory: WebAssembly.Memory;
  reserve(bytes: number): number;
  simulate(params: number, draws: number, out: number, count: number): void;
  /** How a WASI library runs its constructors. */
  _initialize?(): void;
}

const REQUIRED = { memory: 'memory', reserve: 'function', simulate: 'function' };

export function compileForeign(code: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  let module;
  try {
    module = new WebAssembly.Module(code);
  } catch (error) {
    throw new TypeError(`wasm could not be loaded: ${messageOf(error)}`, { cause: error });
  }
  const exported = WebAssembly.Module.exports(module);
  for (const [name, kind] of Object.entries(REQUIRED)) {
    if (!exported.some((each) => each.name === name && each.kind === kind))
      throw new TypeError(`wasm must export the ${kind} "${name}"; see docs/guides/own-wasm.md.`);
  }
  const unmet = WebAssembly.Module.imports(module).find(({ kind }) => kind !== 'function');
  if (unmet) throw new TypeError(`wasm must not import the ${unmet.kind} "${unmet.module}.${unmet.name}".`);
  return module;
}

/** An AssemblyScript string is UTF-16, and its size in bytes lies just before it. */
function readString({ buffer }: WebAssembly.Memory, address: number): string {
  const size = new DataView(buffer).getUint32(address - 4, true);
  return new TextDecoder('utf-16le').decode(new Uint8Array(buffer, address, size).slice());
}

/** What AssemblyScript passes to `env.abort` for a failed `assert` or a `throw`, if these are that. */
function readAbort(memory: WebAssembly.Memory | undefined, args: number[]): string | undefined {
  if (!memory || args.length !== 4) return undefined;
  const [message, file, line, column] = args.map((arg) => Number(arg) >>> 0);
  try {
    return `${message ? readString(memory, message) : 'Aborted'} (${readString(memory, file)}:${line}:${column})`;
  } catch {
    return undefined;
  }
}

/** Toolchains import functions for errors and printing. A sample that calls one fails. */
function instantiate(module: WebAssembly.Module): ForeignExports {
  // The module's start function may call an import before there are any exports.
  const exports: Partial<ForeignExports> = {};
  const imports: Record<string, WebAssembly.ModuleImports> = Object.create(null);
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= Object.create(null) as WebAssembly.ModuleImports)[name] = (...args: number[]) => {
      const said = from === 'env' && name === 'abort' ? readAbort(exports.memory, args) : undefined;
      throw new Error(said ?? `The WebAssembly called its import "${from}.${name}", but ulam provides none.`);
    };
  }
  return Object.assign(exports, new WebAssembly.Instance(module, imports).exports) as ForeignExports;
}

export class ForeignInstance {
  readonly #module: WebAssembly.Module;
  readonly #length: number;
  readonly #outputs: number;
  readonly #args: readonly number[];
  #live: { exports: ForeignExports; address: number } | undefined;

  /** `size` is the most samples in one call. */
  constructor(
    module: WebAssembly.Module,
    args: readonly number[],
    draws: number,
    outputs: number,
    size: number,
  ) {
    this.#module = module;
    this.#args = args;
    this.#outputs = outputs;
    this.#length = args.length + (draws + outputs) * size;
  }

  /** Takes a column for each draw, and returns one for each output. They last until the next call. */
  simulate(draws: ArrayLike<number>[], count: number): Float64Array[] {
    const live = this.#live ?? this.#start();
    const { exports, address } = live;
    const view = (): Float64Array => new Float64Array(exports.memory.buffer, address, this.#length);
    const drawsAt = this.#args.length;
    const outAt = drawsAt + draws.length * count;
    // An output that is never written must not pass for a number.
    const before = view().fill(NaN, outAt);
    before.set(this.#args);
    draws.forEach((column, i) => before.set(column, drawsAt + i * count));
    // A trap may leave the module's memory in any state, so the call after one gets a new instance.
    this.#live = undefined;
    exports.simulate(address, address + 8 * drawsAt, address + 8 * outAt, count);
    this.#live = live;
    const after = view();
    return Array.from({ length: this.#outputs }, (_, i) =>
      after.subarray(outAt + i * count, outAt + (i + 1) * count),
    );
  }

  #start(): { exports: ForeignExports; address: number } {
    const exports = instantiate(this.#module);
    // WebAssembly would ignore extra arguments and make missing ones 0, and so give wrong numbers.
    if (exports.simulate.length !== 4)
      throw new TypeError(
        `simulate must take 4 arguments (params, draws, out, count); it takes ${exports.simulate.length}.`,
      );
    exports._initialize?.();
    const bytes = 8 * this.#length;
    const address = exports.reserve(bytes) >>> 0;
    if (address === 0 || address % 8 !== 0 || address + bytes > exports.memory.buffer.byteLength)
      throw new RangeError(
        `reserve(${bytes}) must return a non-zero multiple of 8 with that much room; got ${address}.`,
      );
    return { exports, address };
  }
}
