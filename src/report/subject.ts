// Tells what a report is of. It goes by shape, since a result may be stored data, or come from another copy of ulam.
import type {
  AnalysisFacts,
  Comparison,
  Sensitivity,
  Solution,
  Sweep,
  TailProbability,
} from '../analysis/index.js';
import type { MonteCarloFramework } from '../core/model/framework.js';
import type { OutputSummary } from '../core/result/output-result.js';
import type { ResultSummary, RunMetadata } from '../core/result/result.js';
import type { MultilevelSummary } from '../mlmc/result.js';
import type { SimulatedGreeks } from '../simulations/options/greeks.js';
import { describe, isRecord } from '../support/check.js';
import { flatten } from '../support/layout.js';
import type { Bands } from './fan-chart.js';

/** A result, or what its `toJSON` gives. */
export type RunSubject = OutputSummary<unknown> & Pick<ResultSummary<unknown>, 'nSimulations' | 'metadata'>;

type AnyResult = RunSubject | MultilevelSummary<unknown>;

type BandsOfRun = Bands & { metadata: RunMetadata };

/**
 * What {@link htmlReport} can report on: the result of a run, a multilevel run or an analysis, or its JSON;
 * what `calculateGreeks`, `percentileBands` or `compareResults` returns; or several results to compare, in
 * an array, record, `Map` or `MonteCarloFramework`.
 */
export type ReportSubject =
  | AnyResult
  | AnalysisFacts
  | SimulatedGreeks<unknown>
  | BandsOfRun
  | readonly AnyResult[]
  | Readonly<Record<string, AnyResult>>
  | ReadonlyMap<string, AnyResult>
  | Readonly<Record<string, number>>
  | MonteCarloFramework;

export type Run = ResultSummary<object, unknown>;

export type AnyAnalysis = Sensitivity | Comparison | Sweep | Solution | TailProbability;

export interface Entry {
  name: string;
  result: Run | MultilevelSummary;
}

export type Recognised =
  | { kind: 'run'; result: Run }
  | { kind: 'multilevel'; result: MultilevelSummary }
  | { kind: 'analysis'; result: AnyAnalysis }
  | { kind: 'greeks'; result: SimulatedGreeks }
  | { kind: 'bands'; result: BandsOfRun }
  | { kind: 'comparison'; entries: Entry[]; notRun: string[] }
  | { kind: 'values'; values: [name: string, value: number][] };

export const hasFields = (value: unknown, ...fields: string[]): boolean =>
  typeof value === 'object' && value !== null && fields.every((field) => field in value);

export const isRun = (value: unknown): value is Run =>
  hasFields(value, 'nSimulations', 'metadata', 'outputs', 'percentiles', 'stats');

/** One for each value of a sample. */
export const columnsOf = ({ outputs }: Run): OutputSummary<unknown>[] =>
  flatten<OutputSummary<unknown>>(outputs);

export function outputNamed(run: Run, name: string): OutputSummary<unknown> {
  const output = columnsOf(run).find((column) => column.name === name);
  if (!output) throw new RangeError(`The analysis is of ${describe(name)}, which its run lacks.`);
  return output;
}

const ANALYSIS_FIELDS = new Map([
  ['sensitivity', ['inputs', 'groups', 'noise', 'result']],
  ['compare', ['baseline', 'scenarios', 'results', 'means', 'differences']],
  ['sweep', ['over', 'statistic', 'rows']],
  ['solve', ['value', 'parameter', 'target', 'statistic', 'evaluations', 'result']],
  ['tail', ['value', 'low', 'high']],
]);

export function isAnalysis(value: unknown): value is AnyAnalysis {
  const fields = ANALYSIS_FIELDS.get((value as AnyAnalysis | undefined)?.kind ?? '');
  return fields !== undefined && hasFields(value, 'output', 'metadata', ...fields);
}

const isMultilevel = (value: unknown): value is MultilevelSummary =>
  hasFields(value, 'levels', 'components', 'metadata', 'warnings', 'rates');

function comparisonOf(items: [key: string | number, value: unknown][], notRun: string[] = []): Recognised {
  if (items.length === 0) throw new RangeError('The comparison has no results.');
  const named = items.map(([key, result]): Entry => {
    if (isAnalysis(result))
      throw new TypeError(
        `subject[${describe(key)}] is an analysis. Give one as the subject, and more as options.analyses.`,
      );
    if (!isRun(result) && !isMultilevel(result))
      throw new TypeError(`subject[${describe(key)}] must be a result; got ${describe(result)}.`);
    return { name: typeof key === 'string' ? key : (result.metadata.simulationName ?? 'Estimate'), result };
  });
  const areDistinct = new Set(named.map(({ name }) => name)).size === named.length;
  const entries = named.map(({ name, result }, i) => ({
    name: areDistinct ? name : `${i + 1}. ${name}`,
    result,
  }));
  return { kind: 'comparison', entries, notRun };
}

function resultsIn(framework: MonteCarloFramework): Recognised {
  const [items, notRun]: [[string, unknown][], string[]] = [[], []];
  for (const name of framework.names) {
    try {
      items.push([name, framework.getResult(name)]);
    } catch {
      notRun.push(name);
    }
  }
  return comparisonOf(items, notRun);
}

export function recognise(subject: unknown): Recognised {
  if (isRun(subject)) return { kind: 'run', result: subject };
  if (isMultilevel(subject)) return { kind: 'multilevel', result: subject };
  if (isAnalysis(subject)) return { kind: 'analysis', result: subject };
  if (hasFields(subject, 'delta', 'gamma', 'metadata'))
    return { kind: 'greeks', result: subject as SimulatedGreeks };
  if (hasFields(subject, 'times', 'percentiles', 'metadata'))
    return { kind: 'bands', result: subject as BandsOfRun };
  if (hasFields(subject, 'names', 'getResult')) return resultsIn(subject as MonteCarloFramework);
  if (Array.isArray(subject)) return comparisonOf([...subject.entries()]);
  if (subject instanceof Map) return comparisonOf([...subject]);
  if (!isRecord(subject))
    throw new TypeError(
      `subject must be a result, or an array or record of results; got ${describe(subject)}.`,
    );
  const items = Object.entries(subject);
  const areNumbers = items.length > 0 && items.every(([, value]) => typeof value === 'number');
  return areNumbers ? { kind: 'values', values: items as [string, number][] } : comparisonOf(items);
}
