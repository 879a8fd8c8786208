// What backends are given and what they give back. docs/guides/backends.md shows how to write one.
import type { DeviceCode } from '../compiler/device/kernel.js';
import type { NativeKernel } from '../compiler/native/emit.js';
import type { Parcel } from '../compiler/parcel/parcel.js';
import type { CompiledKernel } from '../compiler/wasm/emit.js';
import type { Stream } from '../random/scramble.js';
import type { Digest } from '../stats/digest.js';
import type { Sieve } from '../stats/rank-index.js';
import type { ColumnSummary } from '../stats/reducer.js';
import type { Layout } from '../support/layout.js';
import type { TunedKernelName } from '../wasm/kernels.js';
import type { InstructionSet } from './native/toolchain.js';
import type { BlockTiming, Observer } from './timing.js';

/** A range of consecutive samples, by their indices in the run. */
export interface Block {
  /** The index of the first sample. */
  readonly start: number;
  /** The index after the last sample. */
  readonly end: number;
}

/** A kernel from assembly/. */
export interface TunedKernel {
  readonly kind: 'tuned';
  readonly name: TunedKernelName;
  readonly args: readonly number[];
  readonly layout: Layout;
}

/** A user's own WebAssembly, and how many numbers it draws. */
export interface ForeignKernel {
  readonly kind: 'foreign';
  readonly code: Uint8Array<ArrayBuffer>;
  readonly args: readonly number[];
  readonly uniforms: number;
  readonly normals: number;
  readonly layout: Layout;
}

/** A self-contained plain function, as text. */
export interface SourceKernel {
  readonly kind: 'source';
  readonly parcel: Parcel;
}

/** A plain function that workers import. */
export interface ModuleKernel {
  readonly kind: 'module';
  readonly url: string;
  readonly exportName: string;
  readonly simulationName: string;
  /** True if a new instance of the model's class might differ from it, even with its fields copied. */
  readonly needsInstance: boolean;
  /** True if the model gave no `module`, and this is only the file that the command loaded. */
  readonly isImplied?: boolean;
  readonly parcel: Parcel;
}

/** A function that exists only on the thread that made the job. */
export interface LocalKernel {
  readonly kind: 'local';
}

/** WGSL or CUDA C. Only the backend that it was made for can run it. */
export interface DeviceKernel extends DeviceCode {
  /** The same model for the CPU, which settles what a failure on the device means. */
  readonly reference: TunedKernel | CompiledKernel;
}

export type Kernel =
  DeviceKernel | TunedKernel | CompiledKernel | ForeignKernel | SourceKernel | ModuleKernel | LocalKernel;

/** The job's kernel as C, which gives the same bits. */
export interface NativeRequest {
  readonly kernel: NativeKernel;
  /** If false, it is used once it is in the cache of the machine that computes a block. */
  readonly isRequired: boolean;
}

/** Which instruction set computed some of a block, or why the kernel was not trusted. */
export interface NativeReport {
  readonly instructionSet?: InstructionSet;
  readonly problem?: string;
}

/**
 * Plain data that fixes every sample of a run. A backend passes it to {@link runBlock} without looking
 * inside. It survives a structured clone, but not JSON.
 */
export interface Job extends Stream {
  /** The model, in the form in which it is run. */
  readonly kernel: Kernel;
  /** @internal */
  readonly native?: NativeRequest;
  /**
   * The outputs that earlier samples had. Later ones must match them, but may add new text, or fill in what
   * was null.
   */
  readonly layout?: Layout;
  /** @internal Each output's bin edges, or null for text. With these, a large block comes back as summaries. */
  readonly edges?: readonly (readonly number[] | null)[];
  /** @internal With this, a large block may come back as the moments of one output, and of that less another. */
  readonly differences?: { readonly of: string; readonly less?: string };
  /** @internal One for each column. With these, a large block comes back with `digests` beside its columns. */
  readonly sieves?: readonly (Sieve | null)[];
  /** @internal If true, each block says where and when it ran. */
  readonly isProfiled?: boolean;
  /** @internal If true, a block goes on after a sample fails, and lists it in `failures`. */
  readonly recordsFailures?: boolean;
  /** @internal An output that nobody will read, and that a block may leave out. */
  readonly unwanted?: string;
}

