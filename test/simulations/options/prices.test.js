import fc from 'fast-check';
import { blackScholesGreeks, blackScholesPrice, impliedVolatility } from 'ulam';
import { describe, expect, test } from 'vitest';
import { expectClose, expectSameBits, expectWithinErrors, reference } from '../../support/numbers.js';
import { MODELS, STREAMED, expectPrice, isHeavyTailed, runToAccuracy, translate } from './products.js';

const cases = reference('options').cases.map(translate);
const extras = reference('option-extras').cases.filter(({ kind }) => kind !== 'american');
const ofKind = (wanted) => cases.filter(({ kind }) => kind === wanted);
const KINDS = Object.keys(MODELS);
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((i) => i / 1000);

/** The default call and put. */
const [CALL, PUT] = ofKind('european').map(({ price }) => price);
const DISCOUNT = Math.exp(-0.05);

const SHORT = {
  european: { nSteps: 5 },
  american: { nSteps: 5, exerciseType: 'american', calibrationPaths: 1000 },
  asian: { fixings: 5 },
  barrier: { nSteps: 5 },
  lookback: { nSteps: 5 },
  heston: { nSteps: 5 },
  merton: {},
};

function run(kind, params, n = 2 ** 15, options = { sampling: 'sobol' }) {
  return new MODELS[kind](SHORT[kind]).run(n, { seed: 1, params, ...options });
}

async function expectWorth(kind, params, price) {
  const { mean, stdError } = await run(kind, params);
  expect(stdError).toBeLessThanOrEqual(0.002 * price);
  expectWithinErrors(mean, price, stdError);
}

async function expectCertain(kind, params, price) {
  for (const sample of (await run(kind, params, 8, {})).results) expectClose(sample, price, 1e-12, 1e-12);
}

describe('reference prices', () => {
  test('all are here', () => expect(cases).toHaveLength(73));

  test.for(cases.filter((each) => !isHeavyTailed(each)))('$kind at $price', async (each) => {
    expectPrice(await runToAccuracy(each), each);
  });

  // A tolerance would favour runs that have not met the tail yet.
  test.for(cases.filter(isHeavyTailed))('$kind at $price, with a heavy tail', async (each) => {
    expectPrice(await new MODELS[each.kind](each.params).run(3e8, STREAMED), each);
  });

  test.for(extras)('$kind, $name', async (each) => {
    expectPrice(await runToAccuracy(each), each);
  });

  test.for(KINDS)('%s, by plain sampling', async (kind) => {
    const [each] = ofKind(kind);
    expectPrice(await runToAccuracy(each, 'random'), each);
  });

  test.for(['barrier', 'lookback'])('a continuous %s is the same with 1 step or 100', async (kind) => {
    const [each] = ofKind(kind);
    for (const nSteps of [1, 100])
      expectPrice(await runToAccuracy({ kind, params: { ...each.params, nSteps } }), each);
  });

  test('the geometric control sharpens an arithmetic Asian', async () => {
    const [{ params, price }] = ofKind('asian');
    const { mean, stdError } = await run('asian', params, 1e5, { control: 'geometric' });
    expect(stdError).toBeLessThan(0.001);
    expectWithinErrors(mean, price, stdError);
  });
});

describe.for(['random', 'sobol'])('under %s sampling, the kernel has the plain bits', (sampling) => {
  test.for([
    ...KINDS.map((kind) => [kind, { optionType: 'put' }]),
    ['american', { dividendYield: 0.1 }],
    ['asian', { average: 'geometric', fixings: 70 }],
    ['barrier', { monitoring: 'discrete', barrierType: 'up-and-in', barrier: 110 }],
    ['lookback', { monitoring: 'discrete', strikeType: 'fixed' }],
    ['heston', { xi: 1, kappa: 0.5 }],
    ['merton', { jumpIntensity: 50 }],
  ])('%s with %j', async ([kind, params]) => {
    const compiled = await run(kind, params, 1001, { sampling, compile: true });
    const plain = await run(kind, params, 1001, { sampling, compile: false });
    expect(compiled.metadata.kernel).toBe('wasm');
    expect(plain.metadata.kernel).not.toBe('wasm');
    expect(plain.std).toBeGreaterThan(0);
    plain.columns.forEach(({ results }, i) => expectSameBits(compiled.columns[i].results, results));
  });
});

