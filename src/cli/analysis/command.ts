// What the commands that ask a question about a model share: flags, tables, progress, printing and the report.
import { type Command, Option } from 'commander';
import type { Analysis } from '../../analysis/analysis.js';
import type { AnalysisOptions } from '../../analysis/study.js';
import { SAMPLING_MODES } from '../../random/scramble.js';
import { printable } from '../../support/text.js';
import { decimalMarkOption } from '../column-file.js';
import { checkWritable } from '../files.js';
import { parseNumber, parseSeed } from '../flags.js';
import { modelCommand } from '../model-command.js';
import { VALUES_HELP, modelFlags } from '../model-flags.js';
import { type AnySimulation, MODELS } from '../models.js';
import { type PlacementFlags, placementOf, withPlacementFlags } from '../placement.js';
import { describePlan, isPortfolio } from '../plan-flags.js';
import { priceOptions } from '../prices.js';
import { ProgressBar } from '../progress.js';
import { reportOption, saveReport } from '../report-file.js';
import { type ResampleFlags, resampleOptions, takeHistory } from '../resample.js';
import { Tables } from '../tables.js';

type Options = AnalysisOptions<Record<string, unknown>>;

interface CommonFlags
  extends PlacementFlags, ResampleFlags, Pick<Options, 'output' | 'sampling' | 'precision' | 'confidence'> {
  json?: boolean;
  report?: string;
}

export interface Question<Flags> {
  name: string;
  description: string;
  /** A paragraph for the help. */
  note: string;
  examples: string[];
  options(): Option[];
  /** Reads the question's own flags, and gives the work to do. `given` has the values of the parameters' flags. */
  prepare(
    simulation: AnySimulation,
    flags: Flags,
    context: { given: Record<string, unknown>; tables: Tables },
  ): Promise<(options: Options) => Promise<Analysis>>;
}

export function samplesOption(description: string): Option {
  return new Option('-n, --samples <count>', description).argParser(parseNumber).default(100_000);
}

function withCommonFlags(command: Command): Command {
  command
    .option('--output <name>', 'which output to study (default: the first)')
    .option('--seed <integer>', 'makes the answer repeatable', parseSeed)
    .option('--confidence <level>', 'the level of the intervals (default: 0.95)', parseNumber)
    .addOption(new Option('--sampling <mode>', 'spread the samples evenly').choices(SAMPLING_MODES))
    .addOption(decimalMarkOption())
    .option('--json', 'print the result as JSON')
    .addOption(reportOption());
  return withPlacementFlags(command).addOption(
    new Option('--precision <type>', 'f32 lets auto choose WebGPU').choices(['f64', 'f32']),
  );
}

/** A portfolio may take its returns from a file, as in `ulam run`. */
function historyOptions(simulation: AnySimulation): Option[] {
  if (!isPortfolio(simulation)) return [];
  const taken = ['decimalMark', ...Object.keys(simulation.defaults)];
  return [
    ...priceOptions().filter((option) => !taken.includes(option.attributeName())),
    ...resampleOptions(simulation),
  ];
}

async function ask<Flags>(
  question: Question<Flags>,
  simulation: AnySimulation,
  flags: Flags & CommonFlags,
  given: Record<string, unknown>,
): Promise<void> {
  const { output, seed, confidence, sampling, precision, json, report } = flags;
  if (report !== undefined) await checkWritable(report);
  const tables = new Tables(flags);
  const filled = await tables.fill(given);
  const prices = isPortfolio(simulation)
    ? await takeHistory(
        simulation,
        flags.prices === undefined && !flags.returns ? { ...flags, decimalMark: undefined } : flags,
        filled,
        tables,
      )
    : undefined;
  const params = prices?.params ?? filled;
  const work = await question.prepare(simulation, flags, { given, tables });
  const options = { params, output, seed, confidence, sampling, precision, ...placementOf(flags) };
  if (!json) tables.print();
  if (prices?.lines && !json) console.log(prices.lines.join('\n'));
  const bar = new ProgressBar({ json });
  const answer = await work({ ...options, onProgress: bar.onProgress }).finally(() => bar.close());
  const plan = describePlan(simulation, params);
  if (plan.length > 0) plan.unshift('The plan, before this command varies it:');
  if (plan.length > 0 && !json) console.log([...plan, ''].join('\n'));
  console.log(
    json
      ? JSON.stringify({ ...tables.addTo(answer.toJSON()), priceFile: prices?.json }, null, 2)
      : String(answer),
  );
  if (report === undefined) return;
  await saveReport(report, answer, { notes: [...tables.notes, ...(prices?.report?.notes ?? []), ...plan] });
  if (!json) console.log(`\n  Saved ${printable(report)}`);
}

export function questionCommand<Flags extends object>(question: Question<Flags>): Command {
  return modelCommand<AnySimulation, Flags & CommonFlags>({
    path: question.name,
    description: question.description,
    operands: [],
    examples: question.examples,
    notes: [VALUES_HELP, question.note],
    catalogue: MODELS,
    flagsOf: modelFlags,
    optionsOf: historyOptions,
    withFlags(command) {
      for (const option of question.options()) command.addOption(option);
      return withCommonFlags(command);
    },
    act: (simulation, flags, given) => ask(question, simulation, flags, given),
  });
}
