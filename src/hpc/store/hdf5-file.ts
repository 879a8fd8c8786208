// An open HDF5 file, whose datasets are read and appended to as raw rows.
import { messageOf } from '../../support/errors.js';
import { bytesOf } from './checksum.js';
import { StoreError } from './errors.js';
import { readStart } from './files.js';
import type { DataType, Group, H5wasm, Handle, TypeCode } from './h5wasm.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';
/** Each error leaks a file descriptor and 1 kB of h5wasm's stack. At about 2,000, the stack overruns its memory. */
const MOST_ERRORS = 500;

let errorCount = 0;

export interface Dataset {
  readonly path: string;
  readonly type: DataType;
  /** The shape of one row: all axes but the first. */
  readonly rowShape: readonly number[];
  readonly rowBytes: number;
  length: number;
}

export function startsAsHdf5(path: string): boolean {
  return readStart(path, SIGNATURE.length).toString('latin1') === SIGNATURE;
}

/** HDF5 reports a stack of errors. The system's own, or else the innermost, says the most. */
function reasonOf(error: unknown): string {
  const report = messageOf(error);
  const innermost = [...report.matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1];
  return /error message = '(.*?)'/.exec(report)?.[1] ?? innermost ?? report;
}

export class Hdf5File {
  readonly path: string;
  readonly #library: H5wasm;
  readonly #lead: string;
  readonly #handle: Handle;

  private constructor(library: H5wasm, path: string, lead: string, open: () => Handle) {
    this.path = path;
    this.#library = library;
    this.#lead = lead;
    this.#handle = this.#call(open);
  }

  static open(library: H5wasm, path: string): Hdf5File {
    if (!startsAsHdf5(path)) throw new StoreError(`${path} is not an HDF5 file.`);
    if (errorCount >= MOST_ERRORS) {
      throw new StoreError(
        `Cannot open ${path}: HDF5 has met ${errorCount} errors in this process, and is not safe after more. Start a new process.`,
      );
    }
    return new Hdf5File(library, path, `${path} is damaged or unreadable`, () => new library.File(path, 'r'));
  }

  /** `path` is what the file is to become, and `draft` where it is written. */
  static create(library: H5wasm, path: string, draft: string): Hdf5File {
    // From HDF5 1.10 on, headers and chunk indices have checksums.
    const open = (): Handle => new library.File(draft, 'x', { libver: 'v110' });
    return new Hdf5File(library, path, `Cannot write ${path}`, open);
  }

  names(group: string): string[] {
    return this.#call(() => this.#library.Module.get_names(this.#handle.file_id, group, false));
  }

  /** Undefined if there is none. Arrays come flat. */
  attribute(group: string, name: string): unknown {
    return this.#call(() => {
      const names = this.#library.Module.get_attribute_names(this.#handle.file_id, group);
      return names.includes(name) ? this.#group(group).get_attribute(name, true) : undefined;
    });
  }

  attributeShape(group: string, name: string): readonly number[] {
    const { Module } = this.#library;
    return this.#call(() => Module.get_attribute_metadata(this.#handle.file_id, group, name)).shape ?? [];
  }

  dataset(path: string): Dataset {
    const type = this.#call(() => this.#library.Module.get_dataset_metadata(this.#handle.file_id, path));
    const [length = 0, ...rowShape] = type.shape ?? [];
    return { path, type, rowShape, length, rowBytes: rowShape.reduce((a, b) => a * b, type.size) };
  }

  /** The bytes that `use` gets are valid only until it returns. */
  read<T>(dataset: Dataset, start: number, count: number, use: (bytes: Uint8Array) => T): T {
    return this.#withMemory(count * dataset.rowBytes, (pointer, view) => {
      this.#transfer('get_dataset_data', dataset, start, count, pointer);
      return use(view());
    });
  }

  setAttribute(group: string, name: string, value: unknown, shape?: number[], type?: TypeCode): void {
    this.#call(() => this.#group(group).create_attribute(name, value, shape, type));
  }

  createGroup(path: string): void {
    this.#call(() => this.#handle.create_group(path));
  }

  /** An empty dataset that can grow along its first axis. */
  createDataset(path: string, dtype: TypeCode, chunkRows: number, rowShape: number[] = []): Dataset {
    const data = typeof dtype === 'string' ? [] : new Map(dtype.map(([name]) => [name, []]));
    const [shape, maxshape, chunks] = [
      [0, ...rowShape],
      [null, ...rowShape],
      [chunkRows, ...rowShape],
    ];
    this.#call(() => this.#handle.create_dataset({ name: path, data, dtype, shape, maxshape, chunks }));
    return this.dataset(path);
  }

  append(dataset: Dataset, rows: ArrayBufferView): void {
    this.appendWith(dataset, rows.byteLength / dataset.rowBytes, (bytes) => bytes.set(bytesOf(rows)));
  }

  /** `fill` must write every byte. */
  appendWith(dataset: Dataset, count: number, fill: (bytes: Uint8Array) => void): void {
    const shape = [dataset.length + count, ...dataset.rowShape].map(BigInt);
    this.#callForStatus(() => this.#library.Module.resize_dataset(this.#handle.file_id, dataset.path, shape));
    this.#withMemory(count * dataset.rowBytes, (pointer, view) => {
      fill(view());
      this.#transfer('set_dataset_data', dataset, dataset.length, count, pointer);
    });
    dataset.length += count;
  }

  close(): void {
    this.#callForStatus(() => this.#handle.close());
  }

  /** Closes the file if `work` throws. */
  closeOnError<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      try {
        this.close();
      } catch {
        // The first error is the cause of this one.
      }
      throw error;
    }
  }

  #group(path: string): Group {
    return new this.#library.Group(this.#handle.file_id, path);
  }

  #transfer(
    direction: 'get_dataset_data' | 'set_dataset_data',
    { path, rowShape }: Dataset,
    start: number,
    count: number,
    pointer: number,
  ): void {
    const counts = [count, ...rowShape].map(BigInt);
    const offsets = [BigInt(start), ...rowShape.map(() => 0n)];
    const strides = counts.map(() => 1n);
    this.#callForStatus(() =>
      this.#library.Module[direction](this.#handle.file_id, path, counts, offsets, strides, BigInt(pointer)),
    );
  }

  /** The view is made on demand, because HDF5 may grow its memory in any call. */
  #withMemory<T>(size: number, use: (pointer: number, view: () => Uint8Array) => T): T {
    const { Module } = this.#library;
    const pointer = size < 2 ** 31 ? Module._malloc(size) >>> 0 : 0;
    if (pointer === 0) throw new StoreError(`${this.#lead}: HDF5 has no memory for ${size} bytes.`);
    try {
      return use(pointer, () => Module.HEAPU8.subarray(pointer, pointer + size));
    } finally {
      Module._free(pointer);
    }
  }

  #callForStatus(work: () => number): void {
    if (this.#call(work) < 0) throw new StoreError(`${this.#lead}: HDF5 gave no reason.`);
  }

  #call<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      errorCount++;
      throw new StoreError(`${this.#lead}: ${reasonOf(cause)}.`, { cause });
    }
  }
}
