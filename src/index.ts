/**
 * Simulations, statistics, random numbers and local backends. For Node, Deno and browsers.
 *
 * In Node, this and every other entry point can also be loaded with `require`.
 * @module ulam
 */
export { makeBlocks } from './backends/blocks.js';
export { CudaBackend, type CudaOptions, isCudaAvailable } from './backends/cuda/backend.js';
export type { DeviceBackend } from './backends/device/backend.js';
export type { Block, BlockResult, Execution, ExecutionBackend, Job, SampleFailure } from './backends/job.js';
export type { SampleOutput } from './backends/runners/outputs.js';
export { runBlock } from './backends/run-block.js';
export { SequentialBackend } from './backends/sequential.js';
export type { GpuProvider } from './backends/webgpu/adapter.js';
export { WebGpuBackend, type WebGpuOptions, isWebGpuAvailable } from './backends/webgpu/backend.js';
export {
  ProcessBackend,
  ThreadBackend,
  type WorkerOptions,
  closeWorkers,
} from './backends/workers/workers.js';
export { type SimulationDefinition, defineSimulation } from './core/model/define.js';
export {
  type DrawCounts,
  type WasmSimulationDefinition,
  defineWasmSimulation,
} from './core/model/define-wasm.js';
export { type ComparisonMetric, MonteCarloFramework } from './core/model/framework.js';
export type { Correlation, Settable } from './core/model/inputs.js';
export type { ExactMean, ModelModule, PrepareContext, Workspace } from './core/model/model.js';
export type { BackendName, RunOptions, SamplingOptions } from './core/plan/options.js';
export type { OutputResult, OutputSummary, TextResult } from './core/result/output-result.js';
export type { SummaryOptions } from './core/result/restate.js';
export type { ParamOverrides } from './core/model/params.js';
export type { Profile, ProfileRow, ProfileSpan, ProfileSummary, TraceEvent } from './core/profile/profile.js';
export type { ProfileOptions, ProfileSchedule } from './core/profile/schedule.js';
export type { Control, Tolerance } from './core/plan/reduction.js';
export type { PastRun } from './core/model/replay.js';
export type { Outputs, ResultSummary, RunMetadata, SimulationResult } from './core/result/result.js';
export { type Empty, MonteCarloSimulation } from './core/model/simulation.js';
export {
  type ConvergenceReport,
  type ValidationOptions,
  validateConvergence,
} from './core/model/validate-convergence.js';
export { normalCdf } from './math/normal-cdf.js';
export { normalQuantile } from './math/normal-quantile.js';
export type { Drawable } from './random/drawable.js';
export type { Rng } from './random/rng.js';
export type { SamplingMode } from './random/scramble.js';
export type { Seed, SeedRecord } from './random/seed.js';
export { type Entropy, SeedSequence } from './random/seed-sequence.js';
export { sobolPoint } from './random/sobol.js';
export { createRng } from './wasm/words.js';
export type { BuiltInOptions } from './simulations/built-in.js';
export type { GbmParams } from './simulations/gbm.js';
export { AsianOptionSimulation, type AsianOutput, type AsianParams } from './simulations/options/asian.js';
export { BarrierOptionSimulation, type BarrierParams } from './simulations/options/barrier.js';
export {
  type BlackScholesParams,
  BlackScholesSimulation,
  type ExerciseBoundary,
} from './simulations/options/black-scholes.js';
export {
  type EuropeanParams,
  blackScholesGreeks,
  blackScholesPrice,
  impliedVolatility,
} from './simulations/options/closed-form.js';
export type { Estimated, Greeks, GreeksOptions, SimulatedGreeks } from './simulations/options/greeks.js';
export { HestonSimulation } from './simulations/options/heston.js';
export type { HestonParams } from './simulations/options/heston-variance.js';
export { LookbackOptionSimulation, type LookbackParams } from './simulations/options/lookback.js';
export { type MertonParams, MertonSimulation } from './simulations/options/merton.js';
export type { LognormalTerms, MonitoredTerms, OptionTerms } from './simulations/options/terms.js';
export { BlackScholesPathSimulation } from './simulations/paths.js';
export { PiEstimationSimulation, type PiParams } from './simulations/pi.js';
export {
  type MultiAssetParams,
  MultiAssetPortfolioSimulation,
} from './simulations/portfolios/multi-asset.js';
export {
  type PortfolioParams,
  PortfolioRiskSimulation,
  PortfolioSimulation,
} from './simulations/portfolios/portfolio.js';
export type { CashFlow } from './simulations/portfolios/cash-flows.js';
export type { Asset } from './simulations/portfolios/holdings.js';
export type { ReturnHistory } from './simulations/portfolios/return-history.js';
export type { RiskOutput } from './simulations/portfolios/savings.js';
export type { BandOptions, PercentileBands } from './simulations/portfolios/savings-simulation.js';
export type { Category } from './stats/categories.js';
export type { BootstrapOptions, ResolvedStatsContext, StatsContext } from './stats/context.js';
export { type CiMethod, autoCrit, tCrit, zCrit } from './stats/critical-values.js';
export type { NanPolicy } from './stats/dataset.js';
export {
  type Distribution,
  expectedShortfall,
  expectedShortfallInterval,
  histogram,
  percentileInterval,
  probabilityAbove,
  probabilityAboveInterval,
  probabilityBelow,
  probabilityBelowInterval,
  valueAtRisk,
  valueAtRiskInterval,
} from './stats/distribution.js';
export { type MetricFunction, StatsEngine, type StatsReport, defaultEngine } from './stats/engine.js';
export type { Histogram, HistogramOptions } from './stats/histogram.js';
export {
  type Alternative,
  type AnovaResult,
  type TestResult,
  anova,
  tTest,
  twoSampleTTest,
  varianceTest,
} from './stats/hypothesis-tests.js';
export type { MeanInterval } from './stats/mean-interval.js';
export { SkipMetric } from './stats/metric-input.js';
export type { DefaultMetrics } from './stats/metrics.js';
export type { Interval } from './stats/percentile-interval.js';
export type { EstimateInterval } from './stats/risk-intervals.js';
export type { RiskOptions } from './stats/risk.js';
export type { TestData } from './stats/test-sample.js';
export type { TracePoint } from './stats/trace.js';
export { BackendUnavailableError, CompileError, PendingError, SimulationError } from './support/errors.js';
