// Finds the simulation that the command line names.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineSimulation } from '../core/define.js';
import type { MonteCarloSimulation } from '../core/simulation.js';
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
import { describe, suggestion } from '../support/check.js';
import { messageOf } from '../support/errors.js';

export type AnySimulation = MonteCarloSimulation<Record<string, unknown>>;

/** The models of one kind. */
export interface Catalogue {
  builtIns: Record<string, { create: () => unknown; summary: string }>;
  /** For an export of that kind, a function that gives the simulation. */
  recognise(exported: unknown): (() => unknown) | undefined;
  noun: string;
  maker: string;
}

export const BUILT_INS: Catalogue['builtIns'] = {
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

export function isMultilevel(exported: unknown): boolean {
  return typeof (exported as { renew?: unknown })?.renew === 'function' && 'sample' in (exported as object);
}

/** By shape, since the file may import another copy of the library than this command's. */
function toSimulation(exported: unknown): (() => unknown) | undefined {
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

async function importModel(file: string, { recognise, noun, maker }: Catalogue): Promise<unknown> {
  const exports: Record<string, unknown> = await import(pathToFileURL(resolve(file)).href).catch(
    (error: unknown) => {
      throw new Error(`Could not load ${file}: ${messageOf(error)}`);
    },
  );
  const named = Object.entries({ ...exports, ...(exports.default as object) }).filter(([, value]) =>
    recognise(value),
  );
  const create = recognise(exports.default) ?? (named.length === 1 ? recognise(named[0][1]) : undefined);
  if (create) return create();
  const found =
    named.length > 1 ? `several ${noun}s (${named.map(([name]) => name).join(', ')})` : `no ${noun}`;
  throw new Error(`${file} exports ${found}. Write: export default ${maker}({ … }).`);
}

export async function findModel(name: string, catalogue: Catalogue): Promise<unknown> {
  const { builtIns } = catalogue;
  if (Object.hasOwn(builtIns, name)) return builtIns[name].create();
  if (existsSync(name)) return importModel(name, catalogue);
  if (/[./\\]/.test(name)) throw new Error(`There is no file ${describe(name)}.`);
  const names = Object.keys(builtIns);
  throw new Error(
    `Unknown model ${describe(name)}.${suggestion(name, names)} Use ${names.join(', ')}, or a file.`,
  );
}

export function loadModel(name: string): Promise<AnySimulation> {
  const catalogue = {
    builtIns: BUILT_INS,
    recognise: toSimulation,
    noun: 'simulation',
    maker: 'defineSimulation',
  };
  return findModel(name, catalogue) as Promise<AnySimulation>;
}
