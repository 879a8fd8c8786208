import { expect, test } from 'vitest';
import { ROOT, runCommand } from '../support/commands.js';

// `npm run bench soak` makes 10,000 runs, and follows their memory.
test('runs that overlap, are aborted and lose their workers all settle, with the right bits', async () => {
  const { code, stdout, stderr } = await runCommand(process.execPath, ['test/soak/program.js', '300'], {
    cwd: ROOT,
  });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const { faults, runs, finished, aborted, threadsKilled, childrenKilled } = JSON.parse(stdout);
  expect({ faults, runs }).toEqual({ faults: [], runs: 300 });
  expect(finished).toBeGreaterThan(150);
  expect(aborted).toBeGreaterThan(30);
  expect(threadsKilled + childrenKilled).toBeGreaterThan(0);
});
