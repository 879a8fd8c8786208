import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

export const needsPython = false;

export default ['ulam.min.js', 'ulam.min.mjs'].map((name) => ({
  name: `Gzipped size of ${name}`,
  atMost: 250,
  unit: ' kB',
  measure() {
    const file = readFileSync(new URL(`../../dist/${name}`, import.meta.url));
    return {
      figure: gzipSync(file, { level: 9 }).length / 1000,
      detail: `level 9; ${Math.round(file.length / 1000)} kB before`,
    };
  },
}));
