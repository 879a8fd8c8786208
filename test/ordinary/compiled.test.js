// Models written without ulam in mind compile as they are.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { QUICKLY, expectFormsAgree } from '../compiler/support.js';
import { warningsAboutCode } from '../support/warnings.js';

const files = ['models', 'further']
  .flatMap((folder) => readdirSync(new URL(folder, import.meta.url)).map((file) => `${folder}/${file}`))
  .filter((file) => !file.includes('retirement-gaussian'));

test.for(files)('%s gives the samples of its plain function', async (file) => {
  const { default: model } = await import(new URL(file, import.meta.url).href);
  const [compiled, plain] = await Promise.all(
    [true, false].map((compile) => model.run(150, { ...QUICKLY, compile })),
  );
  expect(warningsAboutCode(compiled)).toBeUndefined();
  expect(compiled.columns.map(({ name }) => name)).toEqual(plain.columns.map(({ name }) => name));
  // Only the last digits of `Math` functions may differ.
  const isClose = (a, b) => Math.abs(a - b) <= 1e-11 * Math.abs(b);
  for (const [i, { name, results }] of compiled.columns.entries())
    expect(
      results.every((value, row) => isClose(value, plain.columns[i].results[row])),
      name,
    ).toBe(true);
  await expectFormsAgree(model, { start: 5, end: 150 });
});
