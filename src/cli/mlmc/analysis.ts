// What the multilevel commands print and draw.
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { Density } from '../../mlmc/density/density.js';
import { plotBootstrap } from '../../mlmc/plots/plot-bootstrap.js';
import { plotDensity } from '../../mlmc/plots/plot-density.js';
import { plotLevels } from '../../mlmc/plots/plot-levels.js';
import type { Quantity } from '../../mlmc/quantities/quantity.js';
import type { MultilevelResult } from '../../mlmc/result.js';
import { checkNumber } from '../../support/check.js';
import { printable } from '../../support/text.js';
import { checkWritable, replaceFile } from '../files.js';
import { parseNumber } from '../flags.js';
import { reportOption, saveReport } from '../report-file.js';
import { fitQuantity } from './density.js';

export interface AnalysisFlags {
  json?: boolean;
  component: number;
  density?: boolean | number;
  log?: boolean;
  plots?: string;
  report?: string;
}

const DEFAULT_MOMENTS = 7;
/** In JSON these are lists, with a number for each component. */
const LISTED_FIELDS = ['mean', 'variance', 'stdError', 'bias', 'rmse'] as const;

export function withAnalysisFlags(command: Command): Command {
  return command
    .option('--density [moments]', `fit a density (default: ${DEFAULT_MOMENTS} moments)`, parseNumber)
    .option('--log', 'take the moments of the logarithm')
    .option('--plots <folder>', 'save SVG plots there')
    .addOption(reportOption())
    .option('--component <index>', 'which number of the result to fit and plot', parseNumber, 0)
    .option('--json', 'print the result as JSON');
}

/** So that a slip does not show only after a long run. */
export async function checkAnalysisFlags(flags: AnalysisFlags): Promise<void> {
  const { density, log, component, plots, report } = flags;
  if (typeof density === 'number') checkNumber('--density', density, { integer: true, min: 2, max: 100 });
  if (log && density === undefined) throw new Error('--log needs --density.');
  checkNumber('--component', component, { integer: true, min: 0 });
  if (plots !== undefined) await mkdir(plots, { recursive: true });
  if (report === undefined) return;
  // Its folder is often the run's own, which does not exist yet.
  await mkdir(dirname(report), { recursive: true });
  await checkWritable(report);
}

async function savePlots(folder: string, quantity: Quantity, density: Density | undefined): Promise<string> {
  const label = quantity.unit ? `${quantity.name} (${quantity.unit})` : quantity.name;
  const plots = {
    'levels.svg': plotLevels(quantity.estimate()),
    'bootstrap.svg': plotBootstrap(quantity.bootstrap()),
    ...(density?.converged && { 'density.svg': plotDensity(density, { label }) }),
  };
  for (const [name, svg] of Object.entries(plots)) await replaceFile(join(folder, name), svg);
  return printable(`  Saved ${Object.keys(plots).join(', ')} in ${folder}`);
}

function componentOf(result: MultilevelResult<object>, index: number): Quantity {
  const all = result.quantity();
  checkNumber('--component', index, { max: all.size - 1 });
  const unit = result.quantities.length === 1 ? all.unit : '';
  return all.reduce((values) => values[index], { name: result.components[index].name, unit });
}

/** The store must still be open. The exit status is 1 if a goal was missed, or a fit failed. */
export async function printAnalysis(result: MultilevelResult<object>, flags: AnalysisFlags): Promise<void> {
  const { components } = result;
  const say = (...lines: string[]): void => void (flags.json || console.log(lines.join('\n')));
  say(String(result));
  const moments = flags.density === true ? DEFAULT_MOMENTS : flags.density;
  const fitted = moments
    ? fitQuantity(componentOf(result, flags.component), moments, flags.log ?? false)
    : undefined;
  const density = fitted?.density;
  if (fitted) say('', ...fitted.lines);
  if (flags.plots !== undefined)
    say('', await savePlots(flags.plots, componentOf(result, flags.component), density));
  if (flags.report !== undefined) {
    const of =
      density && components.length > 1 ? [`The density is that of ${components[flags.component].name}.`] : [];
    const notes = [...of, ...(fitted?.json.warnings ?? []).map((warning) => `Warning: ${warning}`)];
    await saveReport(flags.report, result, { density, notes });
    say('', `  Saved ${printable(flags.report)}`);
  }
  if (flags.json) {
    const columns = Object.fromEntries(
      LISTED_FIELDS.map((field) => [field, components.map((each) => each[field])]),
    );
    console.log(JSON.stringify({ ...result.toJSON(), ...columns, density: fitted?.json }, null, 2));
  }
  if (result.converged === false || density?.converged === false) process.exitCode = 1;
}
