// Runs a compiled kernel against an instance of assembly/.
import type { Stream } from '../../random/scramble.js';
import { columnCount, tileSize } from '../../support/layout.js';
import { Recent } from '../../support/recent.js';
import { type Kernels, kernelsFor } from '../../wasm/kernels.js';
import type { Fault } from '../ir/program.js';
import type { CompiledKernel } from './emit.js';
import { HEADER, STATUS, columnStride } from './memory.js';

type Outcome =
  /** `work` is in the units of `workOf`, for one group of samples. */
  | { status: 'done'; columns: Float64Array[]; work: number }
  | { status: 'outOfFuel' }
  /** For a call with one sample, `detail` is that sample's. */
  | { status: 'failed'; fault: Fault; detail: number };

const CACHED_MODULES = 100;
const KEY_CHUNK = 4096;
const ENDLESS_FUEL = 0x7fffffffffffffffn;

/** A module keeps the machine code that the engine has optimised, so the same bytes get the same module. */
const modules = /* @__PURE__ */ new Recent<WebAssembly.Module>(CACHED_MODULES);

function moduleFor(code: CompiledKernel['code']): WebAssembly.Module {
  let key = '';
  for (let at = 0; at < code.length; at += KEY_CHUNK)
    key += Reflect.apply(String.fromCharCode, null, code.subarray(at, at + KEY_CHUNK));
  return modules.get(key, () => new WebAssembly.Module(code));
}

export class Machine {
  /** The most samples that one call of `run` can take. */
  readonly tileSize: number;
  readonly #kernel: CompiledKernel;
  readonly #kernels: Kernels;
  readonly #length: number;
  readonly #run: () => number;

  constructor(kernel: CompiledKernel) {
    this.tileSize = tileSize(columnCount(kernel.layout));
    this.#kernel = kernel;
    this.#length = kernel.dataOffset / 8 + kernel.data.length;
    this.#kernels = kernelsFor(this.#length);
    const imports = { kernels: this.#kernels.exports };
    this.#run = new WebAssembly.Instance(moduleFor(kernel.code), imports).exports.run as () => number;
  }

  /** Must come before `run` whenever another kernel may have used the memory. */
  load(): this {
    this.#kernels.scratch(this.#length).set(this.#kernel.data, this.#kernel.dataOffset / 8);
    return this;
  }

  /** The columns last until the next call. Loops stop once they have done `fuel` units of work. */
  run(stream: Stream, start: number, count: number, fuel = ENDLESS_FUEL): Outcome {
    const scratch = this.#kernels.scratch(this.#length);
    const header = new DataView(scratch.buffer, scratch.byteOffset);
    header.setInt32(HEADER.end, 8 * count, true);
    header.setBigInt64(HEADER.fuel, fuel, true);
    this.#kernels.open(stream, start, count);
    const status = this.#run();
    if (status === STATUS.outOfFuel) return { status: 'outOfFuel' };
    if (status !== STATUS.done) {
      const fault = this.#kernel.faults[status - STATUS.firstFault];
      return { status: 'failed', fault, detail: header.getFloat64(HEADER.detail, true) };
    }
    const length = columnCount(this.#kernel.layout);
    const stride = columnStride(length);
    const columns = Array.from({ length }, (_, column) => {
      const at = HEADER.size / 8 + column * stride;
      return scratch.subarray(at, at + count);
    });
    return { status: 'done', columns, work: Number(fuel - header.getBigInt64(HEADER.fuel, true)) };
  }
}
