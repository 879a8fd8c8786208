// What ulam adds to the Python toolkit's layout. docs/reference/store-format.md specifies it.
import type { QuantityFormat, StoredLevel } from '../../mlmc/store.js';
import { checksum } from './checksum.js';
import type { Rows } from './rows.js';

export const FORMAT_VERSION = 1;
export const FORMAT_ATTRIBUTE = 'ulam_format';
export const CHECKSUM_ATTRIBUTE = 'ulam_manifest_crc32';
export const MANIFEST_PATH = '/ulam_manifest';

/** Which file a journal continues. */
export interface Edition {
  /** Random, and the same throughout a store's life. */
  readonly id: string;
  /** How often the file has been replaced. */
  readonly generation: number;
}

export interface ArchivedLevel extends StoredLevel {
  readonly blockRows: number;
  /** One for each block of collected samples. */
  readonly checksums: readonly number[];
  readonly failureBlocks: readonly { readonly bytes: number; readonly checksum: number }[];
}

export interface Manifest extends Edition {
  readonly notes: string | undefined;
  readonly quantities: readonly QuantityFormat[] | undefined;
  readonly levels: readonly ArchivedLevel[];
}

export function checksumOfRows({ indices, values }: Rows): number {
  return checksum(values, checksum(indices));
}
