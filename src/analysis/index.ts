/**
 * Sensitivity, scenarios, sweeps, solving and rare events. For Node, Deno and browsers.
 * @module
 */
export type { Analysis, AnalysisFacts } from './analysis.js';
export { type CompareOptions, type Comparison, compare } from './compare.js';
export type { Trial } from './crossing.js';
export type { Estimate, Statistic } from './estimate.js';
export type { SobolIndices } from './sensitivity/indices.js';
export type { GroupEffect, InputEffect, Sensitivity, Swing } from './sensitivity/result.js';
export { sensitivity } from './sensitivity/sensitivity.js';
export { type Solution, type SolveOptions, solve } from './solve.js';
export type { AnalysisOptions } from './study.js';
export { type Sweep, type SweepOptions, type SweepRow, sweep } from './sweep.js';
export { type TailOptions, type TailProbability, tailProbability } from './tail/tail-probability.js';
