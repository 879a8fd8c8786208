/**
 * HTML reports. For Node, Deno and browsers.
 * @module
 */
export type { Surface } from '../charts/surface.js';
export { type ExceedanceCurve, exceedanceCurve } from './exceedance-curve.js';
export { htmlReport } from './html-report.js';
export type { ReportOptions } from './options.js';
export { type PathBands, pathBands } from './path-bands.js';
export type { ReportSubject } from './subject.js';
