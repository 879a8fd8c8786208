export type { Surface } from '../charts/surface.js';
export { htmlReport } from './html-report.js';
export type { ReportOptions } from './options.js';
export type { ReportSubject } from './subject.js';
