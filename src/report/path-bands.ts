// The percentiles of a run's arrays, along their index.
import { thinOut } from '../charts/thin-out.js';
import { probabilityTest } from '../core/result/format.js';
import type { OutputSummary } from '../core/result/output-result.js';
import { describe } from '../support/check.js';
import { groupOutputs } from './groups.js';
import { type RunSubject, isRun } from './subject.js';

type Group = [name: string, elements: OutputSummary<unknown>[]];

/** The mean and percentiles along one array in a model's samples, from {@link pathBands}. */
export interface PathBands {
  /** The array's name, such as `path`, or `years[].wealth` for a field of an array of records. */
  name: string;
  /** The field that `times` come from, such as `year`. Absent if they are indices. */
  timeField?: string;
  /** The positions along the array: up to 400, evenly spread. */
  times: number[];
  /** The mean at each of `times`. */
  mean: number[];
  /** Each percentile that the run computed, by percent, at each of `times`. Empty if `isProbability`. */
  percentiles: Record<number, number[]>;
  /** Whether every element is 0 or 1, so that its mean is a probability. */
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

/**
 * Returns the numbers of the fan charts that a report draws, so that you can draw them yourself: one set
 * for each output that is an array, and for each field of an array of records. Throws `TypeError` unless
 * given a run's result or its JSON.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { pathBands } from 'ulam/report';
 *
 * const walk = defineSimulation({
 *   sample(rng) {
 *     const path = [0];
 *     for (let step = 0; step < 3; step++) path.push(path[step] + rng.normal());
 *     return { path };
 *   },
 * });
 * const [{ times, percentiles }] = pathBands(await walk.run(10_000, { seed: 1 }));
 * console.log(times, percentiles[95]);
 * ```
 */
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
