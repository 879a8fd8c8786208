// Loads the WebAssembly built from assembly/.
import { instantiateSync } from '@assemblyscript/loader';
import kernelsHex from 'virtual:kernels';
import { EXP_TABLE } from '../math/exp-table.js';
import { NORMAL_TABLE } from '../random/normal-table.js';
import { SAMPLING_MODES, type Sampling, type Stream } from '../random/scramble.js';
import { messageOf } from '../support/errors.js';

export type TunedKernelName =
  'asianOption' | 'drawColumns' | 'europeanOption' | 'gbmPath' | 'gbmTerminal' | 'pi' | 'steppedWealth';

/** Fills columns of `count` doubles, `stride` bytes apart, with the samples that `openStream` chose. */
type BlockFunction = (args: number, out: number, count: number, stride: number) => void;

type KernelExports = Record<TunedKernelName, BlockFunction> & {
  memory: WebAssembly.Memory;
  EXP_TABLE: WebAssembly.Global;
  NORMAL_TABLE: WebAssembly.Global;
  CURSOR_LIMIT: WebAssembly.Global;
  NORMALS: WebAssembly.Global;
  SCRAMBLES: WebAssembly.Global;
  DIRECTIONS: WebAssembly.Global;
  scratchStart(): number;
  setSampling(mode: number): void;
  openStream(key0: number, key1: number, start: number, count: number): void;
  firstWords(out: number, toNormals: number, start: number, count: number, blocks: number): void;
  laterWords(out: number, toNormals: number, sample: number, first: number, blocks: number): void;
  sumLeaf(values: number, count: number, out: number): void;
  findBuckets(values: number, count: number, out: number, low: number, scale: number, top: number): void;
  sift(values: number, count: number, buckets: number, table: number, out: number): number;
  countBins(...addressesAndNumbers: number[]): void;
  movePaths(...addressesAndNumbers: number[]): void;
  sumBins(...addressesAndNumbers: number[]): void;
  setPremiums(...addressesAndNumbers: number[]): void;
  sumChunks(values: number, length: number, table: number, out: number): void;
  sumDraws(values: number, length: number, draws: number): number;
};

const PAGE_BYTES = 65536;

/** One instance of the kernels, with its own memory. */
export class Kernels {
  readonly exports: KernelExports;
  /** The address of `scratch()[0]`. */
  readonly scratchAddress: number;
  #scratch = new Float64Array(0);
  #sampling: Sampling | undefined;

  constructor(module: WebAssembly.Module) {
    this.exports = instantiateSync(module).instance.exports as KernelExports;
    const { buffer } = this.exports.memory;
    new Float64Array(buffer, this.exports.EXP_TABLE.value as number).set(EXP_TABLE);
    new Float32Array(buffer, this.exports.NORMAL_TABLE.value as number).set(NORMAL_TABLE);
    this.scratchAddress = this.exports.scratchStart();
  }

  /** Selects the samples for the next kernel call. They must not straddle a multiple of 2^32. */
  open({ key, sampling }: Stream, start: number, count: number): void {
    const { exports } = this;
    if (sampling !== this.#sampling) {
      this.#sampling = sampling;
      exports.setSampling(SAMPLING_MODES.indexOf(sampling?.mode ?? 'random'));
      new Uint32Array(exports.memory.buffer, exports.SCRAMBLES.value as number).set(
        sampling?.scrambles ?? [],
      );
      new Uint32Array(exports.memory.buffer, exports.DIRECTIONS.value as number).set(
        sampling?.directions ?? [],
      );
    }
    exports.openStream(key[0], key[1], start, count);
  }

  /** At least `length` doubles that any caller may overwrite. The view lasts until the next call. */
  scratch(length: number): Float64Array {
    if (length > this.#scratch.length) {
      const { memory } = this.exports;
      const missing = this.scratchAddress + 8 * length - memory.buffer.byteLength;
      if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
      this.#scratch = new Float64Array(memory.buffer, this.scratchAddress);
    }
    return this.#scratch;
  }
}

function fromHex(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(text.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

let loaded: { module: WebAssembly.Module; shared: Kernels } | { problem: string } | undefined;

function load(): NonNullable<typeof loaded> {
  try {
    const module = new WebAssembly.Module(fromHex(kernelsHex));
    return { module, shared: new Kernels(module) };
  } catch (error) {
    return { problem: `WebAssembly SIMD is not available (${messageOf(error).split('\n')[0].trim()})` };
  }
}

/** Why WebAssembly cannot run here, as under a content security policy that forbids it. */
export function wasmProblem(): string | undefined {
  loaded ??= load();
  return 'problem' in loaded ? loaded.problem : undefined;
}

function loadOrThrow(): { module: WebAssembly.Module; shared: Kernels } {
  loaded ??= load();
  if ('problem' in loaded) throw new Error(`${loaded.problem}.`);
  return loaded;
}

export function sharedKernels(): Kernels {
  return loadOrThrow().shared;
}

let sampling: Kernels | undefined;

/** Not the shared instance, because the stats engine reduces samples while they lie in this one's memory. */
export function samplingKernels(): Kernels {
  return (sampling ??= privateKernels());
}

/** Doubles that the sampling instance may grow to hold. */
const SAMPLING_LENGTH = 1 << 20;

/** An instance in which to compute samples that need this many doubles. */
export function kernelsFor(length: number): Kernels {
  return length > SAMPLING_LENGTH ? privateKernels() : samplingKernels();
}

/** WebAssembly memory never shrinks, so large data goes in an instance that can be collected. */
export function privateKernels(): Kernels {
  return new Kernels(loadOrThrow().module);
}
