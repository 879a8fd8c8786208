// What the results of all analyses have in common.
import { formatSeed, setupLines } from '../core/result/format.js';
import { type RunMetadata, forJson } from '../core/result/result.js';
import { isRecord } from '../support/check.js';
import { INSPECT, formatNumber, formatSeconds, printable } from '../support/text.js';

/** The fields that the result of every analysis has. */
export interface AnalysisFacts {
  /** The name of the output that was studied. */
  output: string;
  /** The confidence level of every interval, such as 0.95. */
  confidence: number;
  /** How many samples were computed in all. */
  nEvaluations: number;
  /** How long the analysis took, in seconds. */
  executionTime: number;
  /**
   * What was run, as in a run's result. Its `seed` repeats the analysis, and its `warnings` list any
   * doubts.
   */
  metadata: RunMetadata;
}

/** Results and distributions inside it become their summaries. */
function plain(value: unknown): unknown {
  const own: unknown = Object(value).toJSON?.() ?? value;
  if (Array.isArray(own)) return own.map(plain);
  return isRecord(own)
    ? Object.fromEntries(Object.entries(own).map(([key, item]) => [key, plain(item)]))
    : forJson(own);
}

/** The base class of the five analyses' results. Each prints as a table, and `htmlReport` takes it. */
export abstract class Analysis implements AnalysisFacts {
  /** Which analysis this is the result of. */
  abstract readonly kind: 'sensitivity' | 'compare' | 'sweep' | 'solve' | 'tail';
  declare readonly output: string;
  declare readonly confidence: number;
  declare readonly nEvaluations: number;
  declare readonly executionTime: number;
  declare readonly metadata: RunMetadata;

  /** @internal */
  constructor(fields: AnalysisFacts) {
    Object.assign(this, fields);
  }

  /** A heading that says what was asked, such as "What drives profit". */
  abstract get title(): string;

  /** @internal */
  protected abstract lines(): string[];

  /** Returns everything but the samples, as plain data. */
  toJSON(): AnalysisFacts & Record<string, unknown> {
    return plain({ ...this, title: this.title }) as AnalysisFacts & Record<string, unknown>;
  }

  /** Returns the answer as a table for people to read, with any warnings. */
  toString(): string {
    const { simulationName, warnings = [], seed, reason } = this.metadata;
    return [
      `${simulationName}: ${formatNumber(this.nEvaluations)} evaluations in ${formatSeconds(this.executionTime)}`,
      ...setupLines(this.metadata),
      ...['', `  ${this.title}`, '', ...this.lines(), ''],
      ...warnings.map((warning) => `  Warning: ${warning}`),
      `  ${formatSeed(seed)}`,
      `  ${reason}`,
    ]
      .map(printable)
      .join('\n');
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}
