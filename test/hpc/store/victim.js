// node victim.js <path> <plan as JSON>: goes on with the run in a store. After each addition, it prints how many
// samples are finished. With `plan.call`, it kills itself in the `plan.nth` such call after `plan.after` additions.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { openStore } from 'ulam/hpc';
import { OPTIONS, model } from './victim-model.js';

/** More than this would let a fast machine finish in a few additions. */
const MOST_PER_ADDITION = 16;

const [path, plan] = [process.argv[2], JSON.parse(process.argv[3])];
const { writeSync } = fs;
let [additions, calls] = [0, 0];

if (plan.call) {
  const original = fs[plan.call];
  fs[plan.call] = (...args) => {
    if (additions < plan.after || ++calls < plan.nth) return original(...args);
    const [descriptor, bytes, offset, length, position] = args;
    if (plan.call === 'writeSync')
      original(descriptor, bytes, offset, Math.floor(plan.share * length), position);
    else if (plan.share > 0.5) original(...args);
    process.kill(process.pid, 'SIGKILL');
  };
  syncBuiltinESMExports();
}

function part({ chunk, failures, seconds }, start, end) {
  const isInside = (index) => index >= start && index < end;
  const cut = (column) => column.filter((_, row) => isInside(chunk.indices[row]));
  return {
    chunk: chunk?.indices.some(isInside)
      ? { indices: cut(chunk.indices), fine: chunk.fine.map(cut), coarse: chunk.coarse.map(cut) }
      : undefined,
    failures: failures.filter(({ index }) => isInside(index)),
    seconds,
  };
}

const store = await openStore(path);
const add = store.add.bind(store);
const finished = () => store.levels.map(({ collected, failed }) => collected + failed);
store.add = (level, outcomes) => {
  const end = finished()[level] + outcomes.failures.length + (outcomes.chunk?.indices.length ?? 0);
  for (let start; (start = finished()[level]) < end;) {
    add(level, part(outcomes, start, start + MOST_PER_ADDITION));
    writeSync(1, `${JSON.stringify(finished())}\n`);
    if (++additions % plan.flushEvery === 0) store.flush();
  }
};
try {
  await model.run({ ...OPTIONS, store });
} finally {
  store.close();
}
