// The percentiles of a run's arrays, along their index.
import { thinOut } from '../charts/thin-out.js';
import { probabilityTest } from '../core/result/format.js';
import type { OutputSummary } from '../core/result/output-result.js';
import { describe } from '../support/check.js';
import { groupOutputs } from './groups.js';
import { type RunSubject, isRun } from './subject.js';

type Group = [name: string, elements: OutputSummary<unknown>[]];

/** One of what `pathBands` gives. */
export interface PathBands {
  /** Such as `path`, or `years[].wealth` for a field of an array of records. */
  name: string;
  /** The field that `times` come from, such as `year`. Absent if they are indices. */
  timeField?: string;
  /** Up to 400, evenly spread. */
  times: number[];
  mean: number[];
  /** Those that the run computed. None if each element is 0 or 1, so that its mean is a probability. */
  percentiles: Record<number, number[]>;
  isProbability: boolean;
  /** Whether the values are positive, and span so many powers of ten that they need a log scale. */
  logValues: boolean;
  /** The largest share of samples in which one element is null. Its statistics leave those out. */
  nullShare: number;
}

const MAX_POINTS = 400;
const WIDE_RATIO = 1000;

const arrayOf = (name: string): string => name.slice(0, name.lastIndexOf('[]') + 2);

/** A field that rises along the array and is the same in every sample, such as a year or an age. */
function isClock([name, elements]: Group): boolean {
  return (
    name.includes('[]') &&
    elements.length > 1 &&
    elements.every(({ std, mean }, i) => std === 0 && (i === 0 || mean > elements[i - 1].mean))
  );
}

/** The fans that a report draws: one for each output that is an array, and for each field of an array of records. */
export function pathBands(result: RunSubject): PathBands[] {
  if (!isRun(result)) throw new TypeError(`result must be that of a run; got ${describe(result)}.`);
  const isChance = probabilityTest(result);
  const groups = groupOutputs(result.outputs).filter((group): group is Group => Array.isArray(group[1]));
  const clocks = groups.filter(isClock);
  const clockOf = ([name, elements]: Group): Group | undefined =>
    clocks.find(([other, { length }]) => arrayOf(other) === arrayOf(name) && length === elements.length);

  return groups.flatMap((group) => {
    const [[name, elements], clock] = [group, clockOf(group)];
    if (group === clock) return [];
    const indices = thinOut([...elements.keys()], MAX_POINTS);
    const isProbability = elements.every(isChance);
    // JSON stores NaN as null.
    const mean = indices.map((i) => elements[i].mean ?? NaN);
    const percentiles = Object.keys(isProbability ? {} : elements[0].percentiles).map(
      (at) => [at, indices.map((i) => elements[i].percentiles[+at] ?? NaN)] as const,
    );
    const drawn = [mean, ...percentiles.map(([, values]) => values)].flat().filter(Number.isFinite);
    const [least, most] = [Math.min(...drawn), Math.max(...drawn)];
    return {
      name,
      ...(clock && { timeField: clock[0].slice(arrayOf(name).length).replace(/^\./, '') }),
      times: clock ? indices.map((i) => clock[1][i].mean) : indices,
      mean,
      percentiles: Object.fromEntries(percentiles),
      isProbability,
      logValues: least > 0 && most > WIDE_RATIO * least,
      nullShare:
        elements.reduce((top, { nullCount = 0 }) => Math.max(top, nullCount), 0) / result.nSimulations,
    };
  });
}
