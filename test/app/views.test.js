// Each view shows the library's numbers for its seed. A view's CSV files have every digit.
import {
  BlackScholesPathSimulation,
  BlackScholesSimulation,
  MultiAssetPortfolioSimulation,
  blackScholesGreeks,
  blackScholesPrice,
} from 'ulam';
import { estimateGbm, parsePriceHistory } from 'ulam/market';
import { expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';
import { PATIENCE, PRICE_FILE, openWorkbench } from './support.js';

const { spot, drift, volatility } = estimateGbm(parsePriceHistory(PRICE_FILE));
const TERMS = { spot, volatility, strike: spot, maturity: 0.25, rate: 0.05 };
const [N, SEED] = [2000, 7];

async function withPrices(context, view, settings = {}, flags = undefined) {
  const app = await openWorkbench(context, {
    flags,
    settings: { source: 'file', simulations: N, seed: SEED, ...settings },
  });
  await app.openFile('acme.csv', PRICE_FILE);
  await expect.poll(app.source, PATIENCE).toBe('acme.csv');
  await app.show(view);
  return app;
}

const forecast = (nSteps) => new BlackScholesPathSimulation({ spot, rate: drift, volatility, nSteps });

/** How many colours a canvas shows. */
const coloursIn = (canvas) =>
  canvas.evaluate((element) => {
    const { data } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });

test('market, paths, distribution and convergence', async (context) => {
  const app = await withPrices(context, 'Market', { bootstrap: 'bca', resamples: 500, confidence: 90 });
  expect(await app.figure('Last close')).toBe(spot.toFixed(2));
  expect(await app.figure('Volatility')).toBe(`${(100 * volatility).toFixed(2)}%`);
  expect((await app.numbers('acme.csv: prices'))['2024-01-01']).toEqual([39.75, 40.5, 39.5, 40]);

  const options = { seed: SEED, confidence: 0.9, bootstrap: { method: 'bca', resamples: 500 } };
  const expected = await forecast(252).run(N, options);
  await app.show('Paths');
  expect(await app.figure('Chance of a rise')).toBe(
    expected.probabilityAbove(spot).toLocaleString('en-US', { style: 'percent', minimumFractionDigits: 1 }),
  );
  // The fan is of the same paths, so it ends at the same percentiles.
  const [, ...fanEnd] = Object.values(await app.numbers('acme.csv: history and simulated paths')).at(-1);
  [95, 75, 25, 5, 50].forEach((rank, i) => expect(fanEnd[i]).toBeCloseTo(expected.percentiles[rank], 9));
  expect(await app.page.locator('.outcome').textContent()).toMatch(
    /drift has a standard error of .*dividends/,
  );
  expect(await app.page.locator('footer').textContent()).toMatch(/WebAssembly on .*SIMD kernel ran/);

  await app.show('Distribution');
  expect(await app.numbers('Statistics')).toMatchObject({
    Mean: [expected.mean],
    'Standard error': [expected.stdError],
    Skewness: [expected.stats.skew],
    'Value at risk, 90%': [expected.valueAtRisk({ confidence: 0.9, baseline: spot })],
  });
  const ends = ({ low, high }) => [low, high];
  expect(await app.numbers('90% intervals for the mean')).toEqual({
    'Normal (z)': ends(expected.stats.ciMean),
    'Bootstrap (BCa)': ends(expected.stats.ciMeanBootstrap),
    Chebyshev: ends(expected.stats.ciMeanChebyshev),
  });
  const [heading, ...samples] = String((await app.save('Export samples')).bytes)
    .trim()
    .split('\n');
  expect(heading).toBe('Final price');
  expect(samples.map(Number)).toEqual([...expected.results]);

  await app.show('Convergence');
  const [, , running, exact] = (await app.numbers('acme.csv: mean final price'))[N];
  expect(running).toBe(expected.mean);
  expect(exact).toBeCloseTo(spot * Math.exp(drift), 10);
  expect(app.errors).toEqual([]);
});

test('a run too long to keep its samples says what it left out', async (context) => {
  const app = await withPrices(context, 'Distribution', { simulations: '6e6', stepsPerYear: 1 });
  await app.page.getByText('Press Run to simulate.').waitFor();
  await app.button('Run').click();
  const expected = await forecast(1).run(6e6, { seed: SEED, keepResults: false });
  expect((await app.numbers('Statistics')).Mean).toEqual([expected.mean]);
  await app.page.getByText('Skipped: a run this long keeps no samples').waitFor();
  await app.button('Export samples').click();
  expect(await app.page.getByRole('alert').textContent()).toContain('keeps no samples');
  await app.show('Convergence');
  expect((await app.numbers('acme.csv: mean final price'))[6e6][2]).toBe(expected.mean);
  expect(String((await app.save('Export report')).bytes)).toContain('6,000,000');
  expect(app.errors).toEqual([]);
});

test('options, with Greeks beside the closed form', async (context) => {
  const settings = {
    strikeBasis: 'amount',
    strike: 43,
    dividendYield: 2,
    exerciseDates: 10,
    sampling: 'antithetic',
  };
  const app = await withPrices(context, 'Options', settings);
  const prices = await app.numbers('acme.csv: option prices');
  const run = { seed: SEED, sampling: 'antithetic' };
  for (const optionType of ['call', 'put']) {
    const terms = { ...TERMS, strike: 43, dividendYield: 0.02, optionType };
    const exact = blackScholesGreeks(terms);
    const shown = await app.numbers(`Greeks of the ${optionType}`);
    for (const [i, style] of ['European', 'American'].entries()) {
      const option = new BlackScholesSimulation({
        ...terms,
        exerciseType: style.toLowerCase(),
        nSteps: i ? 10 : 1,
      });
      const { mean, stdError } = await option.run(N, run);
      expect(prices[`${style} ${optionType}`].slice(0, 3)).toEqual([mean, stdError, exact.price]);
      const greeks = await option.calculateGreeks(N, run);
      for (const name of ['Delta', 'Gamma', 'Vega', 'Theta', 'Rho']) {
        const [closedForm, ...simulated] = shown[name];
        const { value, stdError: error } = greeks[name.toLowerCase()];
        expect([closedForm, ...simulated.slice(2 * i, 2 * i + 2)]).toEqual([
          exact[name.toLowerCase()],
          value,
          error,
        ]);
      }
    }
  }
  expect(app.errors).toEqual([]);
});

test('doubts about Greeks show beside them', async (context) => {
  const app = await withPrices(context, 'Options', { strikeBasis: 'amount', strike: 400, exerciseDates: 2 });
  await app.settled();
  const notes = await app.page.getByRole('note').allTextContents();
  expect(notes).toContainEqual(expect.stringMatching(/^Greeks of the European call: Every sample of price/));
});

test('a slider moves the prices while it is still held', async (context) => {
  const app = await withPrices(context, 'What if');
  const { page } = app;
  expect(await app.figure('Call')).toBe(blackScholesPrice(TERMS).toPrecision(5));
  const slider = page.getByRole('slider', { name: 'Stock price' });
  const { x, y, width, height } = await slider.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.6 * width, y + height / 2, { steps: 5 });
  const shift = Number(await slider.inputValue());
  expect(shift).toBeGreaterThan(5);
  const moved = { ...TERMS, spot: spot * (1 + shift / 100) };
  expect(await app.figure('Call')).toBe(blackScholesPrice(moved).toPrecision(5));
  await page.mouse.up();

  await page.getByRole('slider', { name: 'Volatility' }).press('End');
  const terms = { ...moved, volatility: 2 * volatility, optionType: 'put' };
  expect(await app.figure('Put')).toBe(blackScholesPrice(terms).toPrecision(5));
  const { mean } = await new BlackScholesSimulation({ ...terms, nSteps: 1 }).run(65_536, { seed: SEED });
  await expect.poll(() => app.figure('Simulated put'), PATIENCE).toContain(`${mean.toFixed(3)} ±`);
  expect(app.errors).toEqual([]);
});

