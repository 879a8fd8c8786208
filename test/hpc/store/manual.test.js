// test/docs/manual.test.js only runs the example in docs/guides/storage.md. This checks its price, and a second run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, succeed } from '../../support/commands.js';
import { expectWithinErrors } from '../../support/numbers.js';
import { newPath } from './support.js';

test("the manual's example prices the call, and gives the same a second time", async () => {
  const [, code] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/guides/storage.md'), 'utf8'));
  const script = code.replaceAll("'call.hdf5'", 'process.argv[1]');
  const args = ['--input-type=module', '-e', script, newPath()];
  const printed = await succeed(process.execPath, args, { cwd: ROOT });
  // The Black-Scholes price.
  expectWithinErrors(Number(/Mean +(\S+)/.exec(printed)[1]), 10.4506, 0.05);
  expect(await succeed(process.execPath, args, { cwd: ROOT })).toBe(printed);
});
