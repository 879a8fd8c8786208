// Samples with many outputs, such as paths, as one array each and without statistics.
import { checkHeldValues } from './collect.js';
import { sample } from '../execute/sample.js';
import { load } from '../place/variants.js';
import type { Plan } from '../plan/plan.js';

/** Each row is an object of its own, of about 100 bytes. */
export const MAX_ROWS = 1e7;

export function checkRows(n: number, width: number): void {
  checkHeldValues(n, width, 'Ask for fewer paths or steps.');
}

export async function sampleRows(plan: Plan): Promise<Float64Array[]> {
  const { collected } = await sample(plan, await load(plan), async (sampler) => {
    const rows = new Array<Float64Array>(plan.n);
    await sampler({ start: 0, end: plan.n }, {}, ({ start, end, columns = [] }) => {
      const width = columns.length;
      const values = new Float64Array((end - start) * width);
      columns.forEach((column, at) => {
        for (let i = 0; i < column.length; i++) values[i * width + at] = column[i];
      });
      for (let i = 0; i < end - start; i++) rows[start + i] = values.subarray(i * width, (i + 1) * width);
    });
    return rows;
  });
  return collected;
}