test('surfaces are drawn without a GPU, and rotate', async (context) => {
  const app = await withPrices(context, 'Surfaces');
  const title = 'acme.csv: European put price';
  const canvas = app.page.getByRole('application', { name: title });
  // The labels alone would give a few hundred.
  await expect.poll(() => coloursIn(canvas), PATIENCE).toBeGreaterThan(2000);
  const picture = () => canvas.evaluate((element) => element.toDataURL());
  for (const rotate of [
    () => canvas.press('ArrowLeft'),
    () => canvas.dragTo(canvas, { targetPosition: { x: 40, y: 40 } }),
  ]) {
    const before = await picture();
    await rotate();
    await expect.poll(async () => (await picture()) !== before, PATIENCE).toBe(true);
  }
  const rows = String((await app.save(`Save CSV: ${title}`)).bytes)
    .trim()
    .split('\n');
  expect(rows).toHaveLength(1 + 80 * 80);
  const [price, maturity, value] = rows[3000].split(',').map(Number);
  expect(value).toBe(blackScholesPrice({ ...TERMS, optionType: 'put', spot: price, maturity }));
  expect((await app.save(`Save PNG: ${title}`)).bytes.length).toBeGreaterThan(20_000);
  expect(app.errors).toEqual([]);
});

test('without WebGL, surfaces become slices, with a message', async (context) => {
  const app = await withPrices(context, 'Surfaces', { surface: 'gamma' }, [
    '--disable-gpu',
    '--disable-3d-apis',
  ]);
  await app.page.getByText('This browser has no WebGL').waitFor();
  const [[price, [gamma]]] = Object.entries(await app.numbers('acme.csv: European call gamma'));
  expect(gamma).toBeCloseTo(blackScholesGreeks({ ...TERMS, spot: Number(price) }).gamma, 12);
  expect(app.errors).toEqual([]);
});

