// What Slurm's states and reasons mean for a task. They are listed in squeue(1) and src/common/job_state_reason.c.
import { type Phase, SchedulerError, type TaskStatus } from './scheduler.js';

/** Name, index, state, partitions, node and reason. The reason is last, since it may be any text. */
export const SQUEUE_FORMAT = '%j|%K|%T|%P|%N|%r';

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join('|')})`);

const OVER = anyOf(
  'BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT',
);
const BLAMELESS = anyOf('BOOT_FAIL|NODE_FAIL|PREEMPTED');
const CHANGING = anyOf('COMPLETING|CONFIGURING|REQUEUED|REQUEUE_FED|RESIZING|SIGNALING|STAGE_OUT');
/** Slurm's own holds, as after a failed Prolog. A person's hold has another reason, and is respected. */
const HELD_BY_SLURM = /requeued[ _]held|^JobHoldMaxRequeue|^ReservationDeleted/;
/** PartitionNodeLimit may only mean that nodes are down, and InvalidAccount and InvalidQOS may pass, so they are not here. */
const HOPELESS = anyOf(
  'Partition(TimeLimit|Config)|BadConstraints|DependencyNeverSatisfied|(QOS|Account)NotAllowed',
  '\\w+Max\\w+Per(Job|Node)|QOSMin|MaxMemPerLimit',
);
/** These end as other jobs do, or with time. A used-up allowance, such as AssocGrpCPUMinutesLimit, does not. */
const ORDINARY = anyOf(
  'None|Priority|Resources|WaitingForScheduling|SchedDefer|BeginTime|Dependency|Reservation$|Licenses|Prolog|Cleaning',
  'ReqNodeNotAvail, May be reserved',
  'JobArrayTaskLimit|BurstBuffer(Resources|StageIn)|FedJobLock|Power|MaxPoweredUpNodes|MpiPortsBusy|Nodes required',
  '(QOS|Association)(Job|Resource)Limit|AssocMaxJobsLimit|\\w*Max\\w+Per(User|Account)',
  '(QOS|Assoc)Grp(\\w+RunMinutes|(?!\\w*(Minutes|Wall)))',
);

function phaseOf(state: string, reason: string, mayRunElsewhere: boolean): Phase {
  if (OVER.test(state)) return 'over';
  if (state === 'RUNNING') return 'running';
  if (CHANGING.test(state)) return 'queued';
  if (state === 'SPECIAL_EXIT' || state === 'RESV_DEL_HOLD' || HELD_BY_SLURM.test(reason)) return 'stuck';
  if (state !== 'PENDING') return 'blocked';
  if (HOPELESS.test(reason)) return mayRunElsewhere ? 'blocked' : 'hopeless';
  return ORDINARY.test(reason) ? 'queued' : 'blocked';
}

export function parseSqueue(text: string): TaskStatus[] {
  const lines = text.split('\n').filter((line) => line.trim());
  const rows = lines.map((line) => {
    const [name, index, state, partitions, node, ...words] = line.trim().split('|');
    if (words.length === 0)
      throw new SchedulerError(`squeue printed what ulam cannot read: ${line.slice(0, 200)}`);
    return { name, index, state, partitions, node, reason: words.join('|') };
  });
  const started = new Set(rows.filter(({ node }) => node).map(({ name }) => name));
  return rows.map(({ name, index, state, partitions, node, reason }) => {
    // A reason speaks of one partition, or one choice of node. An array's tasks all ask for the same.
    const phase = phaseOf(state, reason, partitions.includes(',') || started.has(name));
    const failedOn = state === 'FAILED' && node ? node : undefined;
    return {
      ...{ name, phase, failedOn },
      index: /^\d+$/.test(index) ? Number(index) : undefined,
      state: `${state}${failedOn ? ` on ${node}` : ''}${reason === 'None' ? '' : `, ${reason}`}`,
      isBlameless: BLAMELESS.test(state) || (phase === 'stuck' && state !== 'SPECIAL_EXIT'),
    };
  });
}
