/** Of an even count, the lower of the middle two, so that it is one of the values. */
export function medianOf(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}
