// `ulam sensitivity`, `compare`, `sweep`, `solve` and `tail`.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { compare } from '../../analysis/compare.js';
import type { Statistic } from '../../analysis/estimate.js';
import { sensitivity } from '../../analysis/sensitivity/sensitivity.js';
import { solve } from '../../analysis/solve.js';
import { sweep } from '../../analysis/sweep.js';
import { tailProbability } from '../../analysis/tail/tail-probability.js';
import { parseNumber } from '../flags.js';
import { modelFlags } from '../model-flags.js';
import { nameIn, parseAxis, parseScenario, reading, refuseRepeats } from './assignments.js';
import { type Question, questionCommand, samplesOption } from './command.js';

interface Sampled {
  samples: number;
}

const numberOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(parseNumber);

const repeatedOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((text, earlier: string[] = []) => [...earlier, text]);

function parseStatistic(text: string): Statistic {
  const [, side, limit] = /^(below|above)[=: ](.+)$/.exec(text) ?? [];
  if (side) return side === 'below' ? { below: parseNumber(limit) } : { above: parseNumber(limit) };
  if (/^(mean|median|p\d+(\.\d+)?)$/i.test(text)) return text.toLowerCase() as Statistic;
  throw new InvalidArgumentError(
    'Write mean, median, a percentile such as p5, or a chance such as below=0 or above=100.',
  );
}

const statisticOption = (): Option =>
  new Option(
    '--statistic <name>',
    'mean (the default), median, p5, or a chance: below=0, above=100',
  ).argParser(parseStatistic);

function parseBetween(text: string): [number, number] {
  const [low, high, ...rest] = text.split(/[,:]/).map(parseNumber);
  if (low < high && rest.length === 0) return [low, high];
  throw new InvalidArgumentError('Write two numbers, the lower first, as in 3,9.');
}

/** The value of its own flag would never be used. */
function refuseFixed(name: string, given: Record<string, unknown>, flag: string): void {
  if (given[name] !== undefined)
    throw new Error(`${flag} varies ${name}, so leave out that parameter's own flag.`);
}

const SENSITIVITY: Question<Sampled> = {
  name: 'sensitivity',
  description: "Find which of a model's uncertain inputs drive its output.",
  note: 'The model must have inputs. Its report has a tornado chart.',
  examples: ['./model.js --report tornado.html', './model.js --output profit --cost 3 -n 1e6'],
  options: () => [samplesOption('how many samples for each input')],
  prepare:
    async (simulation, { samples }) =>
    (options) =>
      sensitivity(simulation, samples, options),
};

const COMPARE: Question<Sampled & { scenario?: string[] }> = {
  name: 'compare',
  description: 'Compare scenarios on the same random numbers.',
  note: 'Each scenario is compared with the first. A single one is compared with the model as it stands.',
  examples: [
    'portfolio --scenario "longer: years=20"',
    './model.js --scenario today --scenario "cheap: price=4" --scenario "dear: price=6, cost=normal(3, 1)"',
  ],
  options: () => [
    repeatedOption('--scenario <name: changes>', 'as in "cheap: price=4, cost=3"; give it once for each'),
    samplesOption('how many samples for each scenario'),
  ],
  async prepare(simulation, { samples, scenario: texts }, { tables }) {
    if (!texts)
      throw new Error('Give each scenario, as in --scenario "cheap: price=4" --scenario "dear: price=6".');
    const flags = modelFlags(simulation);
    const parsed = texts.map((text) => reading('--scenario', text, () => parseScenario(text, flags)));
    if (parsed.every(([, changes]) => Object.keys(changes).length === 0))
      throw new Error('No scenario changes anything. Write one as in --scenario "cheap: price=4".');
    if (parsed.length === 1) parsed.unshift([parsed[0][0] === 'base' ? 'default' : 'base', {}]);
    refuseRepeats(
      parsed.map(([name]) => name),
      '--scenario',
    );
    const filled = [];
    for (const [name, changes] of parsed) filled.push([name, await tables.fill(changes)] as const);
    const scenarios = Object.fromEntries(filled);
    return (options) => compare(simulation, samples, { ...options, scenarios, baseline: parsed[0][0] });
  },
};

