import type { Block } from '../../backends/job.js';
import { checkKeys, checkNumber, describe } from '../../support/check.js';

/**
 * Records only parts of a run, to leave out its warm-up. The run is cut into equal steps, at most 10,000.
 * Each cycle skips `wait` and `warmup` of them, and then records `active`.
 */
export interface ProfileSchedule {
  /** How many steps to skip at the start of each cycle. Default 0. */
  wait?: number;
  /** How many more steps to skip as a warm-up. Default 1. */
  warmup?: number;
  /** How many steps to record in each cycle. At least 1; default 3. */
  active?: number;
  /** How many cycles the run has. At least 1; default 2. */
  repeat?: number;
}

/** The run option `profile`, where `true` is not enough. */
export interface ProfileOptions {
  /** Which parts of the run to record. By default all of it is. */
  schedule?: ProfileSchedule;
}

export interface Step extends Block {
  phase: 'wait' | 'warmup' | 'active';
}

const MAX_STEPS = 10_000;

export function checkProfile(
  profile: boolean | ProfileOptions | undefined,
): { schedule?: Required<ProfileSchedule> } | undefined {
  if (profile === undefined || typeof profile === 'boolean') return profile ? {} : undefined;
  if (typeof profile !== 'object')
    throw new TypeError(`profile must be a boolean or { schedule }; got ${describe(profile)}.`);
  checkKeys('profile', profile, ['schedule'], 'field');
  if (profile.schedule === undefined) return {};
  checkKeys('profile.schedule', profile.schedule, ['wait', 'warmup', 'active', 'repeat'], 'field');
  const { wait = 0, warmup = 1, active = 3, repeat = 2 } = profile.schedule;
  const schedule = { wait, warmup, active, repeat };
  for (const [name, count] of Object.entries(schedule))
    checkNumber(`profile.schedule.${name}`, count, { integer: true, min: name.startsWith('w') ? 0 : 1 });
  checkNumber('The number of steps in profile.schedule', (wait + warmup + active) * repeat, {
    max: MAX_STEPS,
  });
  return { schedule };
}

/** The parts of `range` that fall in each step of a run of `n` samples. */
export function stepsIn(
  range: Block,
  n: number,
  { wait, warmup, active, repeat }: Required<ProfileSchedule>,
): Step[] {
  const cycle = wait + warmup + active;
  const boundary = (step: number): number =>
    Math.min(range.end, Math.max(range.start, Math.round(n * (step / (cycle * repeat)))));
  return Array.from({ length: cycle * repeat }, (_, step): Step => {
    const phase = step % cycle < wait ? 'wait' : step % cycle < wait + warmup ? 'warmup' : 'active';
    return { start: boundary(step), end: boundary(step + 1), phase };
  }).filter(({ start, end }) => start < end);
}
