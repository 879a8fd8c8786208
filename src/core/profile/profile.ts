import type { Block } from '../../backends/job.js';
import type { SpanCategory } from '../../backends/timing.js';
import type { SampleWork } from '../../compiler/count-work.js';
import { INSPECT, formatNumber, formatSeconds, formatTable } from '../../support/text.js';

/** One timed piece of work in a {@link Profile}. */
export interface ProfileSpan {
  /** Who did the work: the calling thread, a worker, a GPU's stream, or the schedule. */
  track: string;
  /** What the work was, such as `'compile'`, `'samples'` or `'statistics'`. */
  name: string;
  /** The phase of the run that the work belongs to. */
  category: SpanCategory;
  /** When it began, in milliseconds from the start of the run. */
  startMs: number;
  /** How long it took, in milliseconds. */
  durationMs: number;
  /** The samples that it concerned, if any. */
  samples?: Block;
}

/**
 * The total of all a profile's spans that have one name. Workers overlap, so it may exceed the run's time.
 */
export interface ProfileRow {
  /** The name of the spans. */
  name: string;
  /** The phase of the run that they belong to. */
  category: SpanCategory;
  /** How many there were. */
  count: number;
  /** Their total time, in milliseconds. */
  totalMs: number;
}

/** What `profile.toJSON()` returns: a profile without its single spans, as plain data. */
export interface ProfileSummary {
  /** The time of the whole run with its statistics, in milliseconds. */
  totalMs: number;
  /** The total time of each kind of span, the longest first. */
  summary: ProfileRow[];
  /** The most memory that was in use, in bytes. */
  peakMemory: {
    /** The peaks of the processes that took part, added up. Undefined in browsers other than Chromium. */
    host: number | undefined;
    /** The peak of the batches on GPUs, or 0. */
    device: number;
  };
  /** An estimate of the random 32-bit words that the run drew. Undefined if the model does not compile. */
  draws: number | undefined;
  /** An estimate of the run's floating-point operations. Undefined if the model does not compile. */
  flops: number | undefined;
}

/** An event in Chrome's Trace Event format, from `profile.toTrace()`. */
export interface TraceEvent {
  /** The span's name, or for metadata, what is being named. */
  name: string;
  /** The kind of event: `'X'` for a span, and `'M'` for metadata that names a track. */
  ph: 'X' | 'M';
  /** The process id, which is always 1. */
  pid: number;
  /** The number of the track. */
  tid: number;
  /** When the span began, in microseconds from the start of the run. */
  ts: number;
  /** How long it took, in microseconds. */
  dur?: number;
  /** The span's category. */
  cat?: string;
  /** The span's range of samples, or the name that metadata gives. */
  args?: object;
}

type Measured = Omit<ProfileSummary, 'draws' | 'flops'> & { spans: ProfileSpan[] };

const megabytes = (bytes: number): string => `${formatNumber(bytes / 1e6, 3)} MB`;

/** `result.profile`: where a run's time and memory went. A run records it if given `profile: true`. */
export class Profile implements ProfileSummary {
  declare readonly totalMs: number;
  /** Each timed piece of work, up to the first 200,000. */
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

  /** An estimate of the random 32-bit words that the run drew. Undefined if the model does not compile. */
  get draws(): number | undefined {
    return this.#total('draws');
  }

  /** An estimate of the run's floating-point operations. Undefined if the model does not compile. */
  get flops(): number | undefined {
    return this.#total('flops');
  }

  /** Returns the spans as a Chrome trace. Saved as JSON, it opens in Perfetto and in chrome://tracing. */
  toTrace(): {
    /** An event for each span, after those that name the tracks. */
    traceEvents: TraceEvent[];
    /** The unit in which a viewer shows times. */
    displayTimeUnit: 'ms';
    /** The profile's totals. */
    otherData: ProfileSummary;
  } {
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

  /** Returns the totals as plain data, without the single spans. */
  toJSON(): ProfileSummary {
    const { totalMs, summary, peakMemory, draws, flops } = this;
    return { totalMs, summary, peakMemory, draws, flops };
  }

  /** Returns the totals as a table for people to read. */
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

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  #total(kind: keyof SampleWork): number | undefined {
    this.#work ??= this.#countWork?.();
    this.#countWork = undefined;
    return this.#work && this.#work[kind] * this.#samples;
  }
}
