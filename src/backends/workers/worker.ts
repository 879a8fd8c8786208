// The program that every worker runs. The build bundles it into the string `virtual:worker`.
import { Transfer, expose } from 'threads/worker';
import { becomeWorker } from '../../support/worker-scope.js';
import { ImportError } from '../runners/import-model.js';
import type { Block, BlockResult, Job } from '../job.js';
import { computeBlock } from '../run-block.js';
import { addSpare } from '../spare-buffers.js';
import { totalAuditMs } from '../runners/sent-runner.js';

export interface BlockRequest {
  jobId: number;
  /** Sent only with a job's first block. */
  job?: Job;
  block: Block;
  /** Jobs that have ended since the last request. */
  forget: number[];
  /** Present if the caller will return the block's buffer. `spare` is one that it has returned, to be used again. */
  loan?: { spare?: ArrayBuffer };
}

const jobs = new Map<number, Job>();

/** A model may throw something that cannot be sent; its message still can. */
function sendable(result: BlockResult): BlockResult {
  const { failure, failures } = result;
  // Only whether there was a cause matters for these, which may be many.
  if (failures)
    return { ...result, failures: failures.map((each) => ({ ...each, cause: each.cause && each.message })) };
  try {
    structuredClone(failure);
    return result;
  } catch {
    return { ...result, failure: failure && { ...failure, cause: new Error(failure.message) } };
  }
}

/** Errors cross with their name but not their class. */
function rethrowNamed(error: unknown): never {
  throw error instanceof ImportError
    ? Object.assign(new Error(error.message), { name: 'ImportError' })
    : error;
}

becomeWorker();
expose(async ({ jobId, job, block, forget, loan }: BlockRequest) => {
  if (loan?.spare) addSpare(loan.spare);
  for (const id of forget) jobs.delete(id);
  if (job) jobs.set(jobId, job);
  const started = performance.now();
  const auditedBefore = totalAuditMs();
  const result = sendable(await computeBlock(jobs.get(jobId) as Job, block, !!loan).catch(rethrowNamed));
  const auditMs = totalAuditMs() - auditedBefore;
  const arrays = [
    ...(result.columns ?? []),
    ...(result.summaries ?? []).map(({ counts }) => counts),
    ...(result.digests ?? []).flatMap(({ sifted }) => sifted?.near ?? []),
  ];
  const buffers = new Set(arrays.map(({ buffer }) => buffer as ArrayBuffer));
  return Transfer({ result, ms: performance.now() - started - auditMs, auditMs }, [...buffers]);
});
