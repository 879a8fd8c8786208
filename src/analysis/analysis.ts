// What the results of all analyses have in common.
import { formatSeed, setupLines } from '../core/result/format.js';
import { type RunMetadata, forJson } from '../core/result/result.js';
import { isRecord } from '../support/check.js';
import { formatNumber, formatSeconds, printable } from '../support/text.js';

/** What describes an analysis as a whole. */
export interface AnalysisFacts {
  /** The name of the output that was studied. */
  output: string;
  /** The level of every interval. */
  confidence: number;
  /** How many samples were computed in all. */
  nEvaluations: number;
  /** In seconds. */
  executionTime: number;
  /** As a run's. Pass its `seed` to repeat the analysis, and read its `warnings`. */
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

/** The answer to a question about a model. It prints as a table, and `htmlReport` takes it. */
export abstract class Analysis implements AnalysisFacts {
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

  /** What was asked, as in "What drives profit". */
  abstract get title(): string;

  /** @internal */
  protected abstract lines(): string[];

  /** Everything but the samples. */
  toJSON(): AnalysisFacts & Record<string, unknown> {
    return plain({ ...this, title: this.title }) as AnalysisFacts & Record<string, unknown>;
  }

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

  /** @internal For `console.log`. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
