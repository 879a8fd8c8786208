// `ulam mlmc run`, `collect` and `renew`.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { loadH5wasm } from '../../hpc/store/h5wasm.js';
import { type Hdf5Store, openStore } from '../../hpc/store/open-store.js';
import { readStore } from '../../hpc/store/read-store.js';
import { removeStore } from '../../hpc/store/remove-store.js';
import { cleanWorkFolder } from '../../hpc/work-folder.js';
import { MemoryStore } from '../../mlmc/memory-store.js';
import type { MultilevelResult } from '../../mlmc/result.js';
import { AIMS, GOAL_OPTIONS, type Goal, type ResumeOptions, pick } from '../../mlmc/run/options.js';
import type { SampleSource } from '../../mlmc/store.js';
import { describe } from '../../support/check.js';
import { printable } from '../../support/text.js';
import { parseNumber, parseNumbers, parseSeed } from '../flags.js';
import { modelCommand } from '../model-command.js';
import { type PlacementFlags, placementOf, withPlacementFlags } from '../placement.js';
import { ProgressBar } from '../progress.js';
import { type AnalysisFlags, checkAnalysisFlags, printAnalysis, withAnalysisFlags } from './analysis.js';
import { type AnyMultilevel, MULTILEVEL_MODELS } from './models.js';
import { findStore, storeIn } from './process.js';

interface Flags extends Goal, PlacementFlags, AnalysisFlags {
  acceptModel?: boolean;
  clean?: boolean;
  copyFrom?: string;
}

const VERBS = {
  run: {
    description: 'Start a multilevel run in a folder, or go on with the one that is there.',
    examples: [
      'milstein out --rmse 0.05 --seed 1',
      './model.js out --counts 1000,200,50 --density --plots out',
      './model.js out --copy-from old/mlmc_3.hdf5 --variance 1e-6',
    ],
  },
  collect: {
    description: 'Finish the run in a folder, with its own seed, parameters and goal, or a new goal.',
    examples: ['milstein out', 'milstein out --rmse 0.03'],
  },
  renew: { description: 'The same, after trying its failed samples again.', examples: ['synthetic out'] },
};

type Verb = keyof typeof VERBS;
type Options = ResumeOptions<Record<string, unknown>>;

/** Without a goal, a run is a pilot, with these samples. Further levels get the last count. */
const PILOT_COUNTS = [100, 30, 10];
const LISTED_FAILURES = 10;

const parseLevels = (text: string): number | number[] =>
  text.includes(',') ? parseNumbers(text.replace(/,$/, '')) : parseNumber(text);

function withSampleFlags(command: Command): Command {
  command
    .option('--rmse <error>', 'add samples and levels until the error is this small', parseNumber)
    .option('--variance <variance>', 'add samples until the estimate has this variance', parseNumber)
    .option('--counts <list>', `samples on each level (default: ${PILOT_COUNTS.join()})`, parseNumbers)
    .option(
      '--levels <count or steps>',
      'how many (with --rmse, at least), or a list of their steps',
      parseLevels,
    )
    .option('--max-levels <count>', 'with --rmse (default: 12)', parseNumber)
    .option('--max-cost <cost>', 'stop short of this total cost', parseNumber)
    .option('--initial-samples <count>', 'the first samples of level 0 (default: 100)', parseNumber)
    .option('--max-failure-share <share>', 'stop if more of a level fails (default: 0.5)', parseNumber)
    .option('--alpha <order>', 'the order of the bias, if you know it', parseNumber)
    .addOption(new Option('--cost <kind>', 'what to allocate by').choices(['declared', 'measured']))
    .option('--seed <integer>', 'makes the run repeatable', parseSeed)
    .option('--accept-model', "go on although the model's code has changed")
    .option('--copy-from <store>', "start from the samples of a Python toolkit's store")
    .option('--clean', 'with run: first remove what ulam wrote in the folder');
  return withAnalysisFlags(withPlacementFlags(command));
}

function withGoal(options: Options, { levelCount = PILOT_COUNTS.length }: AnyMultilevel): Options {
  if (AIMS.some((name) => name in options)) return options;
  const { levels, copyFrom } = options;
  const length =
    typeof levels === 'number'
      ? Math.min(Math.max(levels, 1), 1000)
      : ((levels ?? copyFrom?.levels)?.length ?? levelCount);
  return {
    ...options,
    counts: Array.from(
      { length },
      (_, level) => (copyFrom?.levels[level]?.collected ?? 0) + (PILOT_COUNTS[level] ?? PILOT_COUNTS.at(-1)),
    ),
  };
}

function start(
  verb: Verb,
  model: AnyMultilevel,
  store: Hdf5Store,
  options: Options,
): Promise<MultilevelResult<object>> {
  if (verb === 'renew') return model.renew(store, options);
  if (verb === 'collect' || store.notes !== undefined) return model.resume(store, options);
  return model.run({ ...withGoal(options, model), store });
}

function printFailures(store: Hdf5Store): void {
  for (const level of store.levels.keys()) {
    let count = 0;
    for (const { index, message } of store.failures(level)) {
      if (count++ === LISTED_FAILURES) break;
      console.error(
        `Sample ${index} of level ${level} failed: ${message.split('\n').map(printable).join('\n')}`,
      );
    }
  }
}

async function sample(
  verb: Verb,
  model: AnyMultilevel,
  flags: Flags,
  params: Record<string, unknown>,
  folder: string,
  copyFrom: SampleSource | undefined,
): Promise<void> {
  const path = storeIn(folder);
  if (verb !== 'run' && flags.clean)
    throw new Error(`--clean would remove what there is to ${verb}. Use it with run.`);
  if (verb !== 'run' && !existsSync(path)) throw new Error(`${describe(folder)} holds no run to ${verb}.`);
  const { work = join(folder, 'work') } = flags;
  const bar = new ProgressBar(flags);
  const options: Options = {
    ...pick(flags, [...GOAL_OPTIONS, 'seed', 'acceptModel']),
    ...placementOf({ ...flags, work }, true),
    params: pick(params, Object.keys(params)),
    onProgress: bar.onProgress,
    ...(copyFrom && { copyFrom }),
  };
  await checkAnalysisFlags(flags);
  if (flags.clean) {
    // A slip in a flag must not cost the old samples.
    model.check({ ...withGoal(options, model), ...(copyFrom && { store: new MemoryStore() }) });
    await removeStore(path);
    cleanWorkFolder(work);
  }
  await loadH5wasm();
  mkdirSync(folder, { recursive: true });
  const store = await openStore(path);
  try {
    await printAnalysis(await start(verb, model, store, options).finally(() => bar.close()), flags);
  } finally {
    if (flags.debug) printFailures(store);
    store.close();
  }
}

export function sampleCommands(): Command[] {
  return Object.entries(VERBS).map(([verb, about]) =>
    modelCommand<AnyMultilevel, Flags>({
      ...about,
      path: `mlmc ${verb}`,
      operands: ['<dir>'],
      catalogue: MULTILEVEL_MODELS,
      withFlags: withSampleFlags,
      async act(model, flags, params, [folder]) {
        const source = flags.copyFrom === undefined ? undefined : await readStore(findStore(flags.copyFrom));
        await sample(verb as Verb, model, flags, params, folder, source).finally(() => source?.close());
      },
    }),
  );
}
