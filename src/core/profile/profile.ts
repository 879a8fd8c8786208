import type { Block } from '../../backends/job.js';
import type { SpanCategory } from '../../backends/timing.js';
import type { SampleWork } from '../../compiler/count-work.js';
import { formatNumber, formatSeconds, formatTable } from '../../support/text.js';

export interface ProfileSpan {
  /** The calling thread, a worker, a device's stream, or the schedule. */
  track: string;
  name: string;
  category: SpanCategory;
  /** From the start of the run. */
  startMs: number;
  durationMs: number;
  samples?: Block;
}

/** All the spans of one name. Workers overlap, so the total may exceed the run's time. */
export interface ProfileRow {
  name: string;
  category: SpanCategory;
  count: number;
  totalMs: number;
}

export interface ProfileSummary {
  /** The whole run, with its statistics. */
  totalMs: number;
  /** Costliest first. */
  summary: ProfileRow[];
  /** In bytes. `host` is undefined in browsers other than Chromium. */
  peakMemory: { host: number | undefined; device: number };
  /** Estimates for the whole run. Undefined for a model that does not compile. */
  draws: number | undefined;
  flops: number | undefined;
}

/** An event of the Trace Event format. Times are in microseconds. */
export interface TraceEvent {
  name: string;
  ph: 'X' | 'M';
  pid: number;
  tid: number;
  ts: number;
  dur?: number;
  cat?: string;
  args?: object;
}

type Measured = Omit<ProfileSummary, 'draws' | 'flops'> & { spans: ProfileSpan[] };

const megabytes = (bytes: number): string => `${formatNumber(bytes / 1e6, 3)} MB`;

/** Where a run's time and memory went. */
export class Profile implements ProfileSummary {
  declare readonly totalMs: number;
  declare readonly spans: ProfileSpan[];
  declare readonly summary: ProfileRow[];
  declare readonly peakMemory: ProfileSummary['peakMemory'];
  readonly #samples: number;
  /** Counting needs a compilation of its own, so it waits until someone asks. */
  #countWork: (() => SampleWork | undefined) | undefined;
  #work: SampleWork | undefined;

  /** @internal */
  constructor(measured: Measured, samples: number, countWork: () => SampleWork | undefined) {
    Object.assign(this, measured);
    this.#samples = samples;
    this.#countWork = countWork;
  }

  /** Random words drawn. */
  get draws(): number | undefined {
    return this.#total('draws');
  }

  /** Floating-point operations. */
  get flops(): number | undefined {
    return this.#total('flops');
  }

  /** As JSON, this opens in Perfetto and in chrome://tracing. */
  toTrace(): { traceEvents: TraceEvent[]; displayTimeUnit: 'ms'; otherData: ProfileSummary } {
    const tracks = [...new Set(this.spans.map(({ track }) => track))];
    const label = (name: string, tid: number, text: string): TraceEvent => ({
      name,
      ph: 'M',
      pid: 1,
      tid,
      ts: 0,
      args: { name: text },
    });
    const events = this.spans.map(({ track, name, category, startMs, durationMs, samples }): TraceEvent => {
      const [ts, end] = [startMs, startMs + durationMs].map((ms) => Math.round(1000 * ms));
      return {
        name,
        cat: category,
        ph: 'X',
        pid: 1,
        tid: tracks.indexOf(track) + 1,
        ts,
        dur: end - ts,
        args: samples ?? {},
      };
    });
    return {
      traceEvents: [
        label('process_name', 0, 'ulam'),
        ...tracks.map((track, i) => label('thread_name', i + 1, track)),
        ...events.sort((a, b) => a.ts - b.ts),
      ],
      displayTimeUnit: 'ms',
      otherData: this.toJSON(),
    };
  }

  toJSON(): ProfileSummary {
    const { totalMs, summary, peakMemory, draws, flops } = this;
    return { totalMs, summary, peakMemory, draws, flops };
  }

  toString(): string {
    const { totalMs, summary, peakMemory, draws, flops } = this;
    const sum = summary.reduce((total, row) => total + row.totalMs, 0);
    const rows = summary.map((row) => [
      row.name,
      formatNumber(row.count),
      formatSeconds(row.totalMs / 1000),
      formatSeconds(row.totalMs / 1000 / row.count),
      `${((100 * row.totalMs) / (sum || 1)).toFixed(1)}%`,
    ]);
    const memory = [
      peakMemory.host && megabytes(peakMemory.host),
      peakMemory.device && `${megabytes(peakMemory.device)} on the GPU`,
    ];
    const amount = (total: number): string =>
      `${total.toPrecision(3).replace('+', '')} (${formatNumber(total / this.#samples, 3)} a sample)`;
    const facts = [
      ['Peak memory', memory.filter(Boolean).join(', and ') || 'not known'],
      ...(draws === undefined || flops === undefined
        ? [['Draws and operations', 'not known for this model']]
        : [
            ['Draws', `about ${amount(draws)}`],
            ['Floating-point operations', `about ${amount(flops)}`],
          ]),
    ];
    return [
      `Profile: ${formatSeconds(totalMs / 1000)}`,
      '',
      ...formatTable([['Span', 'Count', 'Total', 'Each', 'Share'], ...rows], true),
      '',
      ...formatTable(facts),
    ].join('\n');
  }

  #total(kind: keyof SampleWork): number | undefined {
    this.#work ??= this.#countWork?.();
    this.#countWork = undefined;
    return this.#work && this.#work[kind] * this.#samples;
  }
}
