// Files made from the results that the worker keeps.
import type { OutputResult } from 'ulam';
import { type ReportOptions, type ReportSubject, htmlReport } from 'ulam/report';
import { type Cell, quotedCell, toCsv } from '../csv.js';
import type { Terms } from '../terms.js';
import { type Receipt, resultsOf } from './kept.js';
import type { TaskContext } from './protocol.js';
import { MAX_KEPT } from './runs.js';
import { surfaces } from './surfaces.js';

export interface ReportRequest {
  receipt: Receipt;
  options: ReportOptions;
  surfacesOf?: Terms;
}

const VALUES_PER_PART = 1 << 17;

export function report({ receipt, options, surfacesOf: terms }: ReportRequest): Blob {
  const results = resultsOf(receipt);
  const subject = (receipt.job === 'options' ? results : Object.values(results)[0]) as ReportSubject;
  const html = htmlReport(subject, { ...options, surfaces: terms && surfaces({ terms, quantity: 'price' }) });
  return new Blob([html], { type: 'text/html' });
}

/** Null is an empty cell. */
function cellsOf(output: OutputResult): (row: number) => Cell {
  const { results, nullCount, categories } = output;
  if (nullCount === 0 && categories.length === 0) return (row) => results[row];
  const texts = new Map<Cell, string>(categories.map(({ label }) => [label, quotedCell(label)]));
  return (row) => texts.get(output.at(row)) ?? output.at(row);
}

/** One row a sample, with every digit. */
export async function samplesCsv(receipt: Receipt, { stage, signal }: TaskContext): Promise<Blob> {
  const columns = Object.entries(resultsOf(receipt)).flatMap(([title, { columns: outputs }]) =>
    outputs.map((output) => ({
      name: outputs.length > 1 || output.name !== 'value' ? output.name : title,
      results: output.results,
      cell: cellsOf(output),
    })),
  );
  const { length } = columns[0].results;
  if (length === 0)
    throw new Error(`A run of more than ${MAX_KEPT.toLocaleString('en-US')} simulations keeps no samples.`);
  const { onProgress } = stage('Writing samples');
  const parts = [new Blob([toCsv([columns.map(({ name }) => name)])])];
  for (let row = 0; row < length;) {
    onProgress(row, length);
    let text = '';
    for (const end = Math.min(length, row + Math.ceil(VALUES_PER_PART / columns.length)); row < end; row++)
      text += `${columns.map(({ cell }) => cell(row)).join(',') || '""'}\n`;
    parts.push(new Blob([text]));
    // Lets a stop arrive.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  }
  return new Blob(parts, { type: 'text/csv' });
}
