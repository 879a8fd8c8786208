// Tries a compiled kernel on a run's first samples, and holds it to the plain function.
import { writeSample } from '../../backends/runners/outputs.js';
import type { SampleFunction } from '../../backends/runners/plain-runner.js';
import type { Compilation } from '../../compiler/compile.js';
import { Refusal } from '../../compiler/source/refusal.js';
import { Machine } from '../../compiler/wasm/machine.js';
import { OWN_MATHS } from '../../math/own-maths.js';
import { Rng } from '../../random/rng.js';
import type { Stream } from '../../random/scramble.js';
import { messageOf } from '../../support/errors.js';
import { createColumns } from '../../support/layout.js';

const SAMPLES = 4;
const MAX_SKIPPED = 64;
/** About a million draws. Longer samples would hold up the calling thread, and go unchecked. */
const FUEL = 25_000_000n;
const PLAIN_BUDGET_MS = 5;
/** One unit of work in one sample, on a recent core. Only its order of magnitude matters. */
const WORK_MS = 1e-7;
const TOLERANCE = 1e-7;

const isClose = (a: number, b: number): boolean =>
  Object.is(a, b) || Math.abs(a - b) <= TOLERANCE * Math.min(Math.abs(a), Math.abs(b));

/** `work` must be synchronous, so that no other code can see the change. */
function withOwnMaths<T>(work: () => T): T {
  const saved = Object.keys(OWN_MATHS).map((name) => [name, Reflect.get(Math, name)] as const);
  try {
    for (const [name, fn] of Object.entries(OWN_MATHS)) Reflect.set(Math, name, fn);
    return work();
  } finally {
    for (const [name, fn] of saved) Reflect.set(Math, name, fn);
  }
}

/** Returns an estimate of one sample's time in milliseconds, or throws a `Refusal`. */
export function verify(
  { kernel, isExact }: Compilation,
  plain: SampleFunction,
  stream: Stream,
  n: number,
): number {
  const count = Math.min(n, SAMPLES);
  const machine = new Machine(kernel).load();
  let first = 0;
  let outcome = machine.run(stream, first, count, FUEL);
  // A multilevel run goes on past samples that fail, so later ones are checked instead.
  while (outcome.status === 'failed' && first + 2 * count <= Math.min(n, MAX_SKIPPED))
    outcome = machine.run(stream, (first += count), count, FUEL);
  // A failure is left for the run to report.
  if (outcome.status !== 'done') return outcome.status === 'failed' ? 0 : Infinity;
  const { columns, work } = outcome;
  const expected = createColumns(columns.length, 1);
  const rng = new Rng(stream);

  function disagreement(index: number): string | undefined {
    try {
      rng.seek(index);
      writeSample(plain(rng), kernel.layout, expected, 0);
    } catch (error) {
      return `sample ${index} succeeded when compiled, but not as plain JavaScript (${messageOf(error)})`;
    }
    const at = columns.findIndex(
      (column, i) => !(isExact ? Object.is : isClose)(column[index - first], expected[i][0]),
    );
    if (at < 0) return undefined;
    return `sample ${index} was ${columns[at][index - first]} when compiled, but ${expected[at][0]} as plain JavaScript`;
  }

  const found = [];
  const started = performance.now();
  do {
    const index: number = first + found.length;
    const problem = disagreement(index);
    // A chaotic model magnifies the engine's rounding, so it gets a second try without that.
    found.push(problem && !isExact ? withOwnMaths(() => disagreement(index)) : problem);
  } while (found.length < count && performance.now() - started < PLAIN_BUDGET_MS);
  const problems = found.filter((problem) => problem !== undefined);
  // Rounding may still tip a rare sample, through `**` or an alias of a `Math` function.
  if (problems.length > (isExact ? 0 : found.length / 2))
    throw new Refusal(problems[0], 'check that `uses` lists the very values that the function sees');
  return work * WORK_MS;
}
