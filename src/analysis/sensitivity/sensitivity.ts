// Which inputs drive an output.
import type { Block } from '../../backends/job.js';
import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { MonteCarloSimulation } from '../../core/model/simulation.js';
import type { Plan } from '../../core/plan/plan.js';
import type { ProbabilityDistribution } from '../../distributions/distribution.js';
import { spacingAt } from '../../distributions/laws/law.js';
import { FEW_EVENTS } from '../../stats/events.js';
import { type JointRun, redraw } from '../../distributions/inputs/joint.js';
import { DIMENSIONS, GROUP, type Stream } from '../../random/scramble.js';
import { SimulationError } from '../../support/errors.js';
import { createPacer } from '../../support/steps.js';
import { formatNumber } from '../../support/text.js';
import type { AnalysisFacts } from '../analysis.js';
import { pairedDifference } from '../compare.js';
import { around } from '../estimate.js';
import { Evaluator, chunksOf, refuseNull } from '../evaluator.js';
import { type AnalysisOptions, type RunOf, Study, checkCount } from '../study.js';
import { IndexSums, type SobolIndices } from './indices.js';
import { rankCorrelation, rankingOf } from './ranks.js';
import { type InputEffect, Sensitivity, type Swing } from './result.js';
import { Design } from './streams.js';

/** Swings and rank correlations take at most this many samples. Sobol's points make that ample for a chart. */
const SIDE_SAMPLES = 1 << 13;
/** The ordinary run keeps its samples, so it takes at most this many. */
const MAX_ORDINARY = 1e6;
/** An error that rests on fewer replicates is not trusted, unless the index is too small to matter. */
const [FEW_REPLICATES, NEGLIGIBLE] = [3, 0.01];
const NO_SHARE = { firstOrder: around(0, 0, 0), total: around(0, 0, 0) };

/** The inputs that are not pinned, in sets that are independent of each other. */
function independentSets({ sampler: { inputs } }: JointRun): number[][] {
  let sets: number[][] = [];
  inputs.forEach(({ weights }, i) => {
    const linked = sets.filter((set) => set.some((j) => weights[j]));
    sets = [...sets.filter((set) => !linked.includes(set)), [...linked.flat(), i].sort((a, b) => a - b)];
  });
  return sets.filter((set) => set.some((i) => !inputs[i].isPinned));
}

/** The model on one stream of the design. */
class Variant {
  readonly #study: Study;
  readonly #inputs: JointRun;
  readonly #stream: Stream;
  readonly evaluator: Evaluator;

  constructor(study: Study, plan: Plan, stream: Stream, inputs = plan.inputs as JointRun) {
    this.#study = study;
    this.#inputs = inputs;
    this.#stream = stream;
    this.evaluator = new Evaluator(study, { ...plan, stream, inputs });
  }

  async valuesAt(range: Block): Promise<Float64Array> {
    // `replay` cannot reproduce these samples from a seed, so the error gives the inputs' values in place of an index.
    const values = await this.evaluator.valuesAt(range).catch((error: unknown) => {
      if (!(error instanceof SimulationError)) throw error;
      const message = error.message.replace(
        /^Sample \d+ failed/,
        () => `A sample with ${this.#describe(error.sampleIndex)} failed`,
      );
      throw new Error(message, { cause: error.cause });
    });
    for (let i = 0; i < values.length; i++)
      if (!Number.isFinite(values[i]))
        throw new RangeError(
          `Sensitivity needs finite numbers, but ${this.#study.subject} is ${values[i]} in a sample with ${this.#describe(range.start + i)}.`,
        );
    return values;
  }

  #describe(index: number): string {
    const { sampler } = this.#inputs;
    const range = { start: index, end: index + 1 };
    return sampler.inputs
      .map(({ name }, i) => `${name} ${formatNumber(redraw(sampler, i, this.#stream, range)[0])}`)
      .join(', ');
  }
}

