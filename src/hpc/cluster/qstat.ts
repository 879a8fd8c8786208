// What PBS's states and comments mean for a task. The states are listed in qstat(1B).
import { type Phase, type Reply, SchedulerError, type TaskStatus, schedulerError } from './scheduler.js';

/** Id, name, user, time used, state and queue. A value that is too long is cut, and ends in `*`. */
const ROW = /^(\d+)(?:\[(\d*)(\])?)?\S* +(\S+) +\S+ +\S+ +([A-Z]) +\S+/gm;
/** A finished job is listed only with -x, and then only if the server keeps a history. */
const GONE = /Unknown Job Id|Job has finished/i;
const UNKNOWN_JOB_STATUS = 153;

const STATES: Record<string, [meaning: string, phase: Phase] | undefined> = {
  B: ['begun', 'running'],
  C: ['completed', 'over'],
  E: ['exiting', 'queued'],
  F: ['finished', 'over'],
  H: ['held', 'blocked'],
  M: ['moved to another server', 'blocked'],
  Q: ['queued', 'queued'],
  R: ['running', 'running'],
  S: ['suspended', 'blocked'],
  T: ['in transit', 'queued'],
  U: ['suspended', 'blocked'],
  W: ['waiting for its start time', 'queued'],
  X: ['finished', 'over'],
};

/** After 21 failed starts the server holds a job, or a subjob and its whole array. Only an administrator may release it. */
const HELD_BY_PBS = /too many failed attempts/;
/** "Can Never Run" speaks of the nodes that are there now. Where nodes start on demand, such a job does run. */
const UNUSUAL = /Can Never Run|PBS Error|Queue not started/i;

export interface Row extends TaskStatus {
  number: string;
  letter: string;
  isWholeArray: boolean;
}

function checkAnswer(reply: Reply): void {
  const complaints = reply.stderr.split('\n').filter((line) => line.trim());
  const isAnswer =
    complaints.length > 0 ? complaints.every((line) => GONE.test(line)) : reply.status === UNKNOWN_JOB_STATUS;
  if (reply.status !== 0 && !isAnswer) throw schedulerError('qstat', reply);
}

export function parseQstat(reply: Reply): Row[] {
  checkAnswer(reply);
  const rows = Array.from(reply.stdout.matchAll(ROW), ([, number, index, isClosed, name, letter]): Row => {
    const [state, phase] = STATES[letter] ?? [`in state ${letter}`, 'blocked'];
    return {
      ...{ number, name, letter, state, phase },
      index: index && isClosed ? Number(index) : undefined,
      isWholeArray: index === '' && isClosed !== undefined,
    };
  });
  if (rows.length === 0 && /^\d/m.test(reply.stdout))
    throw new SchedulerError(`qstat printed what ulam cannot read: ${reply.stdout.slice(0, 400)}`);
  const itemised = new Set(rows.filter(({ isWholeArray }) => !isWholeArray).map(({ number }) => number));
  return rows.filter(({ isWholeArray, number }) => !(isWholeArray && itemised.has(number)));
}

/** Reads `qstat -f` and `pbsnodes`: a heading, then indented `name = value` lines, which go on after a tab. */
export function parseAttributes(text: string, heading: RegExp): Map<string, string>[] {
  const records = text.replace(/\n\t/g, '').split(heading);
  return records.map(
    (record) =>
      new Map(Array.from(record.matchAll(/^ +(\S+) = (.*)$/gm), ([, name, value]) => [name, value])),
  );
}

/** Adds what `qstat -f` says of each whole job. A subjob may be listed as queued though its array is held. */
export function explainWaits(rows: Row[], reply: Reply): Row[] {
  checkAnswer(reply);
  // An exported shell function spreads over lines that are not indented.
  const jobs = new Map(parseAttributes(reply.stdout, /^Job Id: /m).map((job) => [job.get('Job_Name'), job]));
  return rows.map((row): Row => {
    const job = jobs.get(row.name);
    if (!job || !'QH'.includes(row.letter)) return row;
    const comment = job.get('comment') ?? '';
    const isHeld = row.letter === 'H' || job.get('job_state') === 'H';
    const state = `${isHeld ? 'held' : 'queued'}${comment && `, ${comment}`}`;
    if (isHeld && HELD_BY_PBS.test(comment)) return { ...row, state, phase: 'stuck', isBlameless: true };
    return { ...row, state, phase: isHeld || UNUSUAL.test(comment) ? 'blocked' : 'queued' };
  });
}
