// What the driver makes of the schedulers' words. Slurm's are from squeue(1) and its source, and PBS's from OpenPBS's.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Attempts } from '../../src/hpc/cluster/attempts.ts';
import { usualNode } from '../../src/hpc/cluster/pbs-nodes.ts';
import { explainWaits, parseQstat } from '../../src/hpc/cluster/qstat.ts';
import { SchedulerError, isAway, isFull } from '../../src/hpc/cluster/scheduler.ts';
import { parseSqueue } from '../../src/hpc/cluster/squeue.ts';
import { SubmitLimit } from '../../src/hpc/cluster/submit-limit.ts';
import { WaitReporter } from '../../src/hpc/cluster/waits.ts';

const words = (text) => text.trim().split(/\s+/);
const reply = (stdout) => ({ status: 0, stdout, stderr: '' });

describe('Slurm', () => {
  const phaseOf = (state, reason, partitions = 'batch') =>
    parseSqueue(`job|0|${state}|${partitions}||${reason}\n`)[0].phase;

  test.for([
    [
      'over',
      'BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT',
    ],
    ['running', 'RUNNING'],
    ['queued', 'PENDING COMPLETING CONFIGURING REQUEUED REQUEUE_FED RESIZING SIGNALING STAGE_OUT'],
    ['blocked', 'REQUEUE_HOLD STOPPED SUSPENDED NEW_STATE'],
    ['stuck', 'RESV_DEL_HOLD SPECIAL_EXIT'],
  ])('states that count as %s', ([phase, states]) => {
    expect(words(states).filter((state) => phaseOf(state, 'None') !== phase)).toEqual([]);
  });

  test.for([
    [
      'queued',
      `Priority Resources BeginTime Dependency Reservation Licenses Prolog Cleaning JobArrayTaskLimit QOSJobLimit
      AssocMaxJobsLimit QOSMaxJobsPerUserLimit QOSMaxCpuPerUserLimit MaxNodePerAccount AssocGrpCpuLimit
      QOSGrpCPURunMinutesLimit MaxCpuRunMinsPerUser`,
    ],
    [
      'blocked',
      `JobHeldUser JobHeldAdmin PartitionDown PartitionInactive PartitionNodeLimit ReqNodeNotAvail NodeDown FrontEndDown
      InvalidAccount InvalidQOS AssocGrpCPUMinutesLimit QOSGrpBillingMinutes AssocGrpWallLimit QOSUsageThreshold
      ReservationInvalid BurstBufferOperation AccountingPolicy SystemFailure NewReason`,
    ],
    [
      'hopeless',
      `PartitionTimeLimit PartitionConfig BadConstraints DependencyNeverSatisfied QOSNotAllowed AccountNotAllowed
      QOSMaxWallDurationPerJobLimit AssocMaxMemPerNode QOSMinGRES QOSMinCpuNotSatisfied MaxMemPerLimit`,
    ],
    ['stuck', 'JobHoldMaxRequeue ReservationDeleted'],
  ])('reasons that count as %s', ([phase, reasons]) => {
    expect(words(reasons).filter((reason) => phaseOf('PENDING', reason) !== phase)).toEqual([]);
  });

  test("Slurm's own holds are stuck, and a person's is not", () => {
    for (const state of ['PENDING', 'REQUEUE_HOLD']) {
      for (const cause of ['launch failed', 'user env retrieval failed', 'launch failure limit exceeded'])
        expect(phaseOf(state, `${cause} requeued held`)).toBe('stuck');
      expect(phaseOf(state, 'job requeued in held state')).toBe('blocked');
    }
  });

  test('a task is not hopeless if it has another partition, or its like has started', () => {
    expect(phaseOf('PENDING', 'PartitionTimeLimit', 'short,long')).toBe('blocked');
    const rows = parseSqueue('job|0|RUNNING|batch|n1|None\njob|1|PENDING|batch||QOSMaxCpuPerJobLimit\n');
    expect(rows.map(({ phase }) => phase)).toEqual(['running', 'blocked']);
  });
});

