// Reads the Python toolkit's /result_format, whose members are arrays that h5wasm cannot unpack.
import { sizeOf } from '../../mlmc/quantities/format.js';
import type { QuantityFormat } from '../../mlmc/store.js';
import { damaged } from './errors.js';
import { type DataType, TYPE_CLASS } from './h5wasm.js';
import type { Hdf5File } from './hdf5-file.js';

const COORDINATES = 3;
/** Far beyond any real format, but within what memory holds. */
const MOST_BYTES = 1 << 26;
const MOST_NUMBERS = 1 << 24;

export function elementOf(type: DataType): DataType {
  return type.array_type ? elementOf(type.array_type) : type;
}

export function isFloat64({ type, size, littleEndian }: DataType): boolean {
  return type === TYPE_CLASS.float && size === 8 && littleEndian;
}

export function paddedText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return Buffer.from(end < 0 ? bytes : bytes.subarray(0, end)).toString();
}

function split(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: bytes.length / size }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

const floatsOf = (bytes: Buffer): number[] => split(bytes, 8).map((item) => item.readDoubleLE());
const isText = ({ type }: DataType): boolean => type === TYPE_CLASS.string;
const isInt32 = ({ type, size, littleEndian }: DataType): boolean =>
  type === TYPE_CLASS.integer && size === 4 && littleEndian;

export function readResultFormat(file: Hdf5File): QuantityFormat[] {
  const table = file.dataset('/result_format');
  if (table.length * table.rowBytes > MOST_BYTES)
    throw damaged(file.path, `/result_format claims ${table.length} quantities`);
  const rows = file.read(table, 0, table.length, (bytes) => split(Buffer.from(bytes), table.rowBytes));
  return rows.map((row) => {
    const member = (name: string, accepts: (element: DataType) => boolean): [Buffer, DataType] => {
      const found = table.type.compound_type?.members.find((candidate) => candidate.name === name);
      if (!found || !accepts(elementOf(found)))
        throw damaged(file.path, `/result_format has no "${name}" of the toolkit's type`);
      return [row.subarray(found.offset, found.offset + found.size), elementOf(found)];
    };
    const [height, width] = split(member('shape', isInt32)[0], 4).map((item) => item.readInt32LE());
    const [locations, location] = member('locations', (type) => isText(type) || isFloat64(type));
    const format: QuantityFormat = {
      name: paddedText(member('name', isText)[0]),
      unit: paddedText(member('unit', isText)[0]),
      shape: [height, width],
      times: floatsOf(member('times', isFloat64)[0]),
      locations: isText(location)
        ? split(locations, location.size).map(paddedText)
        : split(locations, 8 * COORDINATES).map(floatsOf),
    };
    if (!(height >= 1 && width >= 1 && sizeOf(format) <= MOST_NUMBERS))
      throw damaged(file.path, `/result_format has the shape ${height} by ${width}`);
    return format;
  });
}
