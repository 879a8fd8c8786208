/** The probabilities below and above a value. A small one keeps its digits, which 1 - p would not. */
export interface Tails {
  lower: number;
  upper: number;
}

export const fromLower = (lower: number): Tails => ({ lower, upper: 1 - lower });
export const fromUpper = (upper: number): Tails => ({ lower: 1 - upper, upper });
