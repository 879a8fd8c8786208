import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { followTutorial } from './tutorial.js';

test('each program of the tutorial prints what the page shows', async () => {
  const cwd = makeFolder(project);
  const steps = await followTutorial(cwd);
  expect(steps).toHaveLength(5);
  for (const { run, printed, shown } of steps) expect(printed, run).toBe(shown);
  expect(readFileSync(join(cwd, 'truck.html'), 'utf8')).toContain('What drives profit');
  const command = [
    join(project, 'node_modules/ulam/dist/cli.js'),
    'run',
    './truck.mjs',
    '--price',
    '10',
    '--seed',
    '1',
  ];
  expect(await succeed(process.execPath, command, { cwd })).toMatch(/price 10[^]*compiled SIMD kernel/);
});
