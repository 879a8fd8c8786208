// The file that --report names.
import { InvalidArgumentError, Option } from 'commander';
import { htmlReport } from '../report/html-report.js';
import type { ReportOptions } from '../report/options.js';
import type { ReportSubject } from '../report/subject.js';
import { replaceFile } from './files.js';

/** The ending keeps a slip from replacing a price file or a store. */
function parseReportPath(path: string): string {
  if (/\.html?$/i.test(path)) return path;
  throw new InvalidArgumentError('Name a file that ends in .html.');
}

export function reportOption(): Option {
  return new Option('--report <file.html>', 'save a report with charts').argParser(parseReportPath);
}

export function saveReport(path: string, subject: ReportSubject, options: ReportOptions): Promise<void> {
  return replaceFile(path, htmlReport(subject, options));
}
