// Goes past each limit in turn, and prints a line of JSON for each: the error, and the process's peak memory so far.
import { readFileSync } from 'node:fs';
import { closeWorkers } from 'ulam';
import { LIMITS } from './table.js';

/** On Linux, maxRSS starts from the size of the parent. */
const peakKilobytes = () =>
  process.platform === 'linux'
    ? /VmHWM:(.*)kB/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;

for (const [, exceed] of LIMITS) {
  let error = 'It was accepted.';
  try {
    await exceed();
  } catch (thrown) {
    error = String(thrown);
  }
  console.log(JSON.stringify({ error, megabytes: 1024e-6 * peakKilobytes() }));
  closeWorkers();
  globalThis.gc();
}
