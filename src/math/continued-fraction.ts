/** first + a₁ / (b₁ + a₂ / (b₂ + …)) by Lentz's method, where `term(n)` is [aₙ, bₙ]. No partial value may be 0. */
export function continuedFraction(first: number, term: (n: number) => [number, number]): number {
  let [value, c, d] = [first, first, 0];
  for (let n = 1; n < 1e6; n++) {
    const [numerator, denominator] = term(n);
    d = 1 / (denominator + numerator * d);
    c = denominator + numerator / c;
    value *= c * d;
    if (Math.abs(c * d - 1) < 1e-15) return value;
  }
  throw new RangeError('A continued fraction did not converge.');
}
