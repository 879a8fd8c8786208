// The two export buttons.
import { signal } from '@preact/signals';
import { download } from '../download.js';
import type { CallOptions } from '../engine/engine.js';
import type { ReportRequest } from '../engine/exports.js';
import type { Receipt } from '../engine/kept.js';
import { messageOf } from '../engine/protocol.js';
import { percent, whole } from '../format.js';
import { perform } from './activity.js';
import { currentAnalyses } from './analysis-jobs.js';
import type { Job } from './job.js';
import { forecastJob, modelJob, optionsJob, portfolioJob } from './jobs.js';
import { log } from './log.js';
import { unwrap } from './settings.js';
import { stockReport } from './stock-report.js';
import { dataset } from './stock.js';

export const exportProblem = signal<string | undefined>(undefined);

/** Runs the job if its result is not that of the present settings. Resolves to false if it is stopped. */
async function bringUpToDate(job: Job): Promise<boolean> {
  unwrap(job.request);
  if (job.isCurrent) return true;
  // Asking for a file is not asking to run code.
  if (job === modelJob) throw new Error('Run the model first.');
  if (await job.run()) return true;
  if (job.failure) throw new Error(job.failure);
  return false;
}

/** `needed` are the jobs to bring up to date, with the file's own first. */
async function save(
  what: string,
  extension: string,
  needed: Job[],
  make: (receipt: Receipt, options: CallOptions) => Promise<Blob>,
): Promise<void> {
  const [job] = needed;
  exportProblem.value = undefined;
  try {
    for (const each of needed) if (!(await bringUpToDate(each))) return;
    if (!job.isCurrent) throw new Error('The settings changed during the run. Export again.');
    const receipt = { job: job.name, timestamp: job.finished.value!.result.facts.timestamp };
    const stock = job === forecastJob || job === optionsJob ? dataset.value.label : '';
    const content = await perform('Export', (options) => make(receipt, options));
    if (!content) return;
    download(`${stock} ${job.name} ${what}`, extension, content);
    log(`${job.title}: exported the ${what}.`);
  } catch (error) {
    exportProblem.value = `Nothing was exported. ${messageOf(error)}`;
    log(exportProblem.value, { isProblem: true });
  }
}

function contentsOf({ name }: Job): Omit<ReportRequest, 'receipt'> {
  if (name === 'forecast' || name === 'options') return stockReport(name);
  if (name !== 'portfolio') return { options: { analyses: currentAnalyses() } };
  const { request, result } = portfolioJob.finished.value!;
  const { bands, ruined, facts } = result;
  const { annualInflation, inTodaysMoney } = request.plan;
  // An error of 0 would claim a certainty that the samples cannot give.
  const notes = [
    ruined.std > 0
      ? `The chance of ruin is ${percent(ruined.mean, 2)}, with a standard error of ${percent(ruined.stdError, 2)}.`
      : `${ruined.mean > 0 ? 'All' : 'None'} of the ${whole(facts.samples)} paths ended in ruin.`,
    ...(annualInflation ? [`Wealth is in ${inTodaysMoney ? "today's" : 'future'} money.`] : []),
  ];
  return { options: { title: 'Portfolio plan', notes, bands } };
}

export function exportReport(job: Job): Promise<void> {
  const needed: Job[] = job === forecastJob && optionsJob.isQuick ? [job, optionsJob] : [job];
  return save('report', 'html', needed, (receipt, options) =>
    job.engine.call('report', { receipt, ...contentsOf(job) }, options),
  );
}

export function exportSamples(job: Job): Promise<void> {
  return save('samples', 'csv', [job], (receipt, options) => job.engine.call('samplesCsv', receipt, options));
}