describe('exact answers', () => {
  const exactMean = (kind, params) => {
    const simulation = new MODELS[kind](params);
    return simulation.exactMean(simulation.defaults);
  };

  test.for(ofKind('european'))('the formulas give $price and its Greeks', ({ params, price, greeks }) => {
    expectClose(blackScholesPrice(params), price, 1e-12);
    const exact = blackScholesGreeks(params);
    for (const [name, value] of Object.entries({ price, ...greeks })) expectClose(exact[name], value, 1e-12);
  });

  test.for(['european', 'barrier', 'merton'].flatMap(ofKind))('$kind at $price', (each) => {
    expectClose(exactMean(each.kind, each.params), each.price, 0, each.tolerance);
  });

  test.for(ofKind('asian').filter(({ params }) => params.average === 'geometric'))(
    'a geometric Asian at $price',
    ({ params, price }) => {
      const exact = expect.closeTo(price, 10);
      expect(exactMean('asian', params)).toEqual({ payoff: exact, geometric: exact });
      expect(exactMean('asian', { ...params, average: 'arithmetic' })).toEqual({ geometric: exact });
    },
  );

  test('none is claimed without a formula', () => {
    expect(exactMean('american', { exerciseType: 'american' })).toBeUndefined();
    expect(exactMean('barrier', { monitoring: 'discrete' })).toBeUndefined();
    expect(exactMean('merton', { jumpIntensity: 1000 })).toBeUndefined();
  });

  test('the formulas hold without any spread', () => {
    expect(blackScholesPrice({ maturity: 0, spot: 110 })).toBe(10);
    expect(blackScholesPrice({ maturity: 0 })).toBe(0);
    expectClose(blackScholesPrice({ strike: 0 }), 100, 1e-14);
    expect(blackScholesGreeks({ maturity: 0 }).gamma).toBe(Infinity);
    expect(blackScholesGreeks({ volatility: 0 })).toEqual({
      price: expect.closeTo(100 - 100 * DISCOUNT, 12),
      delta: 1,
      gamma: 0,
      vega: 0,
      theta: expect.closeTo((-5 * DISCOUNT) / 365, 12),
      rho: expect.closeTo(DISCOUNT, 12),
    });
  });

  test('the formulas refuse what they cannot price', () => {
    expect(() => blackScholesPrice({ exerciseType: 'american' })).toThrow(/exerciseType/);
    expect(() => blackScholesGreeks({ volatility: -1 })).toThrow(/volatility/);
    expect(() => blackScholesPrice({ sigma: 0.2 })).toThrow(/sigma/);
  });
});

describe('implied volatility', () => {
  test.for(ofKind('european'))('of $price', ({ params: { volatility, ...terms }, price }) => {
    expectClose(impliedVolatility(price, terms), volatility, 1e-11);
  });

  test('undoes the price, as far as its digits allow', () => {
    const options = fc.record({
      strike: between(20, 400),
      maturity: between(0.001, 10),
      rate: between(-0.05, 0.2),
      dividendYield: between(0, 0.1),
      volatility: between(0.01, 3),
      optionType: fc.constantFrom('call', 'put'),
    });
    const roundTrip = ({ volatility, ...terms }) => {
      const { price, vega } = blackScholesGreeks({ ...terms, volatility });
      const implied = impliedVolatility(price, terms);
      expectClose(blackScholesPrice({ ...terms, volatility: implied }), price, 1e-10, 1e-12);
      if (vega > 1e-6) expectClose(implied, volatility, 1e-7);
    };
    fc.assert(fc.property(options, roundTrip), { numRuns: 500 });
  });

  test('is 0 at the least price', () => {
    expect(impliedVolatility(0, { strike: 150 })).toBe(0);
  });

  test.for([
    [4, {}, /price must be at least 4\.877/],
    [100.01, {}, /no volatility gives it/],
    [-1, { strike: 150 }, /no volatility gives it/],
    [NaN, {}, /price/],
    ['10', {}, /price/],
    [10, { maturity: 0 }, /maturity/],
    [10, { exerciseType: 'american' }, /exerciseType/],
  ])('refuses %j with %j', ([price, params, message]) => {
    expect(() => impliedVolatility(price, params)).toThrow(message);
  });
});

