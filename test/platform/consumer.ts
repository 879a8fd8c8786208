// Type-checked against the packed package, never run.
import {
  AsianOptionSimulation,
  type ExecutionBackend,
  MonteCarloFramework,
  MonteCarloSimulation,
  PortfolioSimulation,
  type Rng,
  defaultEngine,
  defineSimulation,
  makeBlocks,
  runBlock,
} from 'ulam';
import { compare, sensitivity, solve } from 'ulam/analysis';
import { lognormal, normal } from 'ulam/distributions';
import { fitDensity, legendre } from 'ulam/mlmc';

class Coin extends MonteCarloSimulation<{ p: number }> {
  constructor() {
    super('Coin', { p: 0.5 });
  }
  singleSimulation(rng: Rng, { p }: { p: number }): number {
    return rng.random() < p ? 1 : 0;
  }
}

const shop = defineSimulation({
  params: { price: 5, open: true, tax: { rate: 0.2, floor: 1 } },
  prepare: ({ price, tax }) => ({ net: price * (1 - tax.rate) }),
  sample: (rng, { net, open }) => ({ profit: net * rng.normal(), open, days: [1, 2] }),
});

const backend: ExecutionBackend = {
  name: 'mine',
  async run(job, { range, deliver }) {
    for (const block of makeBlocks(range)) deliver(await runBlock(job, block));
  },
};

export async function main(): Promise<number[]> {
  const sim = new PortfolioSimulation();
  const result = await sim.run(1000, { params: { years: 30 }, percentiles: [2.5], backend });
  // @ts-expect-error: a misspelt parameter
  await sim.run(1, { params: { yeers: 30 } });
  // @ts-expect-error: the types of parameters are inferred
  await shop.run(1, { params: { price: '5' } });
  const { outputs } = await shop.run(1, { params: { open: false, tax: { rate: 0 } } });
  // @ts-expect-error: so are the outputs
  void outputs.loss;
  // @ts-expect-error: there are no statistics to read
  void (await sim.run(1, { computeStats: false })).stats.ciMean;
  const { stats } = await new Coin().run(1, {
    statsEngine: defaultEngine.with({ size: (data) => data.length }),
  });
  const compared = new MonteCarloFramework().registerSimulation(shop).compareResults(['Coin'], 'p2.5');
  const asian = new AsianOptionSimulation({ average: 'geometric' });
  const priced = await asian.run(1e6, { sampling: 'sobol', control: true, tolerance: { relative: 0.01 } });
  // @ts-expect-error: a misspelt mode
  await asian.calculateGreeks(1, { sampling: 'sobel' });
  const estimate = { basis: legendre(2, [0, 1]), mean: [1, 0], variance: [0, 0.01], levels: [] };
  const density = fitDensity({ moments: estimate });
  return [
    priced.outputs.geometric.convergenceTrace()[0].low,
    (await asian.calculateGreeks(1)).gamma.stdError,
    (await sim.percentileBands(1)).percentiles[5][0],
    result.percentiles[2.5],
    result.stats.ciMean.low,
    outputs.profit.mean,
    outputs.days[1].std,
    stats.size,
    compared.Coin,
    legendre(3, [0, 1]).evaluate(0.5)[2],
    density.quantile(0.5) + density.cdf([0.1])[0],
  ];
}

export async function nested(): Promise<number[]> {
  const trip = await defineSimulation({
    sample: (rng) =>
      rng.random() < 0.1
        ? null
        : {
            delay: rng.random() < 0.5 ? null : 1,
            weather: rng.random() < 0.5 ? 'rain' : 'sun',
            cost: rng.random() < 0.5 ? null : { fuel: 1, tolls: [1, null] },
            stops: [{ isLate: true }],
            load: { length: 2, sizes: new Float64Array(2) },
          },
  }).run(10);
  // @ts-expect-error Text has no mean.
  void trip.outputs.weather.mean;
  return [
    trip.outputs.delay.mean,
    trip.outputs.delay.nullCount,
    trip.outputs.weather.share('rain').low,
    trip.outputs.cost.tolls[1].percentile(5),
    trip.outputs.stops[0].isLate.mean,
    trip.outputs.load.length.mean + trip.outputs.load.sizes[0].mean,
    (await defineSimulation({ sample: () => ({ length: 1 }) }).run(10)).outputs.length.mean,
    trip.toJSON().outputs.cost.fuel.mean,
    (await defineSimulation({ sample: () => 'a' }).run(10)).outputs.value.categories[0].share,
    (await defineSimulation({ sample: () => [{ a: 1 }] }).run(10)).outputs.value[0].a.mean,
  ];
}

const stall = defineSimulation({
  params: { price: 5 },
  inputs: { demand: lognormal({ p5: 800, p95: 1200 }), cost: normal(3, 0.5) },
  correlations: [['demand', 'cost', -0.4]],
  sample: (_, { price, demand, cost }) => ({ profit: demand * (price - cost) }),
});

defineSimulation({
  inputs: { cost: normal(), tax: normal() },
  // @ts-expect-error: no such input
  correlations: [['cost', 'taxes', 0.1]],
  // @ts-expect-error: no such input
  sample: (_, { costs }) => Number(costs),
});

export async function uncertain(): Promise<number[]> {
  const result = await stall.run(99, { params: { cost: 3, demand: normal(900, 9) } });
  // @ts-expect-error: an input is a number or a distribution
  await stall.run(99, { params: { cost: 'high' } });
  // @ts-expect-error: no such parameter
  await solve(stall, 99, { for: 'prize', between: [0, 9], target: 0 });
  const { differences, results } = await compare(stall, 99, {
    scenarios: { now: {}, dear: { price: 6, cost: 3 } },
  });
  new MonteCarloFramework().registerSimulation(stall);
  return [
    result.where(({ profit, cost }) => profit < cost).inputs.demand.mean,
    differences.dear.low + results.now.outputs.profit.mean,
    (await sensitivity(stall, 99)).inputs.cost.swing.value,
  ];
}
