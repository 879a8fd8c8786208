// Sums up the journal of the stand-in driver.
import { readFileSync } from 'node:fs';

/** The counts of a driver that holds nothing. */
export const NOTHING = { allocations: 0, pinned: 0, streams: 0, events: 0, modules: 0, contexts: 0 };

/**
 * - `live`: what the program has not released. What the addon cleared up as the process ended is still counted.
 * - `liveAfterExit`: what was never released. `acquired`: all that was ever taken.
 * - `launches`: `{ device, stream, threads, blockSize, start, count }`, in order. `stream` is unique in the
 *   process, `threads` is the whole grid, and the last two come from the batch.
 * - `started`: how many kernels have begun. `outOfMemory`: how many allocations were refused.
 * - `peakMemory`: the most bytes on any one device. `misuses`: the rules that were broken.
 */
export function readReport(journal) {
  const [live, liveAfterExit, acquired] = [{ ...NOTHING }, { ...NOTHING }, { ...NOTHING }];
  const report = { live, liveAfterExit, acquired, launches: [], misuses: [] };
  const totals = { started: 0, outOfMemory: 0, peakMemory: 0 };
  const used = [];
  // The last piece is empty, or a line that is still being written.
  for (const line of readFileSync(journal, 'utf8').split('\n').slice(0, -1)) {
    const { type, ...entry } = JSON.parse(line);
    if (type === 'launch') report.launches.push(entry);
    if (type === 'misuse') report.misuses.push(entry.message);
    if (type === 'wait') totals.started++;
    if (type === 'outOfMemory') totals.outOfMemory++;
    if (type !== 'change') continue;
    const { kind, device, count, bytes, atExit } = entry;
    liveAfterExit[kind] += count;
    if (!atExit) live[kind] += count;
    if (count > 0) acquired[kind]++;
    if (kind === 'allocations') {
      used[device] = (used[device] ?? 0) + count * bytes;
      totals.peakMemory = Math.max(totals.peakMemory, used[device]);
    }
  }
  return { ...report, ...totals };
}