describe('degenerate inputs', () => {
  test.for(KINDS)('at maturity 0, %s pays what exercise does', async (kind) => {
    const terms = { maturity: 0, ...(kind === 'lookback' && { strikeType: 'fixed' }) };
    await expectCertain(kind, { ...terms, spot: 110 }, 10);
    await expectCertain(kind, { ...terms, spot: 110, optionType: 'put' }, 0);
    await expectCertain(kind, { ...terms, spot: 90, optionType: 'put' }, 10);
  });

  const forwardCall = 100 - 100 * DISCOUNT;
  test.for([
    ['european', { volatility: 0 }, forwardCall],
    ['asian', { volatility: 0, fixings: 2 }, DISCOUNT * (50 * (Math.exp(0.025) + Math.exp(0.05)) - 100)],
    ['barrier', { volatility: 0 }, forwardCall],
    ['barrier', { volatility: 0, barrierType: 'up-and-out', barrier: 103 }, 0],
    ['barrier', { volatility: 0, barrierType: 'up-and-in', barrier: 103 }, forwardCall],
    ['lookback', { volatility: 0 }, forwardCall],
    ['lookback', { volatility: 0, optionType: 'put' }, 0],
    ['heston', { v0: 0, theta: 0 }, forwardCall],
    ['heston', { v0: 0, kappa: 0 }, forwardCall],
    ['merton', { volatility: 0, jumpIntensity: 0 }, forwardCall],
  ])('%s with %j is certain', ([kind, params, price]) => expectCertain(kind, params, price));

  test.for(['european', 'american', 'heston', 'merton'])(
    'with strike 0, %s is a share or nothing',
    async (kind) => {
      await expectWorth(kind, { strike: 0, dividendYield: -0.05 }, 100 / DISCOUNT);
      await expectCertain(kind, { strike: 0, optionType: 'put' }, 0);
    },
  );

  test.for([
    ['down', 100],
    ['down', 120],
    ['up', 100],
    ['up', 80],
  ])('a %s barrier at %d has been touched', async ([way, barrier]) => {
    for (const monitoring of ['continuous', 'discrete']) {
      await expectCertain('barrier', { barrier, monitoring, barrierType: `${way}-and-out` }, 0);
      await expectWorth('barrier', { barrier, monitoring, barrierType: `${way}-and-in` }, CALL);
    }
    const knockedIn = new MODELS.barrier({ barrier, barrierType: `${way}-and-in` });
    expectClose(knockedIn.exactMean(knockedIn.defaults), CALL, 1e-12);
  });

  test.for([
    ['heston', { xi: 0 }],
    ['heston', { xi: 0, kappa: 0, theta: 1, rho: 1 }],
    ['heston', { xi: 1e-7, nSteps: 32 }],
    ['merton', { jumpIntensity: 0 }],
    ['merton', { jumpMean: 0, jumpVolatility: 0 }],
    ['asian', { fixings: 1 }],
    ['barrier', { barrier: 1e-9 }],
    ['lookback', { strikeType: 'fixed', monitoring: 'discrete', nSteps: 1 }],
  ])('%s with %j is Black-Scholes', async ([kind, params]) => {
    await expectWorth(kind, params, CALL);
    await expectWorth(kind, { ...params, optionType: 'put' }, PUT);
  });
});

describe('bad parameters', () => {
  test.for(KINDS)('%s checks the terms', async (kind) => {
    const bad = {
      spot: 0,
      strike: -1,
      maturity: -1,
      rate: NaN,
      dividendYield: '0',
      optionType: 'Call',
      S0: 1,
    };
    for (const [name, value] of Object.entries(bad))
      await expect(run(kind, { [name]: value })).rejects.toThrow(name);
  });

  test.for([
    ['european', 'exerciseType', 'bermudan'],
    ['american', 'calibrationPaths', 0],
    ['american', 'nSteps', 100_001],
    ['asian', 'fixings', 1.5],
    ['asian', 'average', 'harmonic'],
    ['asian', 'volatility', -0.1],
    ['barrier', 'barrier', 0],
    ['barrier', 'barrierType', 'out'],
    ['barrier', 'monitoring', 'daily'],
    ['lookback', 'strikeType', 'average'],
    ['lookback', 'nSteps', 0],
    ...['v0', 'kappa', 'theta', 'xi'].map((name) => ['heston', name, -0.1]),
    ['heston', 'rho', 1.01],
    ['heston', 'volatility', 0.2],
    ['merton', 'jumpIntensity', -1],
    ['merton', 'jumpMean', Infinity],
    ['merton', 'jumpVolatility', -1],
  ])('%s refuses %s of %j', async ([kind, name, value]) => {
    await expect(run(kind, { [name]: value })).rejects.toThrow(name);
  });

  test('Heston says when its steps are too long for a finite mean', async () => {
    const params = { rho: 1, xi: 5, v0: 4, kappa: 5, maturity: 10, nSteps: 1, theta: 4 };
    await expect(run('heston', params)).rejects.toThrow(/Raise nSteps/);
  });
});
