// The calibration table of docs/internals/calibration.md. Usage: node bench/calibrate.mjs [seeds] [n …]
import { MEANS, MODES, TAME, calibrate } from '../test/support/calibration.js';

const SIZES = [10, 30, 100, 1000, 1e4, 1e5, 1e6];
const [LEAST_EITHER, MOST_WARNED] = [0.93, 0.01];

const [seeds = 1000, ...given] = process.argv.slice(2).map(Number);
const percent = (count) => ((100 * count) / seeds).toFixed(1).padStart(6);
const misses = [];
for (const n of given.length > 0 ? given : SIZES) {
  const byMode = [];
  for (const sampling of MODES) byMode.push(await calibrate(n, sampling, seeds));
  console.log(`\nn = ${n}: the percentage of ${seeds} seeds that cover, that warn, and that do either`);
  console.log(''.padEnd(20) + MODES.map((mode) => mode.padStart(20)).join(''));
  for (const name of Object.keys(MEANS)) {
    const cells = byMode.map((rows) => rows[name]);
    const texts = cells.map(
      ({ covered, warned, either }) => `  ${[covered, warned, either].map(percent).join('')}`,
    );
    console.log(name.padEnd(20) + texts.join(''));
    cells.forEach(({ warned, either }, i) => {
      const cell = `${name}, n = ${n}, ${MODES[i]}`;
      if (either < LEAST_EITHER * seeds) misses.push(`${cell}: only${percent(either)}% cover or warn`);
      if (TAME.includes(name) && n >= 1000 && warned >= MOST_WARNED * seeds)
        misses.push(`${cell}:${percent(warned)}% warn`);
    });
  }
}
console.log(`\n${misses.join('\n') || 'Every cell is in order.'}`);
process.exitCode = misses.length > 0 ? 1 : 0;
