// node scripts/stream-words.mjs along|across: writes raw words without end, for a battery such as dieharder.
import { writeSync } from 'node:fs';
import { createRng, defineSimulation, runBlock } from 'ulam';

const SEED = 1;
const words = new Uint32Array(1 << 14);

function write() {
  try {
    for (let at = 0; at < words.byteLength;) at += writeSync(1, words, at);
  } catch (error) {
    if (error.code !== 'EPIPE') throw error;
    process.exit();
  }
}

/** Every word of sample 0. */
function along() {
  for (const rng = createRng(SEED); ; write()) for (let i = 0; i < words.length; i++) words[i] = rng.uint32();
}

/** The first word of each sample. A backend has the run's job, and can go on with it for ever. */
function across() {
  const backend = {
    name: 'endless',
    async run(job) {
      for (let start = 0; ; start += words.length, write())
        words.set((await runBlock(job, { start, end: start + words.length })).columns[0]);
    },
  };
  return defineSimulation({ sample: (rng) => rng.uint32() }).run(1e6, { seed: SEED, backend });
}

const direction = { along, across }[process.argv[2]];
if (!direction) throw new Error('Give "along" or "across".');
await direction();
