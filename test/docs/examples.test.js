// Each example in a doc comment is a whole program, which must run against the packed package.
import { mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ENTRIES } from '../../scripts/entries.mjs';
import { ROOT, makeFolder, runCommand } from '../support/commands.js';
import { project } from '../support/project.js';

const EXAMPLE = /@example.*\n([^]*?)(?=^ *\* @|\*\/)/gm;
const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'));
const examples = files.flatMap((file) =>
  [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(EXAMPLE)].map(([, text], i) => ({
    file,
    number: i + 1,
    code: text.replaceAll(/^ *\* ?/gm, '').match(/```js\n([^]*?)```/)?.[1],
  })),
);

test.for([...ENTRIES.map(({ specifier }) => specifier), 'ulam/plugin'])('%s has an example', (specifier) => {
  expect(examples.some(({ code }) => code?.includes(`from '${specifier}'`))).toBe(true);
});

test.concurrent.for(examples)('$file, example $number', async ({ code }, { expect }) => {
  expect(code).toMatch(/^(import |\/\/ npm install )/);
  const cwd = makeFolder(project, { 'main.js': code });
  // Only the repository's own copy of ulam can load its optional packages.
  if (!code.startsWith('import')) {
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/ulam'), 'junction');
  }
  const { stdout, ...rest } = await runCommand(process.execPath, ['main.js'], { cwd });
  expect(rest).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/\S/);
  expect(stdout).not.toMatch(/NaN|undefined/);
});
