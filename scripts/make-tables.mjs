// Writes the committed tables of src/math/exp-table.ts and src/random/normal-table.ts.
// All work is in BigInt fixed point, so the output is the same on every engine.
import { writeFileSync } from 'node:fs';

const BITS = 256n;
const ONE = 1n << BITS;
const multiply = (a, b) => (a * b) / ONE;
const divide = (a, b) => (a << BITS) / b;
const toFixed = (x) => BigInt(x * 2 ** 128) << (BITS - 128n);
const toNumber = (x) => Number(x) / Number(ONE);

function sumSeries(first, next, weight = () => 1n) {
  let sum = 0n;
  for (let term = first, n = 0n; term !== 0n; term = next(term, ++n)) sum += term / weight(n);
  return sum;
}

function sqrt(x) {
  let root = ONE;
  for (let i = 0; i < 20; i++) root = (root + divide(x, root)) / 2n;
  return root;
}

const odd = (n) => 2n * n + 1n;
const exp = (x) => sumSeries(ONE, (term, n) => multiply(term, x) / n);
const arctanOfInverse = (k) => sumSeries(ONE / k, (term) => -term / (k * k), odd);
const LN2 = 2n * sumSeries(ONE / 3n, (term) => term / 9n, odd);
const SQRT_2PI = sqrt(32n * arctanOfInverse(5n) - 8n * arctanOfInverse(239n));

/** Newton's method from 0, which converges monotonically because the CDF is convex below 0. */
function normalQuantile(p) {
  for (let z = 0n; ;) {
    const halfSquare = multiply(z, z) / 2n;
    const integral = sumSeries(z, (term, n) => -multiply(term, halfSquare) / n, odd);
    const step = multiply(integral + multiply(ONE / 2n - p, SQRT_2PI), exp(halfSquare));
    z -= step;
    if (Math.abs(toNumber(step)) < 1e-30) return z;
  }
}

/** Coefficients, lowest degree first, of the polynomial through the points (Lagrange's form). */
function interpolate(xs, ys) {
  const coefficients = xs.map(() => 0n);
  xs.forEach((node, i) => {
    let basis = [ys[i]];
    for (const other of xs.filter((x) => x !== node)) {
      const factor = (c, degree) => divide((basis[degree - 1] ?? 0n) - multiply(c, other), node - other);
      basis = [...basis, 0n].map(factor);
    }
    basis.forEach((c, degree) => (coefficients[degree] += c));
  });
  return coefficients;
}

function shortestFloat32(value) {
  const target = Math.fround(value);
  for (let digits = 1; ; digits++) {
    const text = Number(target.toPrecision(digits));
    if (Math.fround(text) === target) return text;
  }
}

function normalRows() {
  const [outer, inner] = [1n, -1n].map((sign) => sqrt(2n * ONE + sign * sqrt(2n * ONE)) / 2n);
  const chebyshevNodes = [-outer, -inner, inner, outer].map((x) => (x + ONE) / 32n);
  const rows = [];
  for (let octave = 0n; octave < 32n; octave++) {
    for (let part = 0n; part < 16n; part++) {
      const probability = (t) => ((ONE + (part * ONE) / 16n + t) << octave) >> 33n;
      const quantiles = chebyshevNodes.map((t) => normalQuantile(probability(t)));
      rows.push(interpolate(chebyshevNodes, quantiles));
    }
  }
  // The 64 words nearest the median round up to 2^31. They get their mean, so no draw is exactly 0.
  rows.push([normalQuantile(toFixed(0.5 - 2 ** -27)), 0n, 0n, 0n]);
  return rows.map((row) => row.map((c) => shortestFloat32(toNumber(c))));
}

function expRows() {
  return Array.from({ length: 128 }, (_, i) => {
    const exact = exp((LN2 * BigInt(i)) / 128n);
    const rounded = toNumber(exact);
    return [rounded, Number(toNumber(divide(exact - toFixed(rounded), exact)).toPrecision(4))];
  });
}

function writeTable(path, comment, declaration, rows) {
  const body = rows.map((row) => `  ${row.join(', ')},\n`).join('');
  const text = `// Made by scripts/make-tables.mjs. Do not edit: seeded output depends on every digit.\n
/** ${comment} */\n// prettier-ignore\n${declaration}([\n${body}]);\n`;
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
}

writeTable(
  'src/math/exp-table.ts',
  'Row i is 2^(i/128) rounded to a double, then the relative error of that rounding.',
  'export const EXP_TABLE: Float64Array = /* @__PURE__ */ new Float64Array',
  expRows(),
);
writeTable(
  'src/random/normal-table.ts',
  'Cubics for the lower half of the inverse normal CDF: 16 rows an octave, constant term first.',
  'export const NORMAL_TABLE: Float32Array = /* @__PURE__ */ new Float32Array',
  normalRows(),
);
