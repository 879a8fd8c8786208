// Finds the simulation that the command line names.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineSimulation } from '../core/define.js';
import type { MonteCarloSimulation } from '../core/simulation.js';
import { BlackScholesSimulation } from '../simulations/black-scholes.js';
import { BlackScholesPathSimulation } from '../simulations/paths.js';
import { PiEstimationSimulation } from '../simulations/pi.js';
import { PortfolioSimulation } from '../simulations/portfolio.js';
import { describe, suggestion } from '../support/check.js';
import { messageOf } from '../support/errors.js';

export type AnySimulation = MonteCarloSimulation<Record<string, unknown>>;

export const BUILT_INS: Record<string, { create: () => unknown; summary: string }> = {
  portfolio: { create: () => new PortfolioSimulation(), summary: 'final wealth of an investment' },
  pi: { create: () => new PiEstimationSimulation(), summary: 'π from random points' },
  'black-scholes': { create: () => new BlackScholesSimulation(), summary: "an option's price" },
  'black-scholes-path': { create: () => new BlackScholesPathSimulation(), summary: "a stock's final price" },
};

/** By shape, since the file may import another copy of the library than this command's. */
function toSimulation(exported: unknown): (() => unknown) | undefined {
  const value = exported as { run?: unknown; sample?: unknown; prototype?: { singleSimulation?: unknown } };
  if (typeof value?.run === 'function' && 'singleSimulation' in value) return () => value;
  if (typeof value?.sample === 'function') return () => defineSimulation(value as never);
  if (typeof value?.prototype?.singleSimulation === 'function')
    return () => new (value as new () => unknown)();
  return undefined;
}

async function importModel(file: string): Promise<unknown> {
  const exports: Record<string, unknown> = await import(pathToFileURL(resolve(file)).href).catch(
    (error: unknown) => {
      throw new Error(`Could not load ${file}: ${messageOf(error)}`);
    },
  );
  const named = Object.entries({ ...exports, ...(exports.default as object) }).filter(([, value]) =>
    toSimulation(value),
  );
  const create =
    toSimulation(exports.default) ?? (named.length === 1 ? toSimulation(named[0][1]) : undefined);
  if (create) return create();
  const found =
    named.length > 1 ? `several simulations (${named.map(([name]) => name).join(', ')})` : 'no simulation';
  throw new Error(`${file} exports ${found}. Write: export default defineSimulation({ … }).`);
}

export async function loadModel(name: string): Promise<AnySimulation> {
  if (Object.hasOwn(BUILT_INS, name)) return BUILT_INS[name].create() as AnySimulation;
  if (existsSync(name)) return (await importModel(name)) as AnySimulation;
  if (/[./\\]/.test(name)) throw new Error(`There is no file ${describe(name)}.`);
  const names = Object.keys(BUILT_INS);
  throw new Error(
    `Unknown model ${describe(name)}.${suggestion(name, names)} Use ${names.join(', ')}, or a file.`,
  );
}
