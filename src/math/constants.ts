/** ln 2 in two parts. The first has 32 significant bits, so its products with exponents are exact. */
export const LN2_HIGH = 0.6931471803691238;
export const LN2_LOW = 1.9082149292705877e-10;
export const LOG_SQRT_2PI = 0.9189385332046728;
export const TWO_TO_32 = 4294967296;
export const TWO_TO_52 = 4503599627370496;
export const SMALLEST_NORMAL = 2.2250738585072014e-308;
/** Adding this and taking it away rounds a number below 2^51 to the nearest integer. */
export const ROUNDER = 6755399441055744;
