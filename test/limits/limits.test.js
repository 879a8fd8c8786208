import { expect, test } from 'vitest';
import { ROOT, runCommand } from '../support/commands.js';
import { LIMITS } from './table.js';

const HEAP_MEGABYTES = 128;
/** The heap's cap does not cover typed arrays. 1e8 kept samples alone would take 800 MB. */
const PEAK_MEGABYTES = 300;

const flags = [`--max-old-space-size=${HEAP_MEGABYTES}`, '--expose-gc'];
const { code, stdout, stderr } = await runCommand(process.execPath, [...flags, 'test/limits/program.js'], {
  cwd: ROOT,
});
const lines = stdout.split('\n');

test.for(LIMITS.map(([name, , message], row) => [name, message, row]))(
  'the limit on %s is refused in little memory',
  ([, message, row]) => {
    expect(lines[row], 'The program did not get this far.').toBeTruthy();
    const { error, megabytes } = JSON.parse(lines[row]);
    expect(error).toMatch(message);
    expect(megabytes).toBeLessThan(PEAK_MEGABYTES);
  },
);

test('the program then exits by itself', () => {
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
});
