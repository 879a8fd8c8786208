// A portfolio's `returnHistory`, from a price file or from columns of returns.
import { Option } from 'commander';
import { type ReturnHistory, blockLengthOf } from '../simulations/portfolios/return-history.js';
import { describe } from '../support/check.js';
import { formatNumber } from '../support/text.js';
import type { FileColumn } from './column-file.js';
import { parseNumber, parseNumbers, refuseFlags } from './flags.js';
import type { AnySimulation } from './models.js';
import { isPortfolio } from './plan-flags.js';
import { type PriceFlags, type TakenPrices, priceOptions, readPrices, takePrices } from './prices.js';
import type { Tables } from './tables.js';

export interface ResampleFlags extends PriceFlags {
  resample?: boolean;
  returns?: string[];
  blockLength?: number;
  weights?: number[];
}

type Params = Record<string, unknown>;

/** What flags and files gave, and what to tell of it. */
type Taken = Partial<TakenPrices> & Pick<TakenPrices, 'params'>;

function shapingOptions(): Option[] {
  return [
    new Option(
      '--block-length <count>',
      'returns drawn in a row (default: a year, or a tenth of a short history)',
    ).argParser(parseNumber),
    new Option('--weights <list>', 'for multi-asset, the share in each --returns, as in 0.6,0.4').argParser(
      parseNumbers,
    ),
  ];
}

/** Only portfolios have these, so another model's parameters keep their flags. */
export function resampleOptions(simulation: AnySimulation): Option[] {
  if (!isPortfolio(simulation)) return [];
  return [
    new Option('--resample', 'draw the returns of --prices in blocks, in place of lognormal ones'),
    new Option(
      '--returns <file#column>',
      'draw these returns in blocks, as 0.02 or 2%; repeat it for each asset. It needs --periods-per-year',
    )
      .argParser((text, earlier?: string[]) => [...(earlier ?? []), text])
      .conflicts(['prices', 'resample']),
    ...shapingOptions(),
  ]
    .filter((option) => !(option.attributeName() in simulation.defaults))
    .map((option) => option.helpGroup('Resampling:'));
}

async function fromPrices(flags: ResampleFlags): Promise<[ReturnHistory, Omit<TakenPrices, 'params'>]> {
  if (flags.prices === undefined)
    throw new Error('--resample needs --prices. For a column of returns, give --returns file.csv#column.');
  const { history, estimate, heading, name, json } = await readPrices(flags.prices, flags);
  const closes = history.closes.slice(-1 - estimate.nReturns);
  const warnings = [
    ...estimate.warnings,
    ...(history.adjusted
      ? []
      : ['The closes are not marked as adjusted, so the returns may lack dividends.']),
  ];
  const remarks = warnings.map((warning) => `Warning: ${warning}`);
  return [
    { returns: closes.slice(1).map((close, i) => close / closes[i] - 1), perYear: estimate.periodsPerYear },
    {
      lines: [heading, ...remarks.map((remark) => `  ${remark}`)],
      json: { ...json, warnings, taken: {} },
      report: { history: { ...history, name }, notes: [heading, ...remarks] },
    },
  ];
}

async function fromColumns(
  references: string[],
  flags: ResampleFlags,
  tables: Tables,
): Promise<ReturnHistory> {
  const { periodsPerYear: perYear } = flags;
  refuseFlags(priceOptions(), { ...flags, periodsPerYear: undefined, decimalMark: undefined }, '--prices');
  if (perYear === undefined)
    throw new Error(
      '--returns needs --periods-per-year, such as 12 for monthly returns or 1 for yearly ones.',
    );
  const columns: FileColumn[] = [];
  for (const reference of references) columns.push(await tables.column('returns', reference));
  const [first] = columns;
  for (const { name, values, skipped } of columns) {
    const loss = values.find((value) => value <= -1);
    if (loss !== undefined)
      throw new Error(
        `${describe(name)} has the return ${loss}, a loss of 100% or more. If the column is in percent, put a % after each number, or divide it by 100.`,
      );
    if (columns.length > 1 && (skipped > 0 || values.length !== first.values.length))
      throw new Error(
        `The columns of --returns are drawn row by row, so they must have the same rows and no gaps. ` +
          (skipped > 0
            ? `${describe(name)} has no number in ${skipped} of its rows.`
            : `${describe(first.name)} has ${first.values.length} numbers, and ${describe(name)} ${values.length}.`),
      );
  }
  const rows = first.values.map((_, row) => columns.map(({ values }) => values[row]));
  return { returns: columns.length > 1 ? rows : first.values, perYear };
}

function checkWidth(
  { defaults, name }: AnySimulation,
  params: Params,
  width: number,
  weights?: number[],
): void {
  const assets = params.assets ?? defaults.assets;
  if (!Array.isArray(assets)) {
    if (width > 1 || weights)
      throw new Error(
        `${describe(name)} has one asset. For --weights or several --returns, run multi-asset.`,
      );
  } else if ((weights ?? assets).length !== width)
    throw new Error(
      `The portfolio has ${(weights ?? assets).length} ${weights ? 'weights' : 'assets'}, and the history has ${width}. ` +
        'Give --returns file.csv#column for each asset, and their shares as --weights.',
    );
}

/** The parameters, with what --prices or --returns add to those that flags gave. */
export async function takeHistory(
  simulation: AnySimulation,
  flags: ResampleFlags,
  params: Params,
  tables: Tables,
): Promise<Taken> {
  const { resample, returns, blockLength, weights } = flags;
  if (!resample && !returns) {
    refuseFlags(shapingOptions(), flags, '--resample or --returns');
    // --decimal-mark needs no --prices if it served another table.
    const isMarkUsed = flags.prices === undefined && tables.notes.length > 0;
    const own = isMarkUsed ? { ...flags, decimalMark: undefined } : flags;
    return (await takePrices(simulation, own, params)) ?? { params };
  }
  if (params.returnHistory !== undefined)
    throw new Error('Give only one of --return-history, --resample and --returns.');
  checkWidth(simulation, params, returns?.length ?? 1, weights);
  const [read, prices] = returns ? [await fromColumns(returns, flags, tables)] : await fromPrices(flags);
  const returnHistory = {
    ...read,
    blockLength: blockLengthOf({ ...read, blockLength }),
    ...(weights && { weights }),
  };
  const note =
    `Resampling ${formatNumber(read.returns.length)} returns, ${formatNumber(read.perYear)} a year, in blocks of ` +
    `${formatNumber(returnHistory.blockLength)}. They replace the model's own returns and volatilities.`;
  return {
    params: { ...params, stepsPerYear: params.stepsPerYear ?? read.perYear, returnHistory },
    lines: [...(prices?.lines ?? []), note, ''],
    json: prices?.json,
    report: { ...prices?.report, notes: [...(prices?.report.notes ?? []), note] },
  };
}
