// The models of `ulam run`.
import { defineSimulation } from '../core/model/define.js';
import type { MonteCarloSimulation } from '../core/model/simulation.js';
import { AsianOptionSimulation } from '../simulations/options/asian.js';
import { BarrierOptionSimulation } from '../simulations/options/barrier.js';
import { BlackScholesSimulation } from '../simulations/options/black-scholes.js';
import { HestonSimulation } from '../simulations/options/heston.js';
import { LookbackOptionSimulation } from '../simulations/options/lookback.js';
import { MertonSimulation } from '../simulations/options/merton.js';
import { BlackScholesPathSimulation } from '../simulations/paths.js';
import { PiEstimationSimulation } from '../simulations/pi.js';
import { MultiAssetPortfolioSimulation } from '../simulations/portfolios/multi-asset.js';
import { PortfolioRiskSimulation, PortfolioSimulation } from '../simulations/portfolios/portfolio.js';
import { type Catalogue, isMultilevel } from './catalogue.js';

export type AnySimulation = MonteCarloSimulation<Record<string, unknown>>;

const BUILT_INS: Catalogue['builtIns'] = {
  portfolio: { create: () => new PortfolioSimulation(), summary: 'final wealth of an investment' },
  'portfolio-risk': {
    create: () => new PortfolioRiskSimulation(),
    summary: 'the same, with ruin and drawdown',
  },
  'multi-asset': {
    create: () => new MultiAssetPortfolioSimulation(),
    summary: 'correlated assets, with rebalancing',
  },
  pi: { create: () => new PiEstimationSimulation(), summary: 'π from random points' },
  'black-scholes': { create: () => new BlackScholesSimulation(), summary: 'a European or American option' },
  'black-scholes-path': { create: () => new BlackScholesPathSimulation(), summary: "a stock's final price" },
  asian: { create: () => new AsianOptionSimulation(), summary: 'an option on the average price' },
  barrier: { create: () => new BarrierOptionSimulation(), summary: 'a knock-out or knock-in option' },
  lookback: {
    create: () => new LookbackOptionSimulation(),
    summary: 'an option on the highest or lowest price',
  },
  heston: { create: () => new HestonSimulation(), summary: 'an option under stochastic volatility' },
  merton: { create: () => new MertonSimulation(), summary: 'an option under jumps' },
};

/** By shape, since the file may import another copy of the library than this command's. */
function recognise(exported: unknown): (() => unknown) | undefined {
  const value = exported as { run?: unknown; sample?: unknown; prototype?: { singleSimulation?: unknown } };
  if (typeof value?.run === 'function' && 'singleSimulation' in value) return () => value;
  if (isMultilevel(value))
    return () => {
      throw new Error('This is a multilevel model. Run it with "ulam mlmc run".');
    };
  if (typeof value?.sample === 'function') return () => defineSimulation(value as never);
  if (typeof value?.prototype?.singleSimulation === 'function')
    return () => new (value as new () => unknown)();
  return undefined;
}

export const MODELS: Catalogue = {
  builtIns: BUILT_INS,
  recognise,
  noun: 'simulation',
  maker: 'defineSimulation',
};
