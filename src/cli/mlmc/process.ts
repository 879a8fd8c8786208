// `ulam mlmc process`.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { readStore } from '../../hpc/store/read-store.js';
import { analyseStore } from '../../mlmc/result.js';
import { describe } from '../../support/check.js';
import { type AnalysisFlags, checkAnalysisFlags, printAnalysis, withAnalysisFlags } from './analysis.js';

export const storeIn = (folder: string): string => join(folder, 'mlmc.hdf5');

/** The Python toolkit gives its stores other names. */
export function findStore(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  if (existsSync(storeIn(path))) return storeIn(path);
  const names = readdirSync(path).filter((name) => /\.(hdf5|h5)$/i.test(name));
  if (names.length === 1) return join(path, names[0]);
  const found = names.length > 1 ? `several stores (${names.join(', ')}). Name one` : 'no store';
  throw new Error(`${describe(path)} holds ${found}.`);
}

export function processCommand(): Command {
  const command = new Command('process')
    .description(
      "Print the estimate from a store: ulam's, even while it is written, or the Python toolkit's.",
    )
    .argument('<dir or file>');
  return withAnalysisFlags(command).action(async (path: string, flags: AnalysisFlags) => {
    const source = await readStore(findStore(path));
    try {
      await checkAnalysisFlags(flags);
      await printAnalysis(analyseStore(source), flags);
    } finally {
      source.close();
    }
  });
}
