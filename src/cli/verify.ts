// `ulam doctor --verify`: each backend against the plain functions, on the user's own hardware.
import { defineSimulation } from '../core/model/define.js';
import type { SamplingOptions } from '../core/plan/options.js';
import type { SimulationResult } from '../core/result/result.js';
import { SAMPLING_MODES } from '../random/scramble.js';
import { PortfolioSimulation } from '../simulations/portfolios/portfolio.js';
import { messageOf } from '../support/errors.js';
import { formatNumber, formatTable } from '../support/text.js';
import { type AnySimulation, MODELS } from './models.js';

type Options = Omit<SamplingOptions<never>, 'params'>;
type Samples = Pick<SimulationResult<object, unknown, unknown>, 'columns' | 'metadata'>;

export interface Candidate {
  name: string;
  options: Options;
}

interface Verdict {
  backend: string;
  passed: number;
  failures: string[];
  /** Of the default portfolio, which has 2,520 steps. */
  samplesPerSecond?: number;
}

const SAMPLES = 200;
/** A share of the standard deviation, which f32 keeps in the built-in models unless a branch flips. */
const ROUNDING = 0.005;
const MAX_FLIPPED = 0.02;
const TIMED_SECONDS = 0.4;

/** Throws unless the bits are the same; or, for WGSL, the integers are, and the rest agrees to rounding. */
export function compare(found: Samples, expected: Samples): void {
  const isSingle = found.metadata.kernel === 'wgsl';
  expected.columns.forEach(({ name, results, std }, column) => {
    const values = found.columns[column].results;
    const isRough = isSingle && name !== 'word';
    const wrong = [...results.keys()].filter((i) =>
      isRough ? !(Math.abs(values[i] - results[i]) <= ROUNDING * std) : !Object.is(values[i], results[i]),
    );
    if (wrong.length > (isRough ? MAX_FLIPPED * results.length : 0))
      throw new Error(`${name} of sample ${wrong[0]} is ${values[wrong[0]]}, not ${results[wrong[0]]}.`);
  });
}

async function measureSpeed(options: Options): Promise<number> {
  const simulation = new PortfolioSimulation();
  for (let n = 256; ; n *= 4) {
    const { executionTime } = await simulation.run(n, {
      ...options,
      seed: 1,
      keepResults: false,
      computeStats: false,
    });
    // The first run also compiles.
    if (executionTime >= TIMED_SECONDS && n > 256) return n / executionTime;
  }
}

export async function verify(candidates: Candidate[]): Promise<Verdict[]> {
  const draws = defineSimulation({
    sample: (rng) => ({
      word: rng.uint32(),
      normal: rng.normal(),
      count: rng.poisson(30),
      size: rng.gamma(0.5),
    }),
  });
  const checks = [
    ...SAMPLING_MODES.map((sampling) => ({ title: `${sampling} draws`, model: draws as unknown, sampling })),
    ...Object.entries(MODELS.builtIns).map(([title, { create }]) => ({
      title,
      model: create(),
      sampling: undefined,
    })),
  ];
  const verdicts: Verdict[] = candidates.map(({ name }) => ({ backend: name, passed: 0, failures: [] }));
  for (const { title, model, sampling } of checks) {
    const run = (options: Options): Promise<Samples> =>
      (model as AnySimulation).run(SAMPLES, { ...options, seed: 1, sampling });
    const expected = await run({ backend: 'sequential', compile: false });
    for (const [i, { options }] of candidates.entries()) {
      try {
        compare(await run(options), expected);
        verdicts[i].passed++;
      } catch (error) {
        verdicts[i].failures.push(`${title}: ${messageOf(error)}`);
      }
    }
  }
  for (const [i, verdict] of verdicts.entries())
    if (verdict.failures.length === 0) verdict.samplesPerSecond = await measureSpeed(candidates[i].options);
  return verdicts;
}

export function formatVerdicts(verdicts: Verdict[]): string[] {
  const rows = verdicts.map(({ backend, passed, failures, samplesPerSecond }) => [
    backend,
    `${passed} of ${passed + failures.length}`,
    samplesPerSecond ? formatNumber(Number(samplesPerSecond.toPrecision(2))) : '',
  ]);
  return [
    ...formatTable([['Backend', 'Checks passed', 'Ten-year portfolios a second'], ...rows], true),
    ...verdicts.flatMap(({ backend, failures }) =>
      failures.map((failure) => `  ${backend} failed on ${failure}`),
    ),
  ];
}
