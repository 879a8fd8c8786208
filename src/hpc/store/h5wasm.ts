// Loads the optional package h5wasm, and declares the part of it that is used.
import { type Stats, fstatSync } from 'node:fs';
import { TextDecoder, TextEncoder } from 'node:util';
import { messageOf } from '../../support/errors.js';
import { IS_WINDOWS } from '../windows.js';
import { StoreError, hasCode } from './errors.js';

export interface DataType {
  /** HDF5's class of the type. */
  readonly type: number;
  readonly size: number;
  readonly littleEndian: boolean;
  readonly shape: number[] | null;
  readonly array_type?: DataType;
  readonly compound_type?: { readonly members: readonly Member[] };
}

type Member = DataType & { readonly name: string; readonly offset: number };

export const TYPE_CLASS = { integer: 0, float: 1, string: 3 };

/** A code such as "<d", or the names and codes of a compound's members. */
export type TypeCode = string | [name: string, code: string][];

type Transfer = (
  file: bigint,
  path: string,
  count: bigint[],
  offset: bigint[],
  strides: bigint[],
  pointer: bigint,
) => number;

/** Emscripten's file system. `nfd` is Node's descriptor. */
interface FileSystem {
  fstat?(descriptor: number): Omit<Stats, 'ino'>;
  getStream(descriptor: number): { nfd: number };
  hasExactIds?: boolean;
}

interface LowLevel {
  readonly FS: FileSystem;
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  activate_throwing_error_handler(): number;
  get_names(file: bigint, path: string, recursive: boolean): string[];
  get_attribute_names(file: bigint, path: string): string[];
  get_attribute_metadata(file: bigint, path: string, name: string): DataType;
  get_dataset_metadata(file: bigint, path: string): DataType;
  resize_dataset(file: bigint, path: string, shape: bigint[]): number;
  get_dataset_data: Transfer;
  set_dataset_data: Transfer;
}

export interface Group {
  get_attribute(name: string, asPlainValues: true): unknown;
  create_attribute(name: string, data: unknown, shape?: number[], type?: TypeCode): void;
  create_group(name: string): unknown;
  create_dataset(options: {
    name: string;
    data: unknown;
    dtype: TypeCode;
    shape: number[];
    maxshape: (number | null)[];
    chunks: number[];
  }): unknown;
}

export interface Handle extends Group {
  readonly file_id: bigint;
  close(): number;
}

export interface H5wasm {
  readonly ready: Promise<LowLevel>;
  readonly Module: LowLevel;
  readonly File: new (path: string, mode: 'r' | 'x', options?: { libver: string }) => Handle;
  readonly Group: new (file: bigint, path: string) => Group;
}

/** HDF5 takes two open files with one id for the same file. NTFS's ids have 64 bits, which a number would round. */
function useExactFileIds(files: FileSystem): void {
  const { fstat, hasExactIds } = files;
  if (!fstat || hasExactIds) return;
  files.hasExactIds = true;
  files.fstat = (descriptor) =>
    Object.assign(fstat.call(files, descriptor), {
      ino: fstatSync(files.getStream(descriptor).nfd, { bigint: true }).ino,
    });
}

export async function loadH5wasm(): Promise<H5wasm> {
  const name = 'h5wasm/node';
  // h5wasm needs these globals, which Jest's jsdom environment hides.
  for (const [key, value] of Object.entries({ TextDecoder, TextEncoder }))
    if (!(key in globalThis)) Reflect.set(globalThis, key, value);
  try {
    const library = (await import(/* webpackIgnore: true */ /* @vite-ignore */ name)) as H5wasm;
    // Otherwise a failed call only prints.
    (await library.ready).activate_throwing_error_handler();
    if (IS_WINDOWS) useExactFileIds(library.Module.FS);
    return library;
  } catch (cause) {
    throw new StoreError(
      hasCode(cause, 'ERR_MODULE_NOT_FOUND')
        ? 'HDF5 stores need the package "h5wasm". Install it with `npm install h5wasm`.'
        : `The package "h5wasm" did not load: ${messageOf(cause)}`,
      { cause },
    );
  }
}
