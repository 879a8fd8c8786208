// Tests copied samples against a run's own. Nothing else can show that two programs compute one model.
import { tTails } from '../../math/f-tails.js';
import { log } from '../../math/log.js';
import { formatNumber } from '../../support/text.js';
import { type Spread, Tally } from '../estimate/tally.js';
import { sliceChunk } from '../quantities/view.js';
import type { SampleSource } from '../store.js';
import type { Estimate } from '../summary.js';
import { Repeats } from './repeats.js';
import type { Copy } from './survey.js';

/** The samples of a result that came from a store of the Python toolkit. */
export interface CopiedSamples {
  /** The store that they came from. */
  source: string;
  /** How many each level has. They are its first samples. */
  counts: number[];
  /** For each number of the result: its estimate, less that from the new samples alone. NaN if a level has none. */
  shift: number[];
  /** The standard error of each `shift`, if the old and the new samples are of one model. */
  shiftError: number[];
}

/** A level's samples of each kind. */
type Halves = [copied: Tally, own: Tally];
type Group = Spread & { n: number };

interface Test {
  pValue: number;
  finding: string;
}

/** The chance of a false alarm, shared among all the tests of one result. */
const FALSE_ALARMS = 0.01;
/** A smaller gap, as a share of the values, may be a solver's tolerance. */
const ROUNDING = 1e-6;
/** The logarithm of a variance is near normal once there are this many samples for each unit of kurtosis. */
const SAMPLES_PER_KURTOSIS = 5;
/** Beyond this many of a result's standard errors, the noise of the comparison could hide a bias that matters. */
const BLIND_ERRORS = 2;

const short = (value: number): string => formatNumber(value, 3);
const pValueOf = (t: number, df: number): number => (t >= 0 ? 2 * tTails(Math.min(t, 1e100), df).upper : 1);

/** Skewed values fool Welch's error when the small group lacks an outlier, and the pooled error when it has one. */
function varianceOfGap(a: Group, b: Group): number {
  const pooled = ((a.n - 1) * a.variance + (b.n - 1) * b.variance) / (a.n + b.n - 2);
  return Math.max(a.variance / a.n + b.variance / b.n, pooled / a.n + pooled / b.n);
}

function testGroups(a: Group, b: Group, slack: number, what: string): Test[] {
  const fewest = Math.min(a.n, b.n);
  const kurtosis = Math.max(3, a.kurtosis || 0, b.kurtosis || 0);
  const [spreadA, spreadB] = [a, b].map(({ variance }) => variance + slack * slack);
  const spreadError = Math.sqrt(kurtosis * (1 / a.n + 1 / b.n));
  const test = (field: 'mean' | 'variance', t: number): Test => ({
    pValue: pValueOf(t, fewest - 1),
    finding: `the ${field} of ${what} is ${short(a[field])} in the copied samples, and ${short(b[field])} in the new ones`,
  });
  return [
    test('mean', (Math.abs(a.mean - b.mean) - slack) / Math.sqrt(varianceOfGap(a, b))),
    test(
      'variance',
      fewest < SAMPLES_PER_KURTOSIS * kurtosis ? 0 : Math.abs(log(spreadA / spreadB)) / spreadError,
    ),
  ];
}

function readLevels(source: SampleSource, { counts }: Copy): { levels: Halves[]; repeats: Repeats } {
  const repeats = new Repeats();
  const levels = counts.slice(0, source.levels.length).map((count, level): Halves => {
    const halves: Halves = [new Tally(), new Tally()];
    for (const chunk of source.chunks(level)) {
      const { length } = chunk.indices;
      const cut = Math.min(length, count - halves[0].n);
      [sliceChunk(chunk, 0, cut), sliceChunk(chunk, cut, length)].forEach((part, half) => {
        if (part.indices.length === 0) return;
        halves[half].add({ fine: part.fine, coarse: level > 0 ? part.coarse : undefined });
        repeats.add(level, part, half === 0);
      });
    }
    return halves;
  });
  return { levels, repeats };
}

const groupsOf = (halves: Halves, side: 'fine' | 'difference', column: number): [Group, Group] =>
  halves.map((tally) => ({ ...tally[side](column), n: tally.n })) as [Group, Group];

function testNumber(levels: Halves[], column: number, name: string): Test[] {
  return levels.flatMap((halves, level) => {
    if (halves.some(({ n }) => n < 2)) return [];
    const slack = ROUNDING * halves[1].reach(column);
    const test = (side: 'fine' | 'difference', what: string): Test[] =>
      testGroups(...groupsOf(halves, side, column), slack, `${what} on level ${level}`);
    return [...test('fine', name), ...(level > 0 ? test('difference', `fine − coarse of ${name}`) : [])];
  });
}

/** Each level's gap, weighted by its share of copied samples. */
function shiftOf(levels: Halves[], column: number): { shift: number; error: number } {
  let [shift, variance] = [0, 0];
  for (const halves of levels.filter(([{ n }]) => n > 0)) {
    const [a, b] = groupsOf(halves, 'difference', column);
    const share = a.n / (a.n + b.n);
    shift += share * (a.mean - b.mean);
    // One sample shows no spread of its own.
    variance += share * share * varianceOfGap(a.n > 1 ? a : { ...a, variance: b.variance }, b);
  }
  return { shift, error: Math.sqrt(variance) };
}

function disagreement(levels: Halves[], components: Estimate[]): string | false {
  const tests = components.flatMap(({ name }, column) => testNumber(levels, column, name));
  const worst = tests.reduce((a, b) => (b.pValue < a.pValue ? b : a), { pValue: 1, finding: '' });
  return (
    worst.pValue * Math.max(1, tests.length) < FALSE_ALARMS &&
    `The copied samples seem to be of another model, so the estimate cannot be trusted: ${worst.finding}. ` +
      "Check the model against Python's, its correlation length included."
  );
}

/** Reads the levels that have copied samples once more. */
export function compareCopied(
  source: SampleSource,
  copy: Copy,
  components: Estimate[],
): { copied: CopiedSamples; warnings: string[] } {
  const { levels, repeats } = readLevels(source, copy);
  const shifts = components.map((_, column) => shiftOf(levels, column));
  const counts = levels.map(([{ n }]) => n);
  const unchecked = levels.findIndex(([copied, own]) => copied.n > 0 && own.n < 2);
  const blind = components.findIndex(({ stdError }, i) => shifts[i].error > BLIND_ERRORS * stdError);
  const leftOut = (count: number, what: string, when: string): string | false =>
    count > 0 &&
    `${formatNumber(count)} of the samples of ${copy.source} ${what}, which biases the copied ones if ${when} depends on the outcome.`;
  const warnings = [
    disagreement(levels, components),
    repeats.warning(),
    unchecked >= 0 &&
      `Level ${unchecked} has too few new samples to check the copied ones against, so they may be of another model.`,
    blind >= 0 &&
      `There are too few new samples to confirm the copied ones. If those are of another model, ${components[blind].name} could be out by ` +
        `${short(Math.abs(shifts[blind].shift) + 2 * shifts[blind].error)}, though its standard error is ${short(components[blind].stdError)}.`,
    leftOut(copy.failed, 'had failed', 'failing'),
    leftOut(copy.unfinished, 'never finished', 'the time that a sample takes'),
  ].filter((line) => typeof line === 'string');
  const [shift, shiftError] = [shifts.map(({ shift }) => shift), shifts.map(({ error }) => error)];
  return { copied: { source: copy.source, counts, shift, shiftError }, warnings };
}
