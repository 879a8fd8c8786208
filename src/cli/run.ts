// `ulam run`.
import { type Command, Option } from 'commander';
import { SAMPLING_MODES } from '../random/scramble.js';
import { parseControl, parseNumber, parseNumbers, parseSeed } from './flags.js';
import { modelCommand } from './model-command.js';
import { VALUES_HELP, modelFlags } from './model-flags.js';
import { MODELS } from './models.js';
import { withPlacementFlags } from './placement.js';
import { priceOptions } from './prices.js';
import { respond } from './questions.js';
import { reportOption } from './report-file.js';
import { resampleOptions } from './resample.js';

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
  'where',
  'profile',
];

/** Each --where must hold. */
function joinConditions(text: string, earlier?: string): string {
  return earlier === undefined ? text : `(${earlier}) && (${text})`;
}

function withRunFlags(command: Command): Command {
  const sampled = command
    .option('-n, --samples <count>', 'how many samples', parseNumber, 100_000)
    .option('--seed <integer>', 'makes the run repeatable', parseSeed)
    .addOption(new Option('--sampling <mode>', 'spread the samples evenly').choices(SAMPLING_MODES))
    .option('--control [output=mean]', "use a control variate (default: the model's own)", parseControl)
    .option('--tolerance <width>', 'stop at this half-width; -n is then the cap', parseNumber)
    .option('--relative-tolerance <share>', 'the same, as a share of the mean', parseNumber);
  withPlacementFlags(sampled)
    .addOption(new Option('--precision <type>', 'f32 lets auto choose WebGPU').choices(['f64', 'f32']))
    .option('--percentiles <list>', 'more percentiles, as in 1,2.5,99', parseNumbers)
    .option('--confidence <level>', 'the level of the intervals (default: 0.95)', parseNumber)
    .addOption(new Option('--bootstrap <method>', 'add a bootstrap interval').choices(['percentile', 'bca']))
    .addOption(
      new Option('--stream', 'keep no samples (the default above 1e8)').conflicts([
        'out',
        'where',
        'bootstrap',
        'trace',
      ]),
    )
    .addOption(
      new Option('--where <condition>', 'keep only the samples that meet it, as in "profit < 0"')
        .argParser(joinConditions)
        // These concern the mean of the whole run, which would not be shown.
        .conflicts(['validate', 'control', 'tolerance', 'relativeTolerance']),
    )
    .option('--trace', 'add the running mean')
    .option('--validate [mean]', "check the mean against the true one (default: the model's)", parseNumber)
    .addOption(
      new Option('--greeks', "print an option's price and Greeks instead").conflicts([
        ...USUAL,
        'percentiles',
      ]),
    )
    .option(
      '--bump-pct <share>',
      'with --greeks: the bump of spot, volatility and rate; 0.01 is 1%',
      parseNumber,
    )
    .option('--time-bump-days <days>', 'with --greeks: the bump of the maturity', parseNumber)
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
        'report',
      ]),
    )
    .option('--json', 'print the result as JSON')
    .option('--out <file.csv>', 'save every sample, with its inputs')
    .addOption(reportOption())
    .option('--profile <trace.json>', 'print where the time went, and save a Chrome trace');
  for (const option of priceOptions()) command.addOption(option);
  return command;
}

export function runCommand(): Command {
  return modelCommand({
    path: 'run',
    description: 'Run a simulation, and print its statistics and a histogram.',
    operands: [],
    examples: [
      'portfolio -n 1e6 --years 30 --seed 42',
      'black-scholes --strike 110 --option-type put --json',
      'asian --control --tolerance 0.001',
      'asian --past-fixings 101,99.5 --fixings 10 --maturity 0.8',
      'barrier --rebate 2 --sampling sobol --greeks',
      'portfolio --prices history.csv --report portfolio.html',
      'portfolio-risk --years 55 --steps-per-year 12 --cash-flow "1500 monthly to 25" --cash-flow "-3000 monthly from 25" --inflation 2%',
      'portfolio --prices history.csv --resample --fee 0.5%',
      './model.js --out samples.csv',
      './model.js --returns history.csv#stocks --cost "normal(3, 0.5)"',
      './model.js --where "profit < 0 && demand > 900"',
    ],
    catalogue: MODELS,
    withFlags: withRunFlags,
    flagsOf: modelFlags,
    optionsOf: resampleOptions,
    notes: [VALUES_HELP],
    act: respond,
  });
}
