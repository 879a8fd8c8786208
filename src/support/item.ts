/** `values[index]`, for an index that is surely inside the array. Compiled code does not check it. */
export function itemAt(values: ArrayLike<number>, index: number): number {
  return values[index];
}