/** For an input that nearly always has one value, such as a risk that seldom occurs. */
function doubtsAboutRisk(
  name: string,
  distribution: ProbabilityDistribution,
  rows: number,
  { total }: SobolIndices,
): string[] {
  const usual = distribution.quantile(0.1);
  if (distribution.std === 0 || usual !== distribution.quantile(0.9)) return [];
  const chance = distribution.survival(usual) + distribution.cdf(usual - spacingAt(usual));
  if (chance * rows < FEW_EVENTS)
    return [
      `${name} differs from ${formatNumber(usual)} in only about ${formatNumber(chance * rows, 2)} of ${formatNumber(rows)} samples, so it may matter far more than its indices say. Run ${formatNumber(Number(((2 * FEW_EVENTS) / chance).toPrecision(1)))} samples or more.`,
    ];
  return total.high > NEGLIGIBLE
    ? [
        `${name} is ${formatNumber(usual)} at both its 10th and its 90th percentile, so its swing is 0, although it matters. Go by its total index.`,
      ]
    : [];
}

const meanOf = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value / values.length, 0);

async function swingOf(study: Study, plan: Plan, stream: Stream, index: number): Promise<Swing> {
  const joint = plan.inputs as JointRun;
  const range = { start: 0, end: plan.n };
  const ends = [];
  for (const share of [0.1, 0.9]) {
    const pin = joint.distributions[index].quantile(share);
    const inputs = joint.sampler.inputs.with(index, { ...joint.sampler.inputs[index], isPinned: 1, pin });
    const values = await new Variant(study, plan, stream, {
      ...joint,
      sampler: { ...joint.sampler, inputs },
    }).valuesAt(range);
    ends.push({
      values,
      point: { input: pin, mean: meanOf(values) },
    });
  }
  const sources = ends.map(({ values }) => values);
  const { estimate } = await pairedDifference(study, plan, sources, 'a swing');
  return { ...estimate, from: ends[0].point, to: ends[1].point };
}

/**
 * Finds how much of an output's variance each of a model's `inputs` explains. It evaluates the model about
 * n × (inputs + 3) times, with `n` rounded up to a multiple of 64; a power of two is best. The indices
 * always use Sobol sampling, so `sampling` affects only the ordinary run that comes with them. It rejects
 * if the model has no `inputs`, or is given a `tolerance`.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { sensitivity } from 'ulam/analysis';
 * import { normal } from 'ulam/distributions';
 *
 * const shop = defineSimulation({
 *   inputs: { demand: normal(1000, 100), cost: normal(3, 0.5) },
 *   sample: (rng, { demand, cost }) => demand * (5 - cost) - 1500,
 * });
 * console.log(await sensitivity(shop, 4096, { seed: 1 }));
 * ```
 */
export async function sensitivity<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Inputs extends object,
>(
  simulation: MonteCarloSimulation<Params, Output, Derived, Inputs>,
  n: number,
  options: AnalysisOptions<NoInfer<Params>, NoInfer<Inputs>> = {},
): Promise<
  Sensitivity<keyof Inputs extends never ? string : keyof Inputs & string, RunOf<Params, Output, Inputs>>
