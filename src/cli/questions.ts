// What `ulam run` can be asked: the usual result, or Greeks, percentile bands or an exercise boundary.
import { MAX_KEPT_SAMPLES, type RunOptions, type SamplingOptions } from '../core/plan/options.js';
import { isText } from '../core/result/output-result.js';
import { validateConvergence } from '../core/model/validate-convergence.js';
import { type SeedRecord, resolveSeed } from '../random/seed.js';
import type { ReportSubject } from '../report/subject.js';
import type { BlackScholesSimulation } from '../simulations/options/black-scholes.js';
import type { PortfolioSimulation } from '../simulations/portfolios/portfolio.js';
import { DEFAULT_PERCENTILES } from '../stats/context.js';
import { describe } from '../support/check.js';
import { formatNumber, printable } from '../support/text.js';
import { parseCondition } from './condition.js';
import { csvOfSamples } from './csv.js';
import { checkWritable, replaceFile } from './files.js';
import { formatBands, formatBoundary, formatGreeks, formatTrace, formatValidation } from './format.js';
import { formatHistogram } from './histogram.js';
import type { AnySimulation } from './models.js';
import { type PlacementFlags, placementOf } from './placement.js';
import { describePlan } from './plan-flags.js';
import { ProgressBar } from './progress.js';
import { saveReport } from './report-file.js';
import { type ResampleFlags, takeHistory } from './resample.js';
import { Tables } from './tables.js';
import { where } from './where.js';

interface Flags
  extends
    PlacementFlags,
    ResampleFlags,
    Pick<RunOptions, 'seed' | 'sampling' | 'control' | 'precision' | 'percentiles' | 'confidence'> {
  samples: number;
  bootstrap?: 'percentile' | 'bca';
  tolerance?: number;
  relativeTolerance?: number;
  stream?: boolean;
  trace?: boolean;
  validate?: boolean | number;
  greeks?: boolean;
  bumpPct?: number;
  timeBumpDays?: number;
  bands?: boolean | number;
  boundary?: boolean;
  json?: boolean;
  out?: string;
  where?: string;
  profile?: string;
  report?: string;
}

interface Answer {
  json: object;
  lines: string[];
  /** For --report. */
  report?: { subject: ReportSubject; notes?: string[]; inputs?: Record<string, string> };
  /** Runs once the answer is printed. */
  finish?(): Promise<void>;
}

type Options = SamplingOptions<Record<string, unknown>>;

const TRACE_POINTS = 15;
const BAND_INTERVALS = 10;

async function usualRun(simulation: AnySimulation, flags: Flags, common: Options): Promise<Answer> {
  const { samples, percentiles, confidence = 0.95, bootstrap, control, validate, out } = flags;
  const { tolerance: absolute, relativeTolerance: relative } = flags;
  const keepResults = !flags.stream && samples <= MAX_KEPT_SAMPLES;
  if (!keepResults && (out !== undefined || bootstrap || flags.trace))
    throw new RangeError(
      `--out, --bootstrap and --trace need the samples, so -n must be at most 1e8; got ${samples}.`,
    );
  if (!keepResults && flags.where !== undefined)
    throw new RangeError(`--where needs the samples, so -n must be at most 1e8; got ${samples}.`);
  const condition = flags.where === undefined ? undefined : parseCondition(flags.where);
  for (const path of [out, flags.profile]) if (path !== undefined) await checkWritable(path);
  const tolerance = (absolute ?? relative) === undefined ? undefined : { absolute, relative };
  const options = {
    ...common,
    percentiles,
    confidence,
    bootstrap: bootstrap && { method: bootstrap },
    keepResults,
    control,
    tolerance,
    profile: flags.profile !== undefined,
  };
  const exact = typeof validate === 'number' ? validate : undefined;
  const report =
    validate === undefined
      ? undefined
      : await validateConvergence(simulation, samples, { ...options, exact });
  const whole = report?.result ?? (await simulation.run(samples, options));
  const result = condition ? where(whole, condition, String(flags.where)) : whole;
  const trace = flags.trace ? result.convergenceTrace(TRACE_POINTS) : undefined;
  if (report && report.status !== 'pass') process.exitCode = 1;
  const isProbability = result.metadata.probabilities?.includes(result.name);
  const hasShape = !isText(result) && !isProbability && result.nullCount < result.nSimulations;
  return {
    json: {
      ...result.toJSON(),
      profile: whole.profile,
      trace,
      validation: report && { ...report, result: undefined },
    },
    lines: [
      String(result),
      ...(hasShape ? ['', ...formatHistogram(result)] : []),
      ...(trace ? ['', ...formatTrace(trace)] : []),
      ...(report ? ['', formatValidation(report)] : []),
      ...(whole.profile ? ['', String(whole.profile)] : []),
    ],
    report: { subject: result, notes: report && [formatValidation(report).trim()] },
    async finish() {
      if (out !== undefined)
        await replaceFile(out, csvOfSamples(result.columns, Object.values(result.inputs)));
      if (flags.profile !== undefined)
        await replaceFile(flags.profile, JSON.stringify(whole.profile?.toTrace()));
    },
  };
}

