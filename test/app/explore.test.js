// The model view's sliders and charts.
import { defineSimulation } from 'ulam';
import { sensitivity, sweep } from 'ulam/analysis';
import { uniform } from 'ulam/distributions';
import { exceedanceCurve } from 'ulam/report';
import { expect, test } from 'vitest';
import { PATIENCE, openWorkbench } from './support.js';

const SEEDED = { seed: 3 };

async function openModel(context, code, settings) {
  const app = await openWorkbench(context, {
    settings: { view: 'model', code, simulations: 1000, ...SEEDED, ...settings },
  });
  await app.button('Run').click();
  await app.page.locator('.outcome:not(.stale)').first().waitFor();
  return {
    ...app,
    slider: (name) => app.page.getByRole('slider', { name, exact: true }),
    box: (name) => app.page.getByRole('textbox', { name, exact: true }),
    choose: (name, value) => app.page.getByRole('combobox', { name, exact: true }).selectOption(value),
  };
}

test('a slider or a typed value reruns on the same seed, and the charts follow', async (context) => {
  const params = { steps: 4, shock: { size: 0.5 }, label: 'text' };
  const sample = (rng, { steps, shock }) => {
    const path = [0];
    for (let i = 0; i < steps; i++) path.push(path[i] + shock.size * rng.normal());
    return { end: path[steps], path };
  };
  const code = `export default { name: 'Walk', params: ${JSON.stringify(params)}, sample: ${sample} };`;
  const app = await openModel(context, code);
  const expectRun = async (changed) => {
    await app.settled();
    const result = await defineSimulation({ params, sample }).run(1000, { ...SEEDED, params: changed });
    expect((await app.numbers('Walk: outputs')).end[0]).toBe(result.mean);
    return result;
  };
  expect(await app.page.getByRole('slider').count()).toBe(2);
  await app.slider('steps').press('ArrowRight');
  expect(await app.box('steps').inputValue()).toBe('5');
  await expectRun({ steps: 5 });

  await app.box('shock.size').fill('2,500.5');
  await app.page.keyboard.press('Tab');
  const changed = { steps: 5, shock: { size: 2500.5 } };
  const { outputs } = await expectRun(changed);
  expect(await app.slider('shock.size').getAttribute('aria-valuetext')).toBe('2500.5');
  const { percentiles, mean } = outputs.path[5];
  expect((await app.numbers('Walk: path'))[5]).toEqual([
    ...[95, 75, 25, 5, 50].map((at) => percentiles[at]),
    mean,
  ]);

  await app.choose('Output', 'path[2]');
  await app.settled();
  const { threshold, share, low, high } = exceedanceCurve(outputs.path[2]).points[60];
  expect((await app.numbers('Walk: chance of exceeding a value'))[threshold]).toEqual([high, low, share]);

  await app.box('steps').fill('many');
  expect(await app.page.getByRole('alert').textContent()).toBe('Enter a number.');
  await expect.poll(() => app.page.url(), PATIENCE).toContain('2500.5');
  await app.page.reload();
  await app.button('Run').click();
  await expectRun(changed);
  await app.button('Back to the defaults').click();
  await expectRun({});
  expect(app.errors).toEqual([]);
});

test('a move ends a stale run, and never runs edited code', async (context) => {
  const code = `export default { name: 'Trap', params: { size: 2 },
    sample(rng, { size }) { while (size === 3 && rng.random() < 2); return size; } };`;
  const app = await openModel(context, code);
  await app.slider('size').press('ArrowRight');
  await app.page.getByText('Running the model').waitFor();
  await app.slider('size').press('ArrowRight');
  await app.settled();
  expect((await app.numbers('Trap: outputs')).value[0]).toBe(4);

  await app.field('Model code').fill(`console.error('It ran'); ${code}`);
  await app.slider('size').press('End');
  await app.page.getByText('These results are for earlier settings').waitFor();
  expect(app.errors).toEqual([]);
});

