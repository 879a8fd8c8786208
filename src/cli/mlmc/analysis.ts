// What the multilevel commands print and draw.
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { legendre } from '../../mlmc/bases/families.js';
import type { Density } from '../../mlmc/density/density.js';
import { fitDensity } from '../../mlmc/density/fit-density.js';
import { plotBootstrap } from '../../mlmc/plots/plot-bootstrap.js';
import { plotDensity } from '../../mlmc/plots/plot-density.js';
import { plotLevels } from '../../mlmc/plots/plot-levels.js';
import type { Quantity } from '../../mlmc/quantities/quantity.js';
import type { MultilevelResult } from '../../mlmc/result.js';
import { checkNumber } from '../../support/check.js';
import { formatNumber, formatTable, printable } from '../../support/text.js';
import { checkWritable, replaceFile } from '../files.js';
import { parseNumber } from '../flags.js';
import { reportOption, saveReport } from '../report-file.js';

export interface AnalysisFlags {
  json?: boolean;
  component: number;
  density?: boolean | number;
  log?: boolean;
  plots?: string;
  report?: string;
}

const DEFAULT_MOMENTS = 7;
const ATOM_SHARE = 0.01;
const PERCENTS = [1, 5, 25, 50, 75, 95, 99];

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

function fit(quantity: Quantity, { density, log = false }: AnalysisFlags): Density {
  const size = typeof density === 'number' ? density : DEFAULT_MOMENTS;
  return fitDensity({ moments: quantity.moments(legendre(size, quantity.domain(), { log })) });
}

/** Ties are usual at an end of the range, as with a payoff of 0. */
function atomWarnings(quantity: Quantity, ends: readonly number[]): string[] {
  return ends.flatMap((end) => {
    const { mean, levels } = quantity.map((x) => x === end).estimate();
    if (!(mean > ATOM_SHARE && levels[0].mean * levels[0].n > 2)) return [];
    const share = `${formatNumber(100 * mean, 2)}% of the outcomes are exactly ${formatNumber(end)}`;
    return [`${share}. A density cannot show that, so its percentiles are rough.`];
  });
}

function summarise(
  density: Density,
  quantity: Quantity,
): { json: { warnings: string[]; percentiles?: object }; lines: string[] } {
  const { converged, reason, mass, basis } = density;
  const warnings = atomWarnings(quantity, basis.domain);
  const facts = { converged, reason, warnings, mass, moments: basis.size, domain: basis.domain };
  if (!converged) return { json: facts, lines: [`  Warning: no density was found. ${reason}`] };
  const values = PERCENTS.map((percent) => density.quantile(percent / 100));
  const [low, high] = basis.domain.map((end) => formatNumber(end, 4));
  return {
    json: { ...facts, percentiles: Object.fromEntries(PERCENTS.map((percent, i) => [percent, values[i]])) },
    lines: [
      `  Density from ${basis.size} moments on [${low}, ${high}], which has a probability of ${formatNumber(mass, 4)}:`,
      ...formatTable([PERCENTS.map((percent) => `p${percent}`), values.map((x) => formatNumber(x, 4))], true),
      ...warnings.map((warning) => `  Warning: ${warning}`),
    ],
  };
}

async function savePlots(folder: string, quantity: Quantity, density: Density | undefined): Promise<string> {
  const label = quantity.unit ? `${quantity.name} (${quantity.unit})` : quantity.name;
  const plots = {
    'levels.svg': plotLevels(quantity.estimate()),
    'bootstrap.svg': plotBootstrap(quantity.bootstrap()),
    ...(density?.converged && { 'density.svg': plotDensity(density, { label }) }),
  };
  for (const [name, svg] of Object.entries(plots))
    await replaceFile(join(folder, name), (path) => writeFile(path, svg));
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
  const column = (field: 'mean' | 'variance' | 'stdError' | 'bias' | 'rmse'): [string, number[]] => [
    field,
    components.map((each) => each[field]),
  ];
  const say = (...lines: string[]): void => void (flags.json || console.log(lines.join('\n')));
  say(String(result));
  const density = flags.density === undefined ? undefined : fit(componentOf(result, flags.component), flags);
  const fitted = density && summarise(density, componentOf(result, flags.component));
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
      (['mean', 'variance', 'stdError', 'bias', 'rmse'] as const).map(column),
    );
    console.log(JSON.stringify({ ...result.toJSON(), ...columns, density: fitted?.json }, null, 2));
  }
  if (result.converged === false || density?.converged === false) process.exitCode = 1;
}
