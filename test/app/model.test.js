// The editor.
import { defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { PATIENCE, openWorkbench } from './support.js';

const openEditor = (context, settings) =>
  openWorkbench(context, { settings: { view: 'model', ...settings } });

test("a typed model gives the library's numbers on each backend", async (context) => {
  const app = await openEditor(context, { seed: 3 });
  await app.button('Run').click();
  // The arithmetic Asian call of these terms is worth about 5.78.
  const [price, error] = (await app.numbers('Asian call: outputs')).payoff;
  expect(Math.abs(price - 5.78)).toBeLessThan(4 * error);

  await app.field('Model code').clear();
  await app.page.keyboard.type("export default {\nname: 'Dice', sample: (rng) => rng.integer(1, 7) };");
  expect(await app.field('Model code').inputValue()).toContain("{\n  name: 'Dice'");
  await app.button('Compare backends').click();
  const { mean, stdError } = await defineSimulation({ sample: (rng) => rng.integer(1, 7) }).run(10_000, {
    seed: 3,
  });
  expect((await app.numbers('Dice: outputs')).value.slice(0, 2)).toEqual([mean, stdError]);
  const trials = Object.entries(await app.numbers('Dice: backends')).slice(0, 2);
  expect(trials.map(([name, row]) => [name, row[2]])).toEqual([
    ['JavaScript on one thread', mean],
    ['WebAssembly on one thread', mean],
  ]);
  expect(await app.page.getByRole('cell', { name: mean.toFixed(11) }).count()).toBe(3);
  expect(await app.page.getByRole('row', { name: 'WebGPU' }).textContent()).toContain('no adapter');
  expect(Object.keys(await app.numbers('Dice: value'))).toEqual(['1', '2', '3', '4', '5', '6']);
  expect(app.errors).toEqual([]);
});

test('a rare event is shown as a probability, under the warnings', async (context) => {
  const sample = (rng) => ({ fails: rng.random() < 3e-4, claim: rng.lognormal(0, 3) });
  const app = await openEditor(context, {
    seed: 3,
    code: `export default { name: 'Dam', sample: ${sample} };`,
  });
  await app.button('Run').click();
  const { mean, stats, metadata } = await defineSimulation({ sample }).run(10_000, { seed: 3 });
  expect((await app.numbers('Dam: probabilities')).fails).toEqual([
    mean,
    stats.ciMean.low,
    stats.ciMean.high,
  ]);
  expect(await app.page.locator('.outcome').textContent()).toContain(metadata.warnings[0]);
});

test('text has a table of shares, and null a count', async (context) => {
  const sample = (rng) => ({
    side: rng.random() < 0.3 ? '=<b>' : 'b',
    cost: { x: rng.random() < 0.5 ? null : 2 },
  });
  const app = await openEditor(context, {
    seed: 3,
    code: `export default { name: 'Mix', sample: ${sample} };`,
  });
  await app.button('Run').click();
  const { side, cost } = (await defineSimulation({ sample }).run(10_000, { seed: 3, compile: false }))
    .outputs;
  const { count, share, low, high } = side.share('=<b>');
  expect((await app.numbers('Mix: side'))["'=<b>"]).toEqual([count, share, low, high]);
  expect((await app.numbers('Mix: outputs'))['cost.x'][0]).toBe(cost.x.nullCount);
  const rows = String((await app.save('Export samples')).bytes)
    .trim()
    .split('\n');
  expect(new Set(rows)).toEqual(new Set(['side,cost.x', `"'=<b>",`, `"'=<b>",2`, '"b",', '"b",2']));
});

test('a model in the editor needs no list of its outer names, and a warning has its line', async (context) => {
  const app = await openEditor(context, { simulations: 100 });
  const run = async (draw) => {
    await app.field('Model code').fill(`const SIDES = 6;
      function roll(rng) {
        return Math.floor(SIDES * ${draw});
      }
      export default { sample: (rng) => roll(rng) };`);
    await app.button('Run').click();
  };
  await run('rng.random()');
  await app.page.locator('.reason', { hasText: 'A compiled SIMD kernel ran' }).waitFor();
  await run('Math.random()');
  await app.page.locator('.outcome', { hasText: 'draws from `Math.random()` (at line 3)' }).waitFor();
  expect(app.errors).toEqual([]);
});

test('a faulty model gets its cause beside the editor, and an endless one can be stopped', async (context) => {
  const app = await openEditor(context, { simulations: 100 });
  const run = async (code) => {
    await app.field('Model code').fill(code);
    await app.page.keyboard.press('Control+Enter');
  };
  for (const [code, cause] of [
    ['const a = 1;\nconst = 2;', 'Unexpected token (2:6)\nconst = 2;'],
    ["import x from 'left-pad';", "cannot import 'left-pad'. It can import 'ulam', 'ulam/distributions'"],
    ['const a = 1;', 'Export the model'],
    ['export default { sample() { throw new Error("no luck"); } };', 'no luck'],
  ]) {
    await run(code);
    expect(await app.page.locator('#code-problem').textContent()).toContain(cause);
  }
  for (const code of [
    'for (;;);',
    'export default { sample(rng) { while (rng.random() < 2); return 1; } };',
  ]) {
    await run(code);
    await app.page.getByText(code.startsWith('for') ? 'Loading the model' : 'Running the model').waitFor();
    await app.button('Stop').click();
    await app.expectStatus('Stopped');
    await expect.poll(() => app.page.workers().length, PATIENCE).toBe(0);
  }
  for (const value of [2, NaN]) {
    await run(`export default { name: 'Is ${value}', sample: () => ${value} };`);
    expect((await app.numbers(`Is ${value}: outputs`)).value[0]).toBe(value);
  }
  await app.page.getByText('NaN or infinite values: 100. They are left out').waitFor();
  expect(app.errors).toEqual([]);
});

test('a link never runs its code unasked', async (context) => {
  const code = "console.error('It ran'); export default { sample: () => 1 };";
  const app = await openEditor(context, { code, simulations: 100 });
  await app.page.getByText('It runs only when you ask').waitFor();
  await app.button('Export report').click();
  await app.page.getByText('Run the model first.').waitFor();
  // Time enough for anything automatic to have started.
  await app.show('Portfolio');
  await app.settled();
  await app.show('Model');
  expect(app.errors).toEqual([]);
  await app.button('Run').click();
  await app.settled();
  expect(app.errors).toEqual(['It ran']);
});

test('markup in a name stays text in the page and the report, and a formula stays text in CSV', async (context) => {
  const name = '=1+1 <img src=x><b>bold</b>';
  const code = `export default { name: '${name}', sample: (rng) => ({ '@SUM(1;2)': -rng.random(), '<i>': 1 }) };`;
  const app = await openEditor(context, { code, simulations: 100 });
  const planted = (page) => page.locator('main, body > :not(header)').locator('img, b, i').count();
  expect(await app.page.locator('.editor pre').textContent()).toBe(`${code}\n`);
  await app.button('Run').click();
  const table = String((await app.save(`Save CSV: ${name}: outputs`)).bytes);
  expect(table).toMatch(/\n"'@SUM\(1;2\)",-0\.\d+,/);
  expect(String((await app.save('Export samples')).bytes)).toMatch(/^"'@SUM\(1;2\)",<i>\n-0\.\d+,1\n/);
  expect(await planted(app.page)).toBe(0);

  const report = await app.openReport();
  expect(await report.locator('h1').textContent()).toBe(name);
  expect(await report.content()).not.toMatch(/<img src=x|<b>bold/);

  await app.field('Model code').fill(`export default { name: '${name}', sample: () => 1 };`);
  await app.button('Run').click();
  await app.settled();
  expect(String((await app.save('Export samples')).bytes).split('\n')[0]).toBe(`"'${name}"`);
  expect(app.errors).toEqual([]);
});
