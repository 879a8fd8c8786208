import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { JobName } from '../engine/kept.js';
import type { Finished, Job } from '../state/job.js';
import { Notice } from './card.js';

interface Props<Name extends JobName> {
  job: Job<Name>;
  Result(props: Finished<Name>): ComponentChildren;
  /** True where the view shows a failure itself. */
  hidesFailure?: boolean;
}

function Standing({ job, hidesFailure }: { job: Job; hidesFailure?: boolean }): VNode | null {
  const failure = job.failure;
  const problem = job.request.value.problem ?? (hidesFailure ? undefined : failure);
  if (problem) return <Notice isProblem>{problem}</Notice>;
  if (job.isCurrent || failure) return null;
  const isComing = job.isRunning || job.wantsToStart;
  if (!job.finished.value) return <p class="empty">{isComing ? 'Simulating…' : 'Press Run to simulate.'}</p>;
  return isComing ? null : <Notice>These results are for earlier settings. Press Run to update them.</Notice>;
}

/** A job's result, faded while it is out of date, or why there is none. */
export function Outcome<Name extends JobName>({ job, Result, hidesFailure }: Props<Name>): VNode {
  const finished = job.finished.value;
  // Charts are drawn again only for a new result.
  const result = useMemo(() => finished && <Result {...finished} />, [finished]);
  return (
    <>
      <Standing job={job as Job} hidesFailure={hidesFailure} />
      {result && (
        <div class={job.isCurrent ? 'stack outcome' : 'stack outcome stale'}>
          {(finished as Finished<JobName>).result.facts.warnings?.map((warning) => (
            <Notice>{warning}</Notice>
          ))}
          {result}
        </div>
      )}
    </>
  );
}
