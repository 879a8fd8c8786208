// The part of a run that meets a condition.
import { leastWorth } from '../../stats/estimator.js';
import { NEEDS_VALUES } from '../../stats/metric-input.js';
import { shareInterval } from '../../stats/share-interval.js';
import { checkType, describe, suggestion } from '../../support/check.js';
import { type Layout, type Nested, UNNAMED } from '../../support/layout.js';
import { finish } from '../../support/steps.js';
import { formatNumber } from '../../support/text.js';
import type { Plan } from '../plan/plan.js';
import { describeColumns, lazyInputs } from './describe-outputs.js';
import { type Described, OutputResult } from './output-result.js';
import type { RunFacts } from './result.js';
import { checkOutputs } from './warnings.js';

/** What a result keeps of its run, to describe some of the samples again. */
export interface Source {
  plan: Plan;
  layout: Layout;
  /** Absent if the run streamed. */
  columns: Float64Array[] | undefined;
  inputs: Record<string, OutputResult<unknown>>;
  /** Which outputs no draw can change, and the warnings that hold for any of the samples. */
  fixed: boolean[];
  warnings: string[];
}

type Results = Record<string, Nested<OutputResult<unknown>>>;
type Condition = (...views: never[]) => unknown;

/** The indices of the samples, and the names that the condition read. No other input is drawn. */
function findSamples(
  condition: Condition,
  count: number,
  outputs: Results,
  inputs: Results,
): [number[], Set<string>] {
  checkType('condition', condition, 'function');
  if (/[!=]==\s*(true|false)\b/.test(String(condition)))
    throw new TypeError(
      'A boolean is 0 or 1 here, so test it without === or !==, as in ({ late }) => !late.',
    );
  let index = 0;
  const read = new Set<string>();

  /** The shape of `sources`, with the present sample for each result. The first that has a name gives it. */
  function viewOf(...sources: Results[]): object {
    const names = sources.flatMap((source) => Object.keys(source));
    // Throws for a misspelt name, which would otherwise be undefined and silently make a comparison false.
    const missing = (_: object, name: string | symbol): unknown => {
      if (name === Symbol.toPrimitive && names[0] === UNNAMED) return () => Reflect.get(view, UNNAMED);
      if (typeof name === 'symbol') return undefined;
      throw new TypeError(
        `The condition reads ${describe(name)}, which the sample lacks.${suggestion(name, names)} It has: ${names.join(', ')}.`,
      );
    };
    const view: object = Array.isArray(sources[0]) ? [] : Object.create(new Proxy({}, { get: missing }));
    for (const name of new Set(names)) {
      let inner: object | undefined;
      const source = sources.find((each) => Object.hasOwn(each, name)) as Results;
      const get = (): unknown => {
        const part = source[name];
        if (!(part instanceof OutputResult)) return (inner ??= viewOf(part as Results));
        read.add(part.name);
        return part.at(index);
      };
      Object.defineProperty(view, name, { get, enumerable: true });
    }
    return view;
  }

  const views = [viewOf(outputs, inputs), viewOf(inputs)] as never[];
  const found = [];
  for (let hasReturned = false; index < count; index++) {
    const verdict = condition(...views);
    hasReturned ||= verdict !== undefined;
    if (Object(verdict) === verdict || (!hasReturned && index === count - 1))
      throw new TypeError(`The condition must return true or false; got ${describe(verdict)}.`);
    if (verdict) found.push(index);
  }
  return [found, read];
}

/** What makes the result of the samples that meet the condition. */
export function subsetOf(
  source: Source,
  { executionTime, metadata, nSimulations: of, outputs }: RunFacts & { outputs: Results },
  condition: Condition,
): [Source, Described<unknown>[], RunFacts] {
  const { plan: whole, layout, inputs } = source;
  if (!source.columns) throw new RangeError(`where ${NEEDS_VALUES}.`);
  const [rows, read] = findSamples(condition, of, outputs, inputs);
  const { length: count } = rows;
  const { context, sampling } = whole.settings;
  // A subset breaks up pairs and strata. So its samples count as independent, with the worst-case effective size.
  const worth = ((context.ess ?? of) / of) * leastWorth(sampling);
  const [low, high] = shareInterval(count / of, of * worth, context.confidence);
  if (count === 0)
    throw new RangeError(
      `No sample meets the condition, so its chance is probably below ${formatNumber(high, 2)}.`,
    );
  const ess = worth < 1 ? Math.max(1, worth * count) : undefined;
  const settings = {
    ...whole.settings,
    sampling: 'random',
    control: undefined,
    context: { ...context, ess },
  } as const;
  const plan = { ...whole, n: count, settings };
  const pick = (column: Float64Array): Float64Array => new Float64Array(count).map((_, i) => column[rows[i]]);
  const columns = source.columns.map(pick);
  const described = finish(describeColumns(layout, columns, plan));
  // A constant is no cause for doubt if the condition read it, or if it is a yes or no, whose interval still holds.
  const fixed = described.map(
    ({ summary }, i) =>
      source.fixed[i] ||
      (summary.std === 0 && (read.has(summary.name) || !!metadata.probabilities?.includes(summary.name))),
  );
  const warnings = [
    ...source.warnings,
    ...finish(checkOutputs(described, plan, { count, isSingle: false, fixed })),
  ];
  const text = [metadata.condition?.text, String(condition)].filter(Boolean).join(', and ');
  const facts = { ...metadata, warnings, condition: { text, of, share: count / of, low, high } };
  delete facts.control;
  if (warnings.length === 0) delete (facts as typeof metadata).warnings;
  return [
    {
      ...source,
      plan,
      columns,
      inputs: lazyInputs(Object.keys(inputs), (name) => pick(inputs[name].results), plan),
    },
    described,
    { nSimulations: count, executionTime, metadata: facts },
  ];
}