test('portfolio, calculator and log', async (context) => {
  const settings = {
    view: 'portfolio',
    simulations: N,
    seed: SEED,
    cashFlow: '-60,000',
    years: 20,
    stockShare: 75,
  };
  const app = await openWorkbench(context, { settings });
  const plan = new MultiAssetPortfolioSimulation({
    initialValue: 1e6,
    annualContribution: -60_000,
    years: 20,
    stepsPerYear: 12,
    assets: [
      { weight: 0.75, annualReturn: 0.07, volatility: 0.2 },
      { weight: 0.25, annualReturn: 0.03, volatility: 0.05 },
    ],
    correlation: [
      [1, 0.1],
      [0.1, 1],
    ],
  });
  const { ruined } = (await plan.run(N, { seed: SEED })).outputs;
  expect(ruined.mean).toBeGreaterThan(0.05);
  expect(await app.figure('Chance of ruin')).toBe(`${(100 * ruined.mean).toFixed(2)}%`);
  const bands = await plan.percentileBands(N, { seed: SEED, intervals: 60 });
  expect((await app.numbers('Wealth over time'))[10][4]).toBe(bands.percentiles[50][30]);
  expect(String((await app.save('Export report')).bytes)).toContain(
    `ruin is ${(100 * ruined.mean).toFixed(2)}%`,
  );
  await app.field('Cash flow').fill('1000');
  await app.page.getByText('none of 2,000 paths').waitFor();
  expect(String((await app.save('Export report')).bytes)).toContain('None of the 2,000 paths ended in ruin');
  expect(String((await app.save('Save CSV: Final wealth')).bytes)).toMatch(/^Wealth,Share of samples\n/);

  await app.show('Calculator');
  // The textbook price of this call is 10.4506.
  expect(await app.figure('Call')).toBe('10.451');
  await app.field('Volatility').fill('35');
  await app.field('Market price').fill('10.4506');
  expect(await app.figure('Implied volatility')).toBe('20.00%');
  await app.field('Market price').fill('200');
  expect(await app.field('Market price').getAttribute('aria-invalid')).toBe('true');

  await app.show('Log');
  expect(await app.page.getByRole('listitem').last().textContent()).toContain(
    'Portfolio: 2,000 samples with seed 7',
  );
  expect(app.errors).toEqual([]);
});