const SWEEP: Question<Sampled & { over?: string[]; statistic?: Statistic }> = {
  name: 'sweep',
  description: 'Run a model at each of several values of its parameters.',
  note: 'With --over twice or more, every combination is run. All get the same random numbers.',
  examples: [
    'portfolio --over years=10,20,30 --statistic p5',
    'black-scholes --over strike=90:110:5 --over option-type=call,put',
    './model.js --over price=4:6:0.5 --statistic below=0 --report sweep.html',
  ],
  options: () => [
    repeatedOption('--over <name=values>', 'a list, price=4,5,6, or from:to:step, price=4:6:0.5'),
    statisticOption(),
    samplesOption('how many samples at each point'),
  ],
  async prepare(simulation, { samples, over: texts, statistic }, { given, tables }) {
    if (!texts) throw new Error('Say what to vary, as in --over price=4,5,6 or --over price=4:6:0.5.');
    const flags = modelFlags(simulation);
    const axes = texts.map((text) => reading('--over', text, () => parseAxis(text, flags)));
    refuseRepeats(
      axes.map(([name]) => name),
      '--over',
    );
    for (const [name, values] of axes) {
      refuseFixed(name, given, '--over');
      for (const [i, value] of values.entries()) values[i] = await tables.read(name, value);
    }
    return (options) => sweep(simulation, samples, { ...options, over: Object.fromEntries(axes), statistic });
  },
};

const SOLVE: Question<
  Sampled & {
    for?: string;
    between?: [number, number];
    target?: number;
    statistic?: Statistic;
    integer?: boolean;
  }
> = {
  name: 'solve',
  description: 'Find the value of a parameter at which a statistic meets a target.',
  note: 'It makes about 20 runs, on the same random numbers.',
  examples: [
    'portfolio --for initial-value --between 1e4,1e6 --target 1e5 --statistic p5',
    'multi-asset --initial-value 1e6 --years 30 --steps-per-year 12 --cash-flow "-1 monthly" --for cash-flow.0.amount --between -9000,0 --output ruined --target 0.05',
    './model.js --for price --between 3,9 --target 0',
    './model.js --for price --between 3,9 --statistic below=0 --target 0.05',
  ],
  options: () => [
    new Option('--for <name>', 'the parameter or input to find, or a part such as cash-flow.0.amount'),
    new Option('--between <low,high>', 'the range to search').argParser(parseBetween),
    new Option('--integer', 'try only whole numbers, and interpolate between them'),
    numberOption('--target <number>', 'what the statistic should be'),
    statisticOption(),
    samplesOption('how many samples in each run'),
  ],
  async prepare(simulation, flags, { given }) {
    const { samples, for: wanted, between, target, statistic, integer } = flags;
    if (wanted === undefined || !between || target === undefined) {
      const missing = (['for', 'between', 'target'] as const).filter((flag) => flags[flag] === undefined);
      throw new Error(`Give --${missing.join(' and --')}, as in --for price --between 3,9 --target 0.`);
    }
    const name = nameIn(modelFlags(simulation), wanted);
    refuseFixed(name, given, '--for');
    return (options) =>
      solve(simulation, samples, { ...options, for: name, between, target, statistic, integer });
  },
};

const TAIL: Question<{
  below?: number;
  above?: number;
  maxEvaluations?: number;
  relativeTolerance?: number;
}> = {
  name: 'tail',
  description: 'Estimate the chance of a rare event, such as one in a million.',
  note: 'The model must have inputs. The samples are steered to where those make the event happen.',
  examples: ['./model.js --below 0', './model.js --output loss --above 1e6 --relative-tolerance 0.01 -n 1e7'],
  options: () => [
    numberOption('--below <number>', 'the event is that the output is below this').conflicts('above'),
    numberOption('--above <number>', 'or above this'),
    numberOption(
      '--relative-tolerance <share>',
      'stop at this half-width, as a share of the chance (default: 0.02)',
    ),
    numberOption('-n, --max-evaluations <count>', 'the most samples to compute (default: 990000)'),
  ],
  async prepare(simulation, { below, above, maxEvaluations, relativeTolerance: relative }) {
    if (below === undefined && above === undefined)
      throw new Error('Name the event, as in --below 0 or --above 1e6.');
    const tolerance = relative === undefined ? undefined : { relative };
    return (options) => tailProbability(simulation, { ...options, below, above, maxEvaluations, tolerance });
  },
};

export function analysisCommands(): Command[] {
  return [
    questionCommand(SENSITIVITY),
    questionCommand(COMPARE),
    questionCommand(SWEEP),
    questionCommand(SOLVE),
    questionCommand(TAIL),
  ];
}