> {
  checkCount('sensitivity', n);
  const study = new Study('sensitivity', simulation, n, { keepResults: n <= MAX_ORDINARY, ...options }, []);
  const joint = study.requireInputs('sensitivity');
  if (options.tolerance)
    throw new RangeError('sensitivity takes no tolerance. Raise n until its errors are small enough.');
  const { inputs } = joint.sampler;
  if (inputs.length > DIMENSIONS)
    throw new RangeError(`sensitivity takes at most ${DIMENSIONS} inputs; got ${inputs.length}.`);
  const [sets, free] = [independentSets(joint), [...inputs.keys()].filter((i) => !inputs[i].isPinned)];
  const rows = GROUP * Math.ceil(n / GROUP);
  const [ordinary, side] = [Math.min(n, MAX_ORDINARY), Math.min(rows, SIDE_SAMPLES)];
  study.expected = ordinary + rows * (sets.length + 3) + 2 * side * free.length;

  const result = await study.run({}, ordinary, { keepResults: options.keepResults });
  const { mean, std, nullCount } = study.outputOf(result);
  if (nullCount > 0) refuseNull(study.subject);
  study.warn(...study.doubtsAbout(result, { restsOnMean: true }));

  const plan = {
    ...study.plan,
    n: rows * (sets.length + 3),
    settings: { ...study.plan.settings, sampling: 'sobol' },
  } as const;
  const design = new Design(plan.seed);
  const streams = [
    design.a,
    design.b,
    ...sets.map((set) => design.withInputs(set)),
    design.withNoise(inputs.length),
  ];
  const [first, second, ...mixed] = streams.map((stream) => new Variant(study, plan, stream));
  const sums = new IndexSums(
    mixed.length,
    Number.isFinite(mean) ? mean : 0,
    std > 0 && std < Infinity ? std : 1,
  );
  let head!: Float64Array;
  for (const range of chunksOf({ start: 0, end: rows })) {
    const [a, b] = [await first.valuesAt(range), await second.valuesAt(range)];
    head ??= a.slice(0, side);
    sums.addBase(a, b);
    for (const [factor, variant] of mixed.entries())
      sums.addFactor(factor, a, b, await variant.valuesAt(range));
  }
  if (!sums.varies)
    throw new RangeError(
      `Every sample of ${study.subject} is ${formatNumber(head[0])}, so there is no variance to explain. Name another as \`output\`, or run more samples if it has a rare outcome.`,
    );

  const namesOf = (set: number[]): string[] => set.filter((i) => free.includes(i)).map((i) => inputs[i].name);
  const indices = mixed.map((_, factor): SobolIndices => {
    const { support, ...found } = sums.indicesOf(factor, study.confidence);
    const name = sets[factor] ? namesOf(sets[factor]).join(' and ') : 'the draws in the sample';
    if (support < FEW_REPLICATES && found.total.high > NEGLIGIBLE && found.total.stdError > 0)
      study.warn(
        `The indices of ${name} rest on a few extreme samples, so their errors may be far too small. Run more samples, or study the logarithm of the output.`,
      );
    return found.total.value === 0 ? NO_SHARE : found;
  });
  const groups = sets.flatMap((set, i) =>
    namesOf(set).length > 1 ? [{ inputs: namesOf(set), ...indices[i] }] : [],
  );
  for (const group of groups)
    study.warn(
      `Sobol indices need independent inputs, but ${group.inputs.join(' and ')} are correlated, so they have indices only as a group. A swing moves one of them alone; a rank correlation includes the effect of the others.`,
    );

  const [pace, ranking] = [createPacer(plan.settings.signal), rankingOf(head)];
  const effects: [string, InputEffect][] = [];
  for (const i of free) {
    await pace();
    const factor = sets.findIndex((set) => set.includes(i));
    study.warn(...doubtsAboutRisk(inputs[i].name, joint.distributions[i], rows, indices[factor]));
    const draws = redraw(joint.sampler, i, design.a, { start: 0, end: side });
    effects.push([
      inputs[i].name,
      {
        ...(namesOf(sets[factor]).length === 1 && indices[factor]),
        rankCorrelation: rankCorrelation(rankingOf(draws), ranking, study.confidence),
        swing: await swingOf(study, { ...plan, n: side }, design.a, i),
      },
    ]);
  }
  return new Sensitivity({
    ...{
      inputs: Object.fromEntries(effects),
      groups,
      noise: indices[sets.length],
      mean: meanOf(head),
      result,
    },
    ...study.finish({ ...result.metadata, ...first.evaluator.whereabouts }),
  } as AnalysisFacts);
}