function withMethod<T>(simulation: AnySimulation, method: keyof T & string, flag: string, kind: string): T {
  if (method in simulation) return simulation as unknown as T;
  throw new TypeError(`${flag} needs ${kind}; got ${describe(simulation.name)}.`);
}

function titled(title: string, { entropy }: SeedRecord, table: string[], warnings: string[] = []): string[] {
  const doubts = warnings.map((warning) => `  Warning: ${printable(warning)}`);
  return [printable(title), '', ...table, '', `  Seed ${entropy}`, ...doubts];
}

async function answer(
  simulation: AnySimulation,
  flags: Flags,
  common: Options & { seed: SeedRecord },
): Promise<Answer> {
  const { samples, bands, bumpPct, timeBumpDays } = flags;
  const { params, seed } = common;
  const title = `${simulation.name}: ${formatNumber(samples)} samples`;
  const inputs = { Samples: formatNumber(samples) };
  if (flags.greeks) {
    const option = withMethod<BlackScholesSimulation>(simulation, 'calculateGreeks', '--greeks', 'an option');
    const greeks = await option.calculateGreeks(samples, { ...common, bumpPct, timeBumpDays });
    return {
      json: { ...greeks, metadata: greeks.metadata },
      lines: titled(`${title}, with standard errors`, seed, formatGreeks(greeks), greeks.metadata.warnings),
      report: { subject: greeks, inputs },
    };
  }
  if ((bumpPct ?? timeBumpDays) !== undefined)
    throw new Error(`${bumpPct === undefined ? '--time-bump-days' : '--bump-pct'} needs --greeks.`);
  if (bands !== undefined) {
    const portfolio = withMethod<PortfolioSimulation>(
      simulation,
      'percentileBands',
      '--bands',
      'a portfolio',
    );
    const percentiles = [...DEFAULT_PERCENTILES, ...(flags.percentiles ?? [])];
    const intervals = typeof bands === 'number' ? bands : BAND_INTERVALS;
    const found = await portfolio.percentileBands(samples, { ...common, percentiles, intervals });
    return {
      json: found,
      lines: titled(title, seed, formatBands(found), found.metadata.warnings),
      report: { subject: found, inputs },
    };
  }
  if (!flags.boundary) return usualRun(simulation, flags, common);
  const option = withMethod<BlackScholesSimulation>(
    simulation,
    'exerciseBoundary',
    '--boundary',
    'an American option',
  );
  const boundary = await option.exerciseBoundary({ params, seed });
  return {
    json: { ...boundary, seed },
    lines: titled(`${simulation.name}: exercise boundary`, seed, formatBoundary(boundary)),
  };
}

export async function respond(
  simulation: AnySimulation,
  flags: Flags,
  given: Record<string, unknown>,
): Promise<void> {
  const { sampling, precision, json } = flags;
  if (flags.report !== undefined) await checkWritable(flags.report);
  const tables = new Tables(flags);
  const prices = await takeHistory(simulation, flags, await tables.fill(given), tables);
  const { params } = prices;
  if (!json) tables.print();
  if (prices.lines && !json) console.log(prices.lines.join('\n'));
  const bar = new ProgressBar({ json });
  // Ctrl-C keeps its default action, which also stops a model that never returns.
  const { lines, finish, report, ...found } = await answer(simulation, flags, {
    params,
    seed: flags.seed === undefined ? simulation.takeSeed() : resolveSeed(flags.seed),
    sampling,
    precision,
    ...placementOf(flags),
    onProgress: bar.onProgress,
  }).finally(() => bar.close());
  const plan = describePlan(simulation, params);
  if (plan.length > 0) lines.unshift(...plan, '');
  console.log(
    json
      ? JSON.stringify({ ...tables.addTo(found.json), priceFile: prices.json }, null, 2)
      : lines.join('\n'),
  );
  await finish?.();
  if (flags.report === undefined || !report) return;
  const { subject, inputs, notes = [] } = report;
  const { history, notes: priceNotes = [] } = prices.report ?? {};
  await saveReport(flags.report, subject, {
    inputs,
    history,
    notes: [...tables.notes, ...priceNotes, ...plan, ...notes],
  });
  if (!json) console.log(`\n  Saved ${printable(flags.report)}`);
}
