import type { Outcomes } from '../store.js';
import type { Session } from './session.js';

/** Failures lie scattered, so it takes this many ranges at once to keep workers busy. */
const RANGES_AT_ONCE = 64;

/** The store gets the outcomes in the order of the samples, however they finish. */
export async function renewLevel(session: Session, level: number): Promise<void> {
  const ranges: { start: number; end: number }[] = [];
  for (const { index } of session.store.failures(level)) {
    if (ranges.at(-1)?.end === index) ranges[ranges.length - 1].end++;
    else ranges.push({ start: index, end: index + 1 });
  }
  while (ranges.length > 0) {
    const sampler = await session.samplers.of(level);
    const attempts = ranges.splice(0, RANGES_AT_ONCE).map(async (range) => {
      const parts: Outcomes[] = [];
      await sampler.compute(range, (outcomes) => parts.push(outcomes), { isRenewal: true });
      return parts;
    });
    const settled = await Promise.allSettled(attempts);
    for (const each of settled)
      if (each.status === 'fulfilled') for (const outcomes of each.value) session.add(level, outcomes);
    for (const each of settled) if (each.status === 'rejected') throw each.reason;
  }
}
