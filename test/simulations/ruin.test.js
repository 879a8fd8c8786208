import fc from 'fast-check';
import { MultiAssetPortfolioSimulation, PortfolioRiskSimulation, PortfolioSimulation } from 'ulam';
import { expect, test } from 'vitest';

const SPENT = { initialValue: 1e6, annualContribution: -40_000, years: 25 };

/** Whether each model is ruined, compiled or tuned and then plain. */
async function verdicts({ annualReturn = 0, ...savings }) {
  const asset = { annualReturn, volatility: 0 };
  const models = [
    new PortfolioSimulation({ ...savings, ...asset }),
    new PortfolioRiskSimulation({ ...savings, ...asset }),
    new MultiAssetPortfolioSimulation({
      ...savings,
      assets: [0.1, 0.2, 0.7].map((weight) => ({ weight, ...asset })),
    }),
  ];
  const found = [];
  for (const model of models)
    for (const compile of [true, false]) {
      const { mean, outputs } = await model.run(1, { seed: 1, compile });
      found.push(outputs.ruined ? outputs.ruined.mean === 1 : mean === 0);
    }
  return found;
}

test.for([1, 3, 12, 26, 52, 252, 365, 8760])(
  'an account spent to the last cent in %d steps a year is ruined, and one with a cent more is not',
  async (stepsPerYear) => {
    expect(await verdicts({ ...SPENT, stepsPerYear })).toEqual(Array(6).fill(true));
    expect(await verdicts({ ...SPENT, stepsPerYear, initialValue: 1e6 + 0.01 })).toEqual(
      Array(6).fill(false),
    );
  },
);

test('so is an annuity at its exact price, at any scale', async () => {
  const whole = (min, max) => fc.integer({ min, max });
  await fc.assert(
    fc.asyncProperty(
      whole(1, 365),
      whole(1, 50),
      whole(-5, 12),
      whole(-9, 12),
      async (stepsPerYear, years, percent, power) => {
        const [annualReturn, payment] = [percent / 100, 3 * 10 ** power];
        const factor =
          percent === 0
            ? years * stepsPerYear
            : -Math.expm1(-annualReturn * years) / Math.expm1(annualReturn / stepsPerYear);
        const terms = { stepsPerYear, years, annualReturn, annualContribution: -payment * stepsPerYear };
        expect(await verdicts({ ...terms, initialValue: payment * factor })).toEqual(Array(6).fill(true));
        expect(await verdicts({ ...terms, initialValue: payment * factor * (1 + 1e-8) })).toEqual(
          Array(6).fill(false),
        );
      },
    ),
    { numRuns: 30 },
  );
});

test.for([12, 49])('a certain return of -100%% in one of %d steps a year is ruin', async (stepsPerYear) => {
  const params = {
    useGbm: false,
    volatility: 0,
    annualReturn: -stepsPerYear,
    stepsPerYear,
    years: 1 / stepsPerYear,
  };
  expect((await new PortfolioSimulation(params).run(1, { seed: 1 })).mean).toBe(0);
});
