/**
 * Multilevel runs, quantities and densities. For Node, Deno and browsers.
 * @module
 */
export type { Domain } from './bases/axis.js';
export type { Basis } from './bases/basis.js';
export { type BasisOptions, fourier, legendre, monomial } from './bases/families.js';
export { type OrthogonalOptions, orthogonalBasis } from './bases/orthogonal.js';
export type { CopiedSamples } from './copy/compare.js';
export type { Density } from './density/density.js';
export { type FitOptions, fitDensity } from './density/fit-density.js';
export {
  type DensityLike,
  exactCovariance,
  exactMoments,
  klDivergence,
  l2Distance,
} from './density/known-density.js';
export type { MomentEstimate } from './density/moments.js';
export type { FitProgress } from './density/problem.js';
export type {
  Level,
  LevelParameters,
  Levels,
  MultilevelDefinition,
  Resolution,
  SamplePair,
} from './definition.js';
export type { PairChunk } from './estimate/tally.js';
export { MemoryStore } from './memory-store.js';
export { type GbmOptionParams, gbmOptionModel } from './models/gbm-option.js';
export { type SyntheticParams, syntheticModel } from './models/synthetic.js';
export type { PlotOptions } from './plots/common.js';
export { plotBasis } from './plots/plot-basis.js';
export { plotBootstrap } from './plots/plot-bootstrap.js';
export { type DensityPlotOptions, plotDensity } from './plots/plot-density.js';
export { type EigenvaluePlotOptions, plotEigenvalues } from './plots/plot-eigenvalues.js';
export { plotLevels } from './plots/plot-levels.js';
export { plotViolins } from './plots/plot-violins.js';
export { type ArrayOptions, quantityArray, quantityRecord } from './quantities/assemble.js';
export type { MultilevelMoments } from './quantities/moments.js';
export type { Label, Quantity } from './quantities/quantity.js';
export type { Selection } from './quantities/selection.js';
export {
  type LevelReport,
  type MultilevelMetadata,
  type MultilevelResult,
  type MultilevelSummary,
  analyseStore,
} from './result.js';
export type { Goal, MultilevelOptions, ResumeOptions } from './run/options.js';
export { type MultilevelSimulation, defineMultilevel } from './simulation.js';
export type {
  FailedSample,
  LevelPlan,
  Outcomes,
  QuantityFormat,
  SampleChunk,
  SampleSource,
  SampleStore,
  StoredLevel,
} from './store.js';
export type { Estimate, LevelSummary, Rates, Resampled, VarianceBootstrap } from './summary.js';
