import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const PROGRAM = fileURLToPath(new URL('../../test/soak/program.js', import.meta.url));
/** Only to end a program that does not exit by itself. */
const TIMEOUT_MS = 3_600_000;

let outcome;
/** One soak serves all the cases. */
const soak = () =>
  (outcome ??= JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', PROGRAM, '10000'], { timeout: TIMEOUT_MS }),
  ));

const MEMORY = { heapUsed: 'heap', arrayBuffers: 'array buffers', rss: 'resident size' };

export default [
  {
    name: 'Faults in 10,000 overlapping runs, with aborts and killed workers',
    atMost: 0,
    unit: '',
    measure() {
      const { faults, finished, failed, aborted, gaveUp, threadsKilled, childrenKilled, memory } = soak();
      const detail =
        `${finished} finished, ${failed} failed as they should, ${aborted} aborted, ${gaveUp} lost three workers; ` +
        `${threadsKilled} threads and ${childrenKilled} processes killed; ` +
        `live workers at each tenth: ${memory.map(({ workers }) => workers).join(' ')}`;
      return { figure: faults.length, detail: [detail, ...faults].join('\n') };
    },
  },
  ...Object.entries(MEMORY).map(([field, title]) => ({
    name: `The ${title} after 10,000 such runs, over that after 1,000`,
    atMost: 1.2,
    measure() {
      const sizes = soak().memory.map((use) => use[field] / 1e6);
      return {
        figure: sizes.at(-1) / sizes[0],
        detail: `${sizes.map((size) => size.toPrecision(3)).join(' ')} MB`,
      };
    },
  })),
];
