// Progress, and which backend ran and why.
import type { VNode } from 'preact';
import type { RunFacts } from '../engine/runs.js';
import { duration, percent, whole } from '../format.js';
import { activity, progress, status } from '../state/activity.js';
import type { Job } from '../state/job.js';

const KERNELS = { wasm: 'WebAssembly', js: 'JavaScript', wgsl: 'WebGPU', cuda: 'CUDA' };

export function describeBackend({ backend, kernel, nWorkers }: RunFacts): string {
  if (kernel === 'wgsl') return KERNELS.wgsl;
  return `${KERNELS[kernel]} on ${backend === 'thread' && nWorkers > 1 ? `${nWorkers} threads` : 'one thread'}`;
}

function Running(): VNode {
  const { stage, fraction } = progress.value;
  return (
    <>
      {/* The key makes a new bar, since one that has had a value cannot go back to having none. */}
      <progress
        key={fraction === undefined}
        aria-label="Progress"
        {...(fraction !== undefined && { value: fraction })}
      />
      <span>
        {stage} {fraction !== undefined && percent(fraction, 0)}
      </span>
    </>
  );
}

export function StatusBar({ job }: { job: Job | undefined }): VNode {
  const facts = job?.finished.value?.result.facts;
  const isRunning = activity.value !== undefined;
  return (
    <footer>
      <strong role="status">{isRunning ? 'Running' : status.value}</strong>
      {isRunning && <Running />}
      {!isRunning && facts && (
        <>
          <span>
            {whole(facts.samples)} samples in {duration(facts.seconds)} · {describeBackend(facts)}
          </span>
          <span class="reason">{facts.reason}</span>
        </>
      )}
    </footer>
  );
}