export function wantedIn({ unwanted }: Job, layout: Layout): Layout {
  const wanted = layout.filter(({ name }) => name !== unwanted);
  return wanted.length > 0 && wanted.length < layout.length ? wanted : layout;
}

export function isDetached(backend: unknown): boolean {
  return (backend as ExecutionBackend | undefined)?.isDetached === true;
}

/** A sample that failed, in a {@link BlockResult}. */
export interface SampleFailure {
  /** The sample's index in the run. */
  readonly sampleIndex: number;
  /** What went wrong. */
  readonly message: string;
  /** What the model threw. */
  readonly cause?: unknown;
}

/**
 * What {@link runBlock} returns, for a backend to deliver unchanged. It survives a structured clone, but
 * not JSON.
 */
export interface BlockResult extends Block {
  /** Which output each column holds. Empty if the block's first sample failed. */
  readonly layout: Layout;
  /** The samples' values, in a column for each output. Absent if the block has `summaries`. */
  readonly columns?: readonly Float64Array[];
  /** The statistics of each column, in place of its values, for a large block of a streamed run. */
  readonly summaries?: readonly ColumnSummary[];
  /** @internal */
  readonly digests?: readonly Digest[];
  /** @internal */
  readonly native?: NativeReport;
  /** The failed sample at which the block stopped, if any. */
  readonly failure?: SampleFailure;
  /**
   * In a run that goes on after failures: the failed samples, in order. Their rows of `columns` mean
   * nothing, and if all failed, there are no columns.
   */
  readonly failures?: readonly SampleFailure[];
  /** Where and when the block was computed, if the run is being profiled. */
  readonly timing?: BlockTiming;
}

/** What the caller knows about a range. None of it changes a sample. */
export interface Hints {
  /** @internal The cost of one sample, in units of the backend's declared time. */
  readonly cost?: number;
  /** @internal The index of a multilevel run's level. */
  readonly level?: number;
  /** @internal If true, the samples have been computed before, and an old result will not do. */
  readonly isRenewal?: boolean;
  /** @internal If true, the caller will `giveBack` the columns of each block, so they may lie in a spare buffer. */
  readonly givesBack?: boolean;
}

/** A request to a backend for a range of samples. A run may make several, for consecutive ranges. */
export interface Execution extends Hints {
  /** The samples to compute. */
  readonly range: Block;
  /** How many workers the run asks for. */
  readonly nWorkers: number;
  /** Aborts when no more blocks are wanted. */
  readonly signal: AbortSignal;
  /**
   * Takes a finished block. Deliver each sample of the range exactly once, in any order, or the run
   * rejects. It never throws.
   */
  deliver(result: BlockResult): void;
  /** @internal */
  readonly observer?: Observer;
  /** @internal Takes work for when no other range of this result is wanted. */
  afterRun?(tidy: (hasFailed: boolean) => Promise<void> | undefined): void;
}

/**
 * What every backend implements. A backend decides where samples are computed. Pass one of your own to
 * `run` as `backend`.
 *
 * @example
 * ```js
 * import { defineSimulation, makeBlocks, runBlock } from 'ulam';
 *
 * const backend = {
 *   name: 'one block at a time',
 *   async run(job, { range, signal, deliver }) {
 *     for (const block of makeBlocks(range, 1000)) {
 *       signal.throwIfAborted();
 *       deliver(await runBlock(job, block));
 *     }
 *   },
 * };
 *
 * const die = defineSimulation({ sample: (rng) => rng.integer(1, 7) });
 * console.log((await die.run(5000, { seed: 1, backend })).mean);
 * ```
 */
export interface ExecutionBackend {
  /** The backend's name in `metadata.backend`. */
  readonly name: string;
  /** Whether jobs leave the calling thread. If so, a model that cannot is refused at once. Default false. */
  readonly isRemote?: boolean;
  /** @internal True if a run may end before its work does, to be made again later. */
  readonly isDetached?: boolean;
  /**
   * Computes `execution.range`, and resolves when all its blocks have been delivered. A simulation's `run`
   * calls it.
   */
  run(job: Job, execution: Execution): Promise<void>;
}
