// A stock's future prices, under its own drift.
import {
  BlackScholesPathSimulation,
  type EstimateInterval,
  type Histogram,
  type PercentileBands,
  PortfolioSimulation,
  type TracePoint,
  histogram,
} from 'ulam';
import { keep } from './kept.js';
import type { TaskContext } from './protocol.js';
import {
  type Described,
  MAX_BAND_SAMPLES,
  MAX_KEPT,
  type RunFacts,
  type RunRequest,
  describe,
  factsOf,
  runOptions,
  samplingOptions,
  traceOf,
} from './runs.js';

export interface ForecastRequest extends RunRequest {
  spot: number;
  drift: number;
  /** Undefined if the drift was typed. */
  estimatedDrift?: { stdError: number; isAdjusted: boolean };
  volatility: number;
  horizon: number;
  steps: number;
  paths: number;
  bootstrap?: { method: 'percentile' | 'bca'; resamples: number };
  /** The history, whose returns are compared with simulated ones. */
  closes: number[];
  periodsPerYear: number;
}

interface Forecast {
  facts: RunFacts;
  final: Described;
  exactMean: number | undefined;
  chanceOfRise: number;
  valueAtRisk: EstimateInterval;
  expectedShortfall: EstimateInterval | undefined;
  /** Why there is no bootstrap interval, if one was asked for. */
  noBootstrap: string | undefined;
  trace: TracePoint[];
  bands: PercentileBands;
  bandSamples: number;
  paths: { times: number[]; prices: number[][] };
  returns: { historical: Histogram; simulated: Histogram };
}

const MAX_TRACE_SAMPLES = 1e6;
const MAX_PATH_POINTS = 130;
const RETURN_SAMPLES = 50_000;
/** Samples × resamples. It takes some tens of seconds. */
const MAX_BOOTSTRAP_WORK = 1e10;

function bootstrapObstacle({ bootstrap, simulations }: ForecastRequest): string | undefined {
  if (!bootstrap) return undefined;
  if (simulations > MAX_KEPT) return 'a run this long keeps no samples';
  return simulations * bootstrap.resamples > MAX_BOOTSTRAP_WORK
    ? 'simulations × resamples is above 1e10'
    : undefined;
}

function thin(paths: Float64Array[], { steps, horizon }: ForecastRequest): Forecast['paths'] {
  const count = Math.min(steps, MAX_PATH_POINTS);
  const shown = Array.from({ length: count + 1 }, (_, i) => Math.round((i * steps) / count));
  return {
    times: shown.map((step) => (horizon * step) / steps),
    prices: paths.map((path) => shown.map((step) => path[step])),
  };
}

async function compareReturns(
  simulation: BlackScholesPathSimulation,
  { closes, periodsPerYear, seed, spot }: ForecastRequest,
): Promise<Forecast['returns']> {
  const params = { maturity: 1 / periodsPerYear, nSteps: 1 };
  const { results } = await simulation.run(RETURN_SAMPLES, { seed, params, computeStats: false });
  const past = closes.slice(1).map((close, i) => close / closes[i] - 1);
  const reach = 1.05 * Math.max(1e-4, ...past.map(Math.abs));
  const bins = { bins: 41, range: [-reach, reach] } as const;
  const simulated = results.map((price) => price / spot - 1);
  return { historical: histogram(past, bins), simulated: histogram(simulated, bins) };
}

export async function forecast(request: ForecastRequest, { stage, signal }: TaskContext): Promise<Forecast> {
  const { simulations, spot, drift, volatility, horizon, steps, bootstrap, confidence } = request;
  const params = { spot, rate: drift, dividendYield: 0, volatility, maturity: horizon, nSteps: steps };
  const simulation = new BlackScholesPathSimulation(params);
  const obstacle = bootstrapObstacle(request);
  const result = await simulation.run(simulations, {
    ...runOptions(request),
    ...(bootstrap && !obstacle && { bootstrap }),
    ...stage('Simulating prices'),
  });

  // A sample depends only on the seed and its index, so shorter runs repeat the start of the long one.
  const sampling = samplingOptions(request);
  let trace = traceOf(result);
  if (result.approximate) {
    const options = { ...runOptions(request), keepResults: true, ...stage('Tracing convergence') };
    const { mean, stdError, stats } = result;
    const last = { n: simulations, mean, stdError, low: stats.ciMean.low, high: stats.ciMean.high };
    trace = [...traceOf(await simulation.run(MAX_TRACE_SAMPLES, options)), last];
  }
  const bandSamples = Math.min(simulations, MAX_BAND_SAMPLES);
  const bands = await new PortfolioSimulation({
    initialValue: spot,
    annualReturn: drift,
    volatility,
    years: horizon,
    stepsPerYear: steps / horizon,
  }).percentileBands(bandSamples, { ...sampling, ...stage('Percentile fan') });
  const paths = await simulation.simulatePaths(request.paths, { ...sampling, ...stage('Sample paths') });

  const risk = { confidence, baseline: spot };
  const facts = factsOf(result);
  const valueAtRisk = result.valueAtRiskInterval(risk, request.confidence);
  const expectedShortfall = result.approximate
    ? undefined
    : result.expectedShortfallInterval(risk, request.confidence);
  const tailWarnings = (expectedShortfall ?? valueAtRisk).warnings.map((warning) => `Risk: ${warning}`);
  const outcome: Forecast = {
    facts: { ...facts, warnings: [...(facts.warnings ?? []), ...tailWarnings] },
    final: describe(result),
    exactMean: simulation.exactMean(params),
    chanceOfRise: result.probabilityAbove(spot),
    valueAtRisk,
    expectedShortfall,
    noBootstrap:
      obstacle ?? result.skipped.find(({ name }) => bootstrap && name === 'ciMeanBootstrap')?.reason,
    trace,
    bands,
    bandSamples,
    paths: thin(paths, request),
    returns: await compareReturns(simulation, request),
  };
  signal.throwIfAborted();
  keep('forecast', { 'Final price': result });
  return outcome;
}
