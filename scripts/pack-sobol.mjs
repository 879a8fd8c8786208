// node scripts/pack-sobol.mjs new-joe-kuo-6.21201: writes src/random/sobol-table.ts from Joe and Kuo's file.
import { readFileSync, writeFileSync } from 'node:fs';

const DIMENSIONS = 1024;

const bitsOf = (value, width) => Array.from({ length: width }, (_, i) => (value >> i) & 1);
let last = 0;
// After a header, the file has a line for each dimension from the second: d, s, a, and m₁ to mₛ.
const bits = readFileSync(process.argv[2], 'utf8')
  .split('\n')
  .slice(1, DIMENSIONS)
  .flatMap((line) => {
    const [, degree, coefficients, ...odds] = line.trim().split(/\s+/).map(Number);
    const polynomial = (1 << (degree - 1)) | coefficients;
    const skipped = polynomial - last - 1;
    last = polynomial;
    return [
      ...Array(skipped >> 2).fill(1),
      0,
      ...bitsOf(skipped, 2),
      ...odds.flatMap((m, i) => bitsOf(m >> 1, i)),
    ];
  });
const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
bits.forEach((bit, i) => (bytes[i >> 3] |= bit << (i & 7)));

writeFileSync(
  new URL('../src/random/sobol-table.ts', import.meta.url),
  `// Made by scripts/pack-sobol.mjs from the direction numbers new-joe-kuo-6.21201.
// Copyright (c) 2008, Frances Y. Kuo and Stephen Joe. Their licence is in sobol-licence.txt.

/**
 * Bits, lowest first, for each dimension from the second. The polynomials 2^(s - 1) + a ascend, so first comes how many
 * numbers were skipped: a 1 for every four, a 0, and the rest in 2 bits. Then each (mᵢ - 1) / 2 follows in i - 1.
 */
export const SOBOL_TABLE =
  '${bytes.toString('base64')}';
`,
);
