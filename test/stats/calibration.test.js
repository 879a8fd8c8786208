// A part of the table that `npm run calibrate` prints, with fewer seeds.
import { expect, test } from 'vitest';
import { MODES, TAME, calibrate } from '../support/calibration.js';

const SEEDS = 150;
/** An interval that covers 94% falls this far short in one cell of 30,000. */
const LEAST = 0.94 * SEEDS - 4 * Math.sqrt(SEEDS * 0.94 * 0.06);

test.for(MODES)('under %s sampling, an interval covers the mean or its run warns', async (sampling) => {
  for (const n of [60, 1000]) {
    const rows = await calibrate(n, sampling, SEEDS);
    const cells = Object.entries(rows);
    expect(cells.filter(([, { either }]) => either < LEAST)).toEqual([]);
    expect(cells.reduce((sum, [, { either }]) => sum + either, 0) / cells.length / SEEDS).toBeGreaterThan(
      0.94,
    );
    if (n >= 1000)
      expect(TAME.reduce((sum, name) => sum + rows[name].warned, 0)).toBeLessThan(0.01 * TAME.length * SEEDS);
  }
});
