// Computes src/random/normal-table.ts, whose digits would add 9 kB to a download. It takes only sums, products and
// quotients, so every engine gets the same bits, and the build checks that they are the table's.

const TERMS = 16;
/** The four Chebyshev nodes of [0, 1/16] are the roots of t⁴ plus this cubic, constant term first. */
const NODES = [2 ** -23, -(2 ** -14), 5 * 2 ** -10, -(2 ** -3)];

function computeTable() {
  const table = new Float32Array(4 * 513);
  // Taylor series in t of the quantile z, and of w = 1 / z', for the probability (1 + t) × 2^-33.
  const [z, w] = [new Float64Array(TERMS), new Float64Array(TERMS)];
  let [value, inverseSlope] = [-6.3379577545537895, 6.488712805682954];
  for (let row = 0; row < 512; row++) {
    z[0] = value;
    w[0] = inverseSlope;
    // From w z' = 1 and w' = -z.
    for (let k = 1; k < TERMS; k++) {
      let sum = k === 1 ? 1 : 0;
      for (let j = 1; j < k; j++) sum -= j * z[j] * w[k - j];
      z[k] = sum / (k * w[0]);
      w[k] = -z[k - 1] / k;
    }
    value = inverseSlope = 0;
    for (let k = TERMS - 1; k >= 0; k--) {
      value = value / 16 + z[k];
      inverseSlope = inverseSlope / 16 + w[k];
    }
    // In the next octave, t covers twice the probability.
    if (row % 16 === 15) inverseSlope /= 2;
    // The cubic through the nodes is the remainder on division by their polynomial.
    for (let k = TERMS - 1; k >= 4; k--) for (let j = 0; j < 4; j++) z[k - 4 + j] -= z[k] * NODES[j];
    for (let k = 0; k < 4; k++) table[4 * row + k] = z[k];
  }
  table[4 * 512] = -1.8675836e-8;
  return table;
}

export const NORMAL_TABLE = /* @__PURE__ */ computeTable();
