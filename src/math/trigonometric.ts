// @portable
// Within a few units in the last place. Beyond an argument of 1e6, the error is absolute, about 1e-15.
import { ROUNDER } from './constants.js';
import { polynomial } from './polynomial.js';

/** π/2 in three parts. The first two have 33 bits, so their products with 20-bit integers are exact. */
const HALF_PI_HIGH = 1.5707963267341256;
const HALF_PI_MIDDLE = 6.077100506303966e-11;
const HALF_PI_LOW = 2.0222662487959506e-21;
const DIGIT = 16777216;
/** The digits of 2/π in base 2^24, enough for the largest double. */
// prettier-ignore
const TWO_OVER_PI = [
  0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163, 0xabdebb,
  0xc561b7, 0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8, 0x8235f5,
  0x2ebb44, 0x84e99c, 0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928, 0x3b1ff8,
  0x97ffde, 0x05980f, 0xef2f11, 0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d,
  0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7, 0x8a5292, 0xea6bfb,
];

// Taylor series in x², after the leading term.
const SINE = [-1 / 1307674368000, 1 / 6227020800, -1 / 39916800, 1 / 362880, -1 / 5040, 1 / 120, -1 / 6];
const COSINE = [
  1 / 20922789888000,
  -1 / 87178291200,
  1 / 479001600,
  -1 / 3628800,
  1 / 40320,
  -1 / 720,
  1 / 24,
  -1 / 2,
];
const ARCTANGENT = [1 / 17, -1 / 15, 1 / 13, -1 / 11, 1 / 9, -1 / 7, 1 / 5, -1 / 3];
/** The arctangents of 0, 1/4, 1/2, 3/4 and 1. */
const QUARTER_ANGLES = [0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, 0.7853981633974483];

/** Exact, and from -2 to 2. */
function modulo4(x: number): number {
  const rest = x - 4 * Math.trunc(x / 4);
  return rest > 2 ? rest - 4 : rest < -2 ? rest + 4 : rest;
}

/** x 2/π modulo 4, after Payne and Hanek. Each half of x has 26 bits, so its product with a digit is exact. */
function quarterTurns(x: number): number {
  const scaled = x / DIGIT / DIGIT;
  const spread = scaled * 134217729;
  let high = (spread - (spread - scaled)) * DIGIT;
  let low = scaled * DIGIT - high;
  let turns = 0;
  for (let i = 0; i < TWO_OVER_PI.length; i++) {
    turns = modulo4(turns + (modulo4(high * TWO_OVER_PI[i]) + modulo4(low * TWO_OVER_PI[i])));
    high /= DIGIT;
    low /= DIGIT;
  }
  return turns;
}

/** For a size below 2^51. */
export function nearest(x: number): number {
  return x + ROUNDER - ROUNDER;
}

/** Up to whole turns, x is r + quarters × π/2. */
export function reduceAngle(x: number): { quarters: number; r: number } {
  let quarters = nearest(x * (2 / Math.PI));
  let r = x - quarters * HALF_PI_HIGH - quarters * HALF_PI_MIDDLE - quarters * HALF_PI_LOW;
  if (Math.abs(x) > 1e6) {
    const turns = quarterTurns(x);
    quarters = nearest(turns);
    r = (turns - quarters) * (Math.PI / 2);
  }
  return { quarters, r };
}

/** The sine and cosine together cost little more than either. */
function sineAndCosine(x: number): { sine: number; cosine: number } {
  const { quarters, r } = reduceAngle(x);
  const square = r * r;
  const sine = r * square * polynomial(square, SINE) + r;
  const cosine = square * polynomial(square, COSINE) + 1;
  const quadrant = quarters - 4 * Math.floor(quarters / 4);
  const sign = quadrant >= 2 ? -1 : 1;
  const isOdd = quadrant === 1 || quadrant === 3;
  return { sine: x === 0 ? x : sign * (isOdd ? cosine : sine), cosine: sign * (isOdd ? -sine : cosine) };
}

export function sin(x: number): number {
  return sineAndCosine(x).sine;
}

export function cos(x: number): number {
  return sineAndCosine(x).cosine;
}

export function tan(x: number): number {
  const { sine, cosine } = sineAndCosine(x);
  return sine / cosine;
}

export function atan2(y: number, x: number): number {
  const [rise, run] = [Math.abs(y), Math.abs(x)];
  const isSteep = rise > run;
  const slope = rise === run ? (rise > 0 ? 1 : 0) : (isSteep ? run : rise) / (isSteep ? rise : run);
  // The angle beyond that of the nearest quarter has a tangent under 1/8.
  const quarters = slope > 0 ? nearest(4 * slope) : 0;
  const r = (slope - quarters / 4) / (1 + (slope * quarters) / 4);
  const small = QUARTER_ANGLES[quarters] + (r * (r * r) * polynomial(r * r, ARCTANGENT) + r);
  const acute = isSteep ? Math.PI / 2 - small : small;
  const angle = x < 0 || 1 / x < 0 ? Math.PI - acute : acute;
  return y < 0 || 1 / y < 0 ? -angle : angle;
}

export function atan(x: number): number {
  return atan2(x, 1);
}

export function asin(x: number): number {
  return atan2(x, Math.sqrt((1 - x) * (1 + x)));
}

export function acos(x: number): number {
  return atan2(Math.sqrt((1 - x) * (1 + x)), x);
}