test('a model with inputs gets a tornado and a sweep, which follow the sliders into the report', async (context) => {
  const params = { fees: { rate: 2, flat: 1 } };
  const sample = (rng, { fees, a, '<b>': b }) => ({ cost: fees.rate * a - 3 * b + fees.flat, same: 1 });
  const code = `import { uniform } from 'ulam/distributions';
    export default { name: 'Fees', params: ${JSON.stringify(params)},
      inputs: { a: uniform(0, 1), '<b>': uniform(0, 10) }, sample: ${sample} };`;
  const model = defineSimulation({ params, inputs: { a: uniform(0, 1), '<b>': uniform(0, 10) }, sample });
  const app = await openModel(context, code, { sweep: 'fees.rate', sweepFrom: 0, sweepTo: 3 });
  const current = (what) => app.page.locator(`.${what}-outcome:not(.stale)`).waitFor();
  await current('tornado');
  await app.slider('fees.rate').press('End');
  await current('tornado');
  const { total } = (await sensitivity(model, 1000, { ...SEEDED, params: { fees: { rate: 10 } } })).inputs.a;
  const rows = await app.numbers('Fees: inputs');
  // From the 10th to the 90th percentile is 0.8 of a uniform's range.
  expect(Object.entries(rows).map(([name, [swing]]) => [name, swing])).toEqual([
    ['<b>', expect.closeTo(-24, 6)],
    ['a', expect.closeTo(8, 6)],
  ]);
  expect(rows.a.slice(-2)).toEqual([total.value, total.stdError]);
  // The top bar is the longer, and its input's 90th percentile is on the left.
  const tones = await app.page.getByRole('img', { name: 'Fees: what drives cost' }).evaluate((canvas) =>
    [12, 36].map((y) => {
      const { data } = canvas.getContext('2d').getImageData(0, y, canvas.width, 1);
      const pixels = Array.from({ length: canvas.width }, (_, x) => data[4 * x] - data[4 * x + 2]);
      return pixels.filter((warmth) => Math.abs(warmth) > 100);
    }),
  );
  expect(tones[0].length / tones[1].length).toBeCloseTo(3, 0);
  expect(tones.map(([first]) => Math.sign(first))).toEqual([1, -1]);

  const swept = await sweep(model, 1000, {
    ...SEEDED,
    over: { fees: [0, 1, 2, 3].map((rate) => ({ rate })) },
  });
  expect(Object.values(await app.numbers('Fees: cost by fees.rate'))).toEqual(
    swept.rows.map(({ high, low, value }) => [high, low, value]),
  );
  expect(await app.page.locator('main b').count()).toBe(0);
  const report = await app.openReport();
  expect(await report.locator('h2').allTextContents()).toEqual(
    expect.arrayContaining(['What drives cost', 'The mean of cost, by fees.rate']),
  );

  await app.choose('Output', 'same');
  await app.page.getByText('There is no tornado. Every sample of same is 1').waitFor();
  await app.expectStatus('Done, without a tornado');
  expect(app.errors).toEqual([]);
});

test('the second example has a tornado, and stopping a sweep keeps its samples', async (context) => {
  const app = await openWorkbench(context, { settings: { view: 'model', simulations: 200 } });
  await app.button('Example with inputs').click();
  await app.button('Run').click();
  await app.page.getByRole('img', { name: 'Coffee cart: what drives profit' }).waitFor();

  await app.field('Model code').fill(`export default { params: { size: 2 },
    sample(rng, { size }) { while (size === 3 && rng.random() < 2); return size; } };`);
  await app.button('Run').click();
  await app.field('size').first().waitFor();
  await app.field('Sweep').selectOption('size');
  await app.page.getByText('Sweeping').waitFor();
  await app.button('Stop').click();
  await app.page.getByText('The sweep was stopped').waitFor();
  expect(
    String((await app.save('Export samples')).bytes)
      .trim()
      .split('\n'),
  ).toHaveLength(201);
  expect(app.errors).toEqual([]);
});
