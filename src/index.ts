export { makeBlocks } from './backends/blocks.js';
export type { Block, BlockResult, Execution, ExecutionBackend, Job, SampleFailure } from './backends/job.js';
export type { SampleOutput } from './backends/outputs.js';
export { runBlock } from './backends/run-block.js';
export { SequentialBackend } from './backends/sequential.js';
export { ProcessBackend, ThreadBackend, type WorkerOptions, closeWorkers } from './backends/workers.js';
export { type SimulationDefinition, defineSimulation } from './core/define.js';
export { type DrawCounts, type WasmSimulationDefinition, defineWasmSimulation } from './core/define-wasm.js';
export { type ComparisonMetric, MonteCarloFramework } from './core/framework.js';
export type { ModelModule, PrepareContext } from './core/model.js';
export type { BackendName, RunOptions, SamplingOptions } from './core/options.js';
export type { OutputResult, OutputSummary } from './core/output-result.js';
export type { ParamOverrides } from './core/params.js';
export type { PastRun } from './core/replay.js';
export type { Outputs, ResultSummary, RunMetadata, SimulationResult } from './core/result.js';
export { MonteCarloSimulation } from './core/simulation.js';
export { normalCdf } from './math/normal-cdf.js';
export { normalQuantile } from './math/normal-quantile.js';
export { type Rng, createRng } from './random/rng.js';
export type { Seed, SeedRecord } from './random/seed.js';
export { type Entropy, SeedSequence } from './random/seed-sequence.js';
export { type BlackScholesParams, BlackScholesSimulation } from './simulations/black-scholes.js';
export type { MarketParams } from './simulations/gbm.js';
export { BlackScholesPathSimulation } from './simulations/paths.js';
export { PiEstimationSimulation, type PiParams } from './simulations/pi.js';
export { type PortfolioParams, PortfolioSimulation } from './simulations/portfolio.js';
export type { BootstrapOptions, ResolvedStatsContext, StatsContext } from './stats/context.js';
export { type CiMethod, autoCrit, tCrit, zCrit } from './stats/critical-values.js';
export type { NanPolicy } from './stats/dataset.js';
export {
  expectedShortfall,
  histogram,
  percentileInterval,
  probabilityAbove,
  probabilityBelow,
  valueAtRisk,
} from './stats/distribution.js';
export { type MetricFunction, StatsEngine, type StatsReport, defaultEngine } from './stats/engine.js';
export type { Histogram, HistogramOptions } from './stats/histogram.js';
export { type DefaultMetrics, SkipMetric } from './stats/metrics.js';
export type { Interval } from './stats/percentile-interval.js';
export type { RiskOptions } from './stats/risk.js';
export { BackendUnavailableError, CompileError, SimulationError } from './support/errors.js';