describe('PBS', () => {
  test.for([
    ['Q', 'Q', 'Not Running: Insufficient amount of resource: ncpus', 'queued'],
    ['Q', 'Q', 'Can Never Run: Insufficient amount of resource: mem', 'blocked'],
    ['H', 'H', 'job held, too many failed attempts to run', 'stuck'],
    ['H', 'H', 'Job held by analyst on Mon Oct 19 10:00:00 2026', 'blocked'],
    ['Q', 'H', 'Job held by analyst on Mon Oct 19 10:00:00 2026', 'blocked'],
    ['R', 'H', 'Job Array Held, too many failed attempts to run subjob 7[3].server', 'running'],
    ['S', 'B', '', 'blocked'],
    ['Z', 'B', '', 'blocked'],
  ])(
    'a subjob in state %s, of an array in %s with the comment "%s", is %s',
    ([own, whole, comment, phase]) => {
      const rows = parseQstat(reply(`7[1].server job analyst 0 ${own} workq\n`));
      const variables = 'Variable_List = BASH_FUNC_module%%=() {  eval x\n},HOME=/home/analyst';
      const full = `Job Id: 7[].server\n    Job_Name = job\n    job_state = ${whole}\n    ${variables}\n    comment = ${comment}\n`;
      expect(explainWaits(rows, reply(full))).toMatchObject([{ index: 1, phase }]);
    },
  );

  test("the usual node is the queue's most common one that is up", () => {
    const host = (cores, memory, more = 'state = free') =>
      `host\n     ${more}\n     resources_available.mem = ${memory}\n     resources_available.ncpus = ${cores}\n\n`;
    const listing = [
      host(2, '4gb'),
      host(32, '131072000kb'),
      host(32, '120gb'),
      host(48, '1tb', 'state = down,offline').repeat(3),
      host(96, '2tb', 'queue = fat').repeat(4),
      host(16, '8gw', 'resources_available.Qlist = short,g\n\tpu'),
    ].join('');
    expect(usualNode(listing, undefined)).toMatchObject({ cores: 32, megabytes: 120 * 1024 });
    expect(usualNode(listing, 'fat@server')).toMatchObject({ cores: 96, megabytes: 2 * 1024 * 1024 });
    expect(usualNode(listing, 'gpu')).toMatchObject({ cores: 16, megabytes: 64 * 1024 });
    expect(usualNode(listing, undefined, 64)).toMatchObject({ cores: 96 });
    expect(usualNode(listing, undefined, 128)).toBeUndefined();
  });
});

test.for([
  ['AssocMaxSubmitJobLimit', 'full'],
  ['QOSGrpSubmitJobsLimit', 'full'],
  ['MaxSubmitJobsPerAccount', 'full'],
  ['Slurm temporarily unable to accept job, sleeping and retrying', 'full'],
  ["would exceed queue workq's per-user limit of jobs in 'Q' state", 'full'],
  ['Maximum number of jobs for user analyst already in complex', 'full'],
  ['Slurm backup controller in standby mode', 'away'],
  ['Required partition not available (inactive or drain)', 'away'],
  ['Request not allowed: Server shutting down', 'away'],
  ['Queue is not enabled', 'away'],
  ['QOSMaxWallDurationPerJobLimit Job violates accounting/QOS policy (job submit limit, ', ''],
  ['Requested node configuration is not available', ''],
  ['Job violates queue and/or server resource limits', ''],
])('the refusal "%s" is told from others', ([message, kind]) => {
  const error = new SchedulerError(message);
  expect([isFull(error), isAway(error)]).toEqual([kind === 'full', kind === 'away']);
});

test('1,000 tasks pass a limit of 100 in few arrays, and a full queue is not pestered', async () => {
  const limit = new SubmitLimit({ pollSeconds: 1e4, onEvent() {} });
  let [left, queued, calls] = [1000, 0, 0];
  async function submit({ length }) {
    calls++;
    if (queued + length > 100) throw new SchedulerError('You have too many jobs');
    left -= length;
    limit.count('range', (queued += length));
  }
  // One task ends between polls.
  for (; left > 0; limit.count('range', --queued)) {
    await limit.offer(Array(left).fill({}), submit);
    if (left > 0) expect(queued).toBeGreaterThan(90);
  }
  // At each of 90 refills, an array of 10 is accepted, and those of 20, 10, 5, 2 and 1 are not.
  expect(calls).toBeLessThanOrEqual(90 * 6 + 20);
});

test("the cluster's faults count against a task only while no other gets work done", () => {
  const attempts = new Attempts();
  const counts = (start, row, samplesLeft) =>
    samplesLeft.map((left) => attempts.noteFailure(start, row, left));
  expect(counts(0, { isBlameless: true }, [90, 80, 70, 70, 70])).toEqual([1, 1, 1, 2, 3]);
  expect(counts(10, { isBlameless: false }, [90, 80, 70])).toEqual([1, 2, 3]);
});

test('an ordinary wait is told after ten minutes, and then each hour', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const told = [];
  const reporter = new WaitReporter((message) => told.push(message));
  const waiting = { id: '7', phase: 'queued', state: 'PENDING, Priority' };
  const pass = (minutes, tasks) => {
    for (let i = 0; i < minutes; i++, vi.advanceTimersByTime(60_000)) reporter.review(tasks);
  };
  pass(100, [waiting, { id: '7', phase: 'running', state: 'RUNNING' }]);
  pass(100, [waiting, waiting]);
  expect(told).toEqual(
    [10, 70].map(
      (minutes) => `No task has run for ${minutes} minutes: 2 tasks of job 7 are PENDING, Priority.`,
    ),
  );
});
