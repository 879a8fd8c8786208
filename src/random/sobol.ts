// The Sobol sequence before scrambling, with the direction numbers of Joe and Kuo (2008).
import { TWO_TO_32 } from '../math/constants.js';
import { fromBase64 } from '../support/base64.js';
import { checkNumber } from '../support/check.js';
import { DIMENSIONS, reverseBits, sobolDigits } from './scramble.js';
import { SOBOL_TABLE } from './sobol-table.js';

function expandTable(): Uint32Array {
  const bytes = fromBase64(SOBOL_TABLE);
  let position = 0;
  const read = (width: number): number => {
    let value = 0;
    for (let i = 0; i < width; i++, position++) value |= ((bytes[position >> 3] >> (position & 7)) & 1) << i;
    return value;
  };
  const directions = new Uint32Array(32 * DIMENSIONS);
  const odds = new Uint32Array(32).fill(1);
  for (let dimension = 0, polynomial = 0; dimension < DIMENSIONS; dimension++) {
    if (dimension > 0) {
      while (read(1)) polynomial += 4;
      polynomial += read(2) + 1;
    }
    const degree = 32 - Math.clz32(polynomial);
    for (let i = 0; i < 32 && degree > 0; i++) {
      odds[i] = i < degree ? 2 * read(i) + 1 : odds[i - degree] ^ (odds[i - degree] << degree);
      for (let k = 1; k < degree && i >= degree; k++)
        if ((polynomial >> (degree - 1 - k)) & 1) odds[i] ^= odds[i - k] << k;
    }
    for (let i = 0; i < 32; i++) directions[i * DIMENSIONS + dimension] = reverseBits(odds[i] << (31 - i));
  }
  return directions;
}

let directions: Uint32Array | undefined;

/** A row for each bit of the index. The first binary digit of each number is its lowest bit. */
export function sobolDirections(): Uint32Array {
  return (directions ??= expandTable());
}

/**
 * Returns a point of the unscrambled Sobol sequence, in Gray-code order. Each coordinate is from 0 to below
 * 1, and point 0 is the origin. Throws `RangeError` unless `index` is an integer from 0 to 2^32 - 1, and
 * `dimensions` one from 1 to 1,024.
 */
export function sobolPoint(index: number, dimensions: number): Float64Array {
  checkNumber('index', index, { integer: true, min: 0, max: TWO_TO_32 - 1 });
  checkNumber('dimensions', dimensions, { integer: true, min: 1, max: DIMENSIONS });
  return Float64Array.from(
    { length: dimensions },
    (_, dimension) => reverseBits(sobolDigits(sobolDirections(), index, dimension)) / TWO_TO_32,
  );
}
