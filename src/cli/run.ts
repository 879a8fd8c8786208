// `ulam run`.
import { Command, Option } from 'commander';
import { BACKEND_NAMES } from '../core/options.js';
import { SAMPLING_MODES } from '../random/scramble.js';
import { formatTable } from '../support/text.js';
import { addParameterFlags, parseControl, parseNumber, parseNumbers, parseSeed } from './flags.js';
import { BUILT_INS, loadModel } from './models.js';
import { type Flags, respond } from './questions.js';

const HELP = `
Models:
${formatTable([...Object.entries(BUILT_INS).map(([name, { summary }]) => [name, summary]), ['./model.js', 'a file that exports a simulation']]).join('\n')}

Each parameter of a model is a flag. "ulam run portfolio --help" lists them.

Examples:
  ulam run portfolio -n 1e6 --years 30 --seed 42
  ulam run black-scholes --strike 110 --option-type put --json
  ulam run asian --control --tolerance 0.001
  ulam run barrier --sampling sobol --greeks
  ulam run ./model.js --out samples.csv`;

/** The flags that only the usual result takes. */
const USUAL = [
  'control',
  'tolerance',
  'relativeTolerance',
  'confidence',
  'bootstrap',
  'trace',
  'validate',
  'out',
  'profile',
];

function withRunFlags(command: Command): Command {
  return command
    .option('-n, --samples <count>', 'how many samples', parseNumber, 100_000)
    .option('--seed <integer>', 'makes the run repeatable', parseSeed)
    .addOption(new Option('--sampling <mode>', 'spread the samples evenly').choices(SAMPLING_MODES))
    .option('--control [output=mean]', "use a control variate (default: the model's own)", parseControl)
    .option('--tolerance <width>', 'stop at this half-width; -n is then the cap', parseNumber)
    .option('--relative-tolerance <share>', 'the same, as a share of the mean', parseNumber)
    .addOption(new Option('--backend <name>', 'where to run').choices(BACKEND_NAMES).default('auto'))
    .option('--workers <count>', 'how many workers (default: one for each core)', parseNumber)
    .addOption(new Option('--precision <type>', 'f32 lets auto choose WebGPU').choices(['f64', 'f32']))
    .option('--cuda-devices <list>', 'which GPUs CUDA may use (default: 0)', parseNumbers)
    .option('--percentiles <list>', 'more percentiles, as in 1,2.5,99', parseNumbers)
    .option('--confidence <level>', 'the level of the intervals (default: 0.95)', parseNumber)
    .addOption(new Option('--bootstrap <method>', 'add a bootstrap interval').choices(['percentile', 'bca']))
    .addOption(
      new Option('--stream', 'keep no samples (the default above 1e8)').conflicts([
        'out',
        'bootstrap',
        'trace',
      ]),
    )
    .option('--trace', 'add the running mean')
    .option('--validate [mean]', "check the mean against the true one (default: the model's)", parseNumber)
    .addOption(
      new Option('--greeks', "print an option's price and Greeks instead").conflicts([
        ...USUAL,
        'percentiles',
      ]),
    )
    .addOption(
      new Option('--bands [intervals]', "print a portfolio's percentiles over time instead")
        .argParser(parseNumber)
        .conflicts([...USUAL, 'greeks']),
    )
    .addOption(
      new Option('--boundary', "print an American option's exercise boundary instead").conflicts([
        ...USUAL,
        'percentiles',
        'greeks',
        'bands',
      ]),
    )
    .option('--json', 'print the result as JSON')
    .option('--out <file.csv>', 'save every sample')
    .option('--profile <trace.json>', 'print where the time went, and save a Chrome trace');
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
    const hasFlags = outer.options.some((flag) => outer.getOptionValueSource(flag.attributeName()) === 'cli');
    if (model === undefined && hasFlags && !help)
      throw new Error('Name the model first, as in "ulam run portfolio -n 1000".');
    if (model === undefined) return outer.help({ error: !help });
    if (model.startsWith('-'))
      throw new Error(`Name the model before ${model}, as in "ulam run portfolio ${model} …".`);
    const simulation = await loadModel(model);
    const inner = withRunFlags(new Command(`ulam run ${model}`).description(simulation.name).exitOverride());
    const readParams = addParameterFlags(inner, simulation.defaults);
    if (help) inner.help();
    inner.parse(outer.args.slice(1), { from: 'user' });
    return respond(simulation, outer.opts<Flags>(), readParams());
  });
}
