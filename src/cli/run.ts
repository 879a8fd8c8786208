// `ulam run`.
import { Command, Option } from 'commander';
import { BACKEND_NAMES, MAX_KEPT_SAMPLES, type RunOptions } from '../core/options.js';
import { formatTable } from '../support/text.js';
import { checkWritable, writeCsv } from './csv.js';
import { addParameterFlags, parseNumber, parseNumbers, parseSeed } from './flags.js';
import { formatHistogram } from './histogram.js';
import { type AnySimulation, BUILT_INS, loadModel } from './models.js';
import { ProgressBar } from './progress.js';

interface Flags extends Pick<RunOptions, 'seed' | 'backend' | 'percentiles' | 'confidence'> {
  samples: number;
  workers?: number;
  bootstrap?: 'percentile' | 'bca';
  stream?: boolean;
  json?: boolean;
  out?: string;
}

const HELP = `
Models:
${formatTable([...Object.entries(BUILT_INS).map(([name, { summary }]) => [name, summary]), ['./model.js', 'a file that exports a simulation']]).join('\n')}

Each parameter of a model is a flag. "ulam run portfolio --help" lists them.

Examples:
  ulam run portfolio -n 1e6 --years 30 --seed 42
  ulam run black-scholes --strike 110 --option-type put --json
  ulam run ./model.js --out samples.csv`;

function withRunFlags(command: Command): Command {
  return command
    .option('-n, --samples <count>', 'how many samples', parseNumber, 100_000)
    .option('--seed <integer>', 'makes the run repeatable', parseSeed)
    .addOption(new Option('--backend <name>', 'where to run').choices(BACKEND_NAMES).default('auto'))
    .option('--workers <count>', 'how many workers (default: one for each core)', parseNumber)
    .option('--percentiles <list>', 'more percentiles, as in 1,2.5,99', parseNumbers)
    .option('--confidence <level>', 'the level of the intervals (default: 0.95)', parseNumber)
    .addOption(new Option('--bootstrap <method>', 'add a bootstrap interval').choices(['percentile', 'bca']))
    .addOption(
      new Option('--stream', 'keep no samples (the default above 1e8)').conflicts(['out', 'bootstrap']),
    )
    .option('--json', 'print the result as JSON')
    .option('--out <file.csv>', 'save every sample');
}

async function simulate(
  simulation: AnySimulation,
  flags: Flags,
  params: Record<string, unknown>,
): Promise<void> {
  const { samples, seed, backend, workers, percentiles, confidence, bootstrap, json, out } = flags;
  const keepResults = !flags.stream && samples <= MAX_KEPT_SAMPLES;
  if (!keepResults && (out !== undefined || bootstrap)) {
    throw new RangeError(
      `--out and --bootstrap need the samples, so -n must be at most 1e8; got ${samples}.`,
    );
  }
  if (out !== undefined) await checkWritable(out);
  const bar = new ProgressBar();
  // Ctrl-C keeps its default action, which also stops a model that never returns.
  const result = await simulation
    .run(samples, {
      params,
      seed,
      backend,
      nWorkers: workers,
      percentiles,
      confidence,
      bootstrap: bootstrap && { method: bootstrap },
      keepResults,
      onProgress: json && !process.stderr.isTTY ? undefined : (done, total) => bar.update(done, total),
    })
    .finally(() => bar.close());
  console.log(
    json ? JSON.stringify(result, null, 2) : [String(result), '', ...formatHistogram(result)].join('\n'),
  );
  if (out !== undefined) await writeCsv(out, result.columns);
}

/** The model must be known before its flags are, so the arguments are parsed twice. */
export function runCommand(): Command {
  const description = 'Run a simulation, and print its statistics and a histogram.';
  const outer = withRunFlags(new Command('run').description(description))
    .argument('[model]')
    .usage('<model> [options]')
    .addHelpText('after', HELP)
    .helpOption(false)
    .option('-h, --help', 'display help for command')
    .allowUnknownOption()
    .allowExcessArguments();
  return outer.action(async (model: string | undefined, { help }: { help?: boolean }) => {
    if (model === undefined) return outer.help({ error: !help });
    if (model.startsWith('-'))
      throw new Error(`Name the model before ${model}, as in "ulam run portfolio ${model} …".`);
    const simulation = await loadModel(model);
    const inner = withRunFlags(new Command(`ulam run ${model}`).description(simulation.name).exitOverride());
    const readParams = addParameterFlags(inner, simulation.defaults);
    if (help) inner.help();
    inner.parse(outer.args.slice(1), { from: 'user' });
    return simulate(simulation, outer.opts<Flags>(), readParams());
  });
}
