// `ulam fit`.
import { Command } from 'commander';
import { type FittedFamily, fit } from '../distributions/fit/fit.js';
import type { ColumnOptions } from '../market/column/parse-column.js';
import { printable } from '../support/text.js';
import { decimalMarkOption, describeColumn, readColumn, splitReference, summaryOf } from './column-file.js';

interface Flags extends ColumnOptions {
  families?: FittedFamily[];
  json?: boolean;
}

const HELP = `
The best fit comes first. Paste it into a model, or give it to an input's flag.

Examples:
  ulam fit delays.csv
  ulam fit history.csv stocks --families normal,studentT
  ulam fit history.csv#stocks --json`;

async function printFits(path: string, heading: string | undefined, flags: Flags): Promise<void> {
  const [file, named] = heading === undefined ? splitReference(path) : [path, heading];
  const column = await readColumn(file, named, flags);
  const fits = fit(column.values, { families: flags.families });
  const json = {
    fits: fits.map((each) => ({ ...each, text: String(each.distribution) })),
    skipped: fits.skipped,
    table: summaryOf(column),
    metadata: { warnings: [...column.warnings, ...fits.warnings] },
  };
  // A family that was asked for must not go missing without a word.
  const missing = flags.families ? Object.entries(fits.skipped) : [];
  const heads = [
    `Fits to ${describeColumn(column)}, the best first`,
    ...column.warnings.map((warning) => `  Warning: ${warning}`),
    ...missing.map(([family, reason]) => `  Not fitted: ${family}. ${reason}`),
  ];
  console.log(
    flags.json ? JSON.stringify(json, null, 2) : [...heads.map(printable), '', String(fits)].join('\n'),
  );
}

export function fitCommand(): Command {
  return new Command('fit')
    .description('Find the distribution that best fits a column of a table.')
    .argument('<file.csv>')
    .argument('[column]', 'a heading, or a position from 1 (default: the only column of numbers)')
    .option('--families <list>', 'try only these, as in lognormal,gamma', (text) =>
      text.trim().split(/\s*,\s*/),
    )
    .addOption(decimalMarkOption())
    .option('--json', 'print the result as JSON')
    .addHelpText('after', HELP)
    .action(printFits);
}