test('a plan with phases, from lognormal returns and from the history', async (context) => {
  const app = await withPrices(context, 'Portfolio');
  await app.button('Example plan').click();
  await app.field('Phase 2: amount').fill('4,500');
  await app.button('Add a phase').click();
  await app.field('Phase 4: how often').selectOption('Once');
  await app.field('Phase 4: at year').fill('soon');
  await app.page.getByText('Phase 4: Enter the years from now').waitFor();
  await app.field('Phase 4: at year').fill('2.5');
  const plan = new MultiAssetPortfolioSimulation({
    initialValue: 1e5,
    years: 55,
    stepsPerYear: 12,
    cashFlows: [
      { amount: 1500, perYear: 12, to: 25 },
      { amount: -4500, perYear: 12, from: 25 },
      { amount: 2000, perYear: 12, from: 30, indexed: false },
      { amount: 1000, at: 2.5 },
    ],
    annualInflation: 0.02,
    annualFee: 0.003,
    inTodaysMoney: true,
  });
  const expectShown = async (params) => {
    const { ruined, yearsLasted } = (await plan.run(N, { seed: SEED, params })).outputs;
    await expect
      .poll(() => app.figure('Chance of ruin'), PATIENCE)
      .toBe(`${(100 * ruined.mean).toFixed(2)}%`);
    expect(await app.figure('The money lasts')).toBe(`${yearsLasted.percentiles[5].toFixed(1)} years`);
    const bands = await plan.percentileBands(N, { seed: SEED, intervals: 60, params });
    expectClose((await app.numbers('Wealth over time'))[11][4], bands.percentiles[50][12], 1e-9);
  };
  await expectShown({
    correlation: [
      [1, 0.1],
      [0.1, 1],
    ],
  });

  await app.field('Returns').selectOption('Loaded history');
  const { closes } = parsePriceHistory(PRICE_FILE);
  const returns = [37, 58, 79].map((day) => [closes[day] / closes[day - 21] - 1, Math.expm1(0.03 / 12)]);
  await expectShown({ returnHistory: { returns, perYear: 12 } });
  await app.page.getByText('The history has 0.25 years and the plan 55').waitFor();
  expect(app.errors).toEqual([]);
});

test('a report has the options, their Greeks and surfaces, and a chart saves as PNG', async (context) => {
  const app = await withPrices(context, 'Market', { american: 'off', reportGreeks: 'european-put' });
  const { delta } = await new BlackScholesSimulation({
    ...TERMS,
    optionType: 'put',
    nSteps: 1,
  }).calculateGreeks(N, {
    seed: SEED,
  });
  const report = await app.page.context().newPage();
  for (const [view, subject] of [
    ['Market', 'forecast'],
    ['What if', 'options'],
  ]) {
    await app.show(view);
    const { name, bytes } = await app.save('Export report');
    expect(name).toBe(`ulam-acme-csv-${subject}-report.html`);
    await report.setContent(String(bytes));
    expect(await report.locator('h1').textContent()).toBe(`acme.csv: ${subject}`);
    const text = await report.locator('body').textContent();
    for (const words of ['Greeks are those of the European put', 'European call price', 'European put price'])
      expect(text).toContain(words);
    expect(await report.getByRole('img', { name: 'Adjusted close' }).count()).toBe(1);
    expect(text).not.toContain('Wealth');
    const cell = await report.getByRole('row', { name: 'Delta' }).getByRole('cell').first().textContent();
    expect(Math.abs(Number(cell.replace('−', '-')) - delta.value)).toBeLessThan(delta.stdError / 10);
  }

  const { name, bytes } = await app.save('Save PNG: acme.csv: option value in this scenario');
  expect(name).toBe('ulam-acme-csv-option-value-in-this-scenario.png');
  await report.setContent('<canvas></canvas>');
  await report.locator('canvas').evaluate(
    async (canvas, data) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(data)]));
      Object.assign(canvas, { width: image.width, height: image.height })
        .getContext('2d')
        .drawImage(image, 0, 0);
    },
    [...bytes],
  );
  expect(await coloursIn(report.locator('canvas'))).toBeGreaterThan(200);
  expect(app.errors).toEqual([]);
});
