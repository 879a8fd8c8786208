// A model's inputs together: their checks, and what one run makes of them.
import type { Block } from '../../backends/job.js';
import type { Correlation, InputOwner, Joint, RunInputs } from '../../core/model/inputs.js';
import { mergeParams } from '../../core/model/params.js';
import type { Plan } from '../../core/plan/plan.js';
import { lazyInputs } from '../../core/result/describe-outputs.js';
import type { OutputResult } from '../../core/result/output-result.js';
import type { Stream } from '../../random/scramble.js';
import { streamOf } from '../../random/stream.js';
import { checkKeys, checkNumber, describe } from '../../support/check.js';
import { portableSource } from '../../support/portable.js';
import { bufferedRng } from '../../wasm/words.js';
import type { ProbabilityDistribution } from '../distribution.js';
import { type Inverse, takesScore } from '../inverse.js';
import { curveInverse, tabulate } from '../laws/table.js';
import { checkDistribution, isDistribution } from '../questions.js';
import { checkCorrelations, copulaRows } from './correlations.js';
import { type DrawnInput, type JointSampler, drawInput, drawInputs } from './draw-inputs.js';

/** What an analysis also needs. */
export interface JointRun extends RunInputs {
  readonly sampler: JointSampler;
  /** In the order of the sampler's inputs. A pinned input keeps the model's. */
  readonly distributions: readonly ProbabilityDistribution[];
}

/** Of a streamed run, this many draws of an input are described. */
const MAX_REDRAWN = 2e6;

/** The draws of one input in some samples. */
export function redraw(
  { inputs, zeros }: JointSampler,
  index: number,
  stream: Stream,
  { start, end }: Block,
): Float64Array {
  const [rng, scores, values] = [bufferedRng(stream), [...zeros], new Float64Array(end - start)];
  const { weights } = inputs[index];
  for (let sample = start; sample < end; sample++) {
    rng.seek(sample);
    for (let i = 0; i < index; i++) {
      if (weights[i]) scores[i] = rng.standardNormal();
      else rng.uint32();
    }
    values[sample - start] = drawInput(inputs[index], index, scores, rng);
  }
  return values;
}

const tables = new WeakMap<ProbabilityDistribution, Inverse>();

/** A copula gives a score. A table of that is quicker than the normal's cdf and then a formula. */
function inverseByScore(distribution: ProbabilityDistribution): Inverse {
  if (takesScore(distribution.inverse.form)) return distribution.inverse;
  if (!tables.has(distribution)) tables.set(distribution, curveInverse(tabulate(distribution.law)));
  return tables.get(distribution)!;
}

function checkSetting(path: string, value: unknown): number | ProbabilityDistribution | undefined {
  if (value === undefined || isDistribution(value)) return value;
  if (typeof value === 'number') return checkNumber(path, value);
  throw new TypeError(
    `${path} is an input, so it must be a number or a distribution; got ${describe(value)}.`,
  );
}

function refuseToRead(name: string): never {
  throw new TypeError(
    `prepare reads ${describe(name)}, but that is an input, which each sample draws anew. Use it in the sample instead, or pin it to a number.`,
  );
}

class ModelInputs implements Joint {
  readonly #names: string[];
  readonly #declared: ProbabilityDistribution[];
  readonly #correlations: Correlation[];
  /** The parameters that no input stands in for. */
  readonly #defaults: object;
  readonly #replacesParams: boolean;
  readonly #rows: number[][];

  constructor({ defaults, inputs, correlations, singleSimulation }: InputOwner) {
    // A built-in model reads nothing but its parameters.
    if (singleSimulation && portableSource(singleSimulation))
      checkKeys('inputs', inputs, Object.keys(defaults), 'parameter');
    const entries = Object.entries(inputs as object);
    this.#names = entries.map(([name]) => name);
    this.#declared = entries.map(([name, value]) => checkDistribution(`inputs.${name}`, value));
    const params = Object.entries(defaults);
    for (const [name, value] of params)
      if (this.#names.includes(name) && value !== undefined && typeof value !== 'number')
        throw new TypeError(`The input ${describe(name)} has the name of a parameter that is not a number.`);
    if (this.#names.includes('__proto__')) throw new TypeError('An input cannot be named "__proto__".');
    this.#defaults = Object.fromEntries(params.filter(([name]) => !this.#names.includes(name)));
    this.#replacesParams = Object.keys(this.#defaults).length < params.length;
    this.#correlations = checkCorrelations(correlations, this.#names);
    this.#rows = copulaRows(this.#correlations, this.#names, this.#declared);
  }

  forRun(overrides: unknown = {}, path = 'params'): JointRun {
    const names = this.#names;
    checkKeys(path, overrides, [...Object.keys(this.#defaults), ...names], 'parameter');
    const given = new Map(Object.entries(overrides as object));
    const settings = names.map((name) => checkSetting(`${path}.${name}`, given.get(name)));
    const set = names.flatMap((name, i) => (settings[i] === undefined ? [] : [[name, settings[i]]]));
    const others = Object.fromEntries([...given].filter(([name]) => !names.includes(name)));
    const params = { ...mergeParams(this.#defaults, others, path), ...Object.fromEntries(set) };
    const distributions = settings.map((setting, i) =>
      isDistribution(setting) ? setting : this.#declared[i],
    );
    const rows = settings.some(isDistribution)
      ? copulaRows(this.#correlations, names, distributions)
      : this.#rows;
    const inputs = names.map((name, i): DrawnInput => {
      const setting = settings[i];
      const inverse = rows[i].length > 0 ? inverseByScore(distributions[i]) : distributions[i].inverse;
      const isPinned = typeof setting === 'number';
      return { name, inverse, weights: rows[i], isPinned: Number(isPinned), pin: isPinned ? setting : 0 };
    });
    const zeros = new Array<number>(Math.max(...rows.map(({ length }) => length))).fill(0);
    const sampler: JointSampler = { draw: drawInputs, inputs, zeros };
    const byName = <T>(valueOf: (input: DrawnInput, i: number) => T): Record<string, T> =>
      Object.fromEntries(inputs.map((input, i) => [input.name, valueOf(input, i)]));
    return {
      ...{ params, sampler, distributions },
      typical: { ...params, ...byName((input) => drawInput(input, 0, [0, ...zeros])) },
      facts: {
        inputs: byName((_, i) => String(settings[i] ?? distributions[i])),
        ...(this.#correlations.length > 0 && { correlations: this.#correlations }),
      },
      isAsDeclared: set.length === 0 && !this.#replacesParams,
      hideIn(own) {
        for (const { name, isPinned } of inputs)
          if (!isPinned)
            Object.defineProperty(own, name, { get: () => refuseToRead(name), enumerable: false });
      },
      resultsOf(plan: Plan, count: number): Record<string, OutputResult<unknown>> {
        const {
          seed,
          settings: { keepResults, sampling },
        } = plan;
        const valuesOf = (name: string): Float64Array =>
          redraw(sampler, names.indexOf(name), streamOf(seed, sampling), {
            start: 0,
            end: keepResults ? count : Math.min(count, MAX_REDRAWN),
          });
        return lazyInputs(names, valuesOf, plan);
      },
    };
  }
}

export function createJoint(model: InputOwner): Joint {
  return new ModelInputs(model);
}
