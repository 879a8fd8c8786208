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

/** The samples from `start` up to but not including `end`. */
export interface Block {
  readonly start: number;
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
 * Plain data that fixes every sample of a run. A backend passes it to `runBlock` without looking inside,
 * after a structured clone if it likes.
 */
export interface Job extends Stream {
  readonly kernel: Kernel;
  /** @internal */
  readonly native?: NativeRequest;
  /** What earlier samples have shown. Later ones must fit it, but may add labels, or show what a null stood for. */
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

export interface SampleFailure {
  readonly sampleIndex: number;
  readonly message: string;
  /** What the model threw. */
  readonly cause?: unknown;
}

/** What `runBlock` returns. It survives a structured clone. */
export interface BlockResult extends Block {
  /** Empty if the block's first sample failed. */
  readonly layout: Layout;
  readonly columns?: readonly Float64Array[];
  readonly summaries?: readonly ColumnSummary[];
  /** @internal */
  readonly digests?: readonly Digest[];
  /** @internal */
  readonly native?: NativeReport;
  /** The sample at which the block stopped. */
  readonly failure?: SampleFailure;
  /** In order. Their rows of the columns mean nothing; if all failed, there are no columns. */
  readonly failures?: readonly SampleFailure[];
  readonly timing?: BlockTiming;
}

/** What the asker knows of a range. None of it changes a sample. */
export interface Hints {
  /** @internal The cost of one sample, in units of the backend's declared time. */
  readonly cost?: number;
  /** @internal If true, the samples have been computed before, and an old result will not do. */
  readonly isRenewal?: boolean;
  /** @internal If true, the asker will `giveBack` the columns of each block, so they may lie in a spare buffer. */
  readonly givesBack?: boolean;
}

/** One request to a backend. A run may make several, for consecutive ranges. */
export interface Execution extends Hints {
  readonly range: Block;
  readonly nWorkers: number;
  /** Aborts when no more blocks are wanted. */
  readonly signal: AbortSignal;
  /** Takes each block of the range once, in any order. It never throws. */
  deliver(result: BlockResult): void;
  /** @internal */
  readonly observer?: Observer;
  /** @internal Takes work for when no other range of this result is wanted. */
  afterRun?(tidy: () => Promise<void>): void;
}

export interface ExecutionBackend {
  /** Recorded as `metadata.backend`. */
  readonly name: string;
  /** True if jobs leave this thread. A model that cannot is then refused at once, with the reason. */
  readonly isRemote?: boolean;
  /** @internal True if a run may end before its work does, to be made again later. */
  readonly isDetached?: boolean;
  /** Resolves when the whole range has been delivered. */
  run(job: Job, execution: Execution): Promise<void>;
}
