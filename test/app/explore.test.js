// The model view's sliders and charts.
import { defineSimulation } from 'ulam';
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
