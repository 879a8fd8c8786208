// Real processes are killed, or run out of room. Each time, the store must hold the start of the undisturbed run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { createRng } from 'ulam';
import { openStore } from 'ulam/hpc';
import { MemoryStore } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { runCommand } from '../../support/commands.js';
import { expectSameBits } from '../../support/numbers.js';
import { needProgram } from '../../support/tools.js';
import { contentsAt, contentsOf, filesBeside, fixedPart, newPath, using } from './support.js';
import { OPTIONS, model } from './victim-model.js';

const VICTIM = fileURLToPath(new URL('victim.js', import.meta.url));
const KILLS = 50;

const memory = new MemoryStore();
const undisturbed = fixedPart(await model.run({ ...OPTIONS, store: memory }));
const whole = contentsOf(memory).levels;

/** `stdout` is the victim's, and tells what the store had accepted. Returns how many samples are finished. */
async function expectStartOfRun(path, stdout) {
  const accepted = JSON.parse(stdout.trimEnd().split('\n').at(-1));
  const { levels } = await contentsAt(path);
  accepted.forEach((count, level) => expect(levels[level].timed).toBeGreaterThanOrEqual(count));
  levels.forEach(({ collected, failed, timed, rows, failures }, level) => {
    expect(collected + failed).toBe(timed);
    expectSameBits(rows.flat(), whole[level].rows.filter(([index]) => index < timed).flat());
    expect(failures).toEqual(whole[level].failures.filter(({ index }) => index < timed));
  });
  return levels.map(({ timed }) => timed);
}

async function expectResumes(path) {
  expect(fixedPart(await using(openStore(path), (store) => model.resume(store)))).toEqual(undisturbed);
  await expectStartOfRun(path, JSON.stringify(whole.map(({ timed }) => timed)));
  expect(Object.keys(filesBeside(path))).toEqual(['mlmc.hdf5']);
}

/** Half of the kills come from outside after a delay. The others hit a chosen call, however short that is. */
function planKill(rng, turn) {
  const upTo = (most) => 1 + Math.floor(most * rng.random());
  const [after, flushEvery] = [upTo(10), upTo(10)];
  if (turn % 2 === 0) return { after, flushEvery, delay: 20 * rng.random() };
  const calls = ['writeSync', 'renameSync', 'writeSync', 'rmSync', 'fsyncSync'];
  const call = calls[(turn >> 1) % calls.length];
  const isInJournal = turn % 10 === 1;
  return {
    after,
    flushEvery: isInJournal ? 20 : flushEvery,
    call,
    nth: upTo(call === 'writeSync' && !isInJournal ? 40 : 3),
    share: rng.random(),
  };
}

async function runVictim(path, plan) {
  const child = spawn(process.execPath, [VICTIM, path, JSON.stringify(plan)]);
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr += text));
  let timer;
  child.stdout.on('data', () => {
    if (!plan.call && stdout.split('\n').length > plan.after)
      timer ??= setTimeout(() => child.kill('SIGKILL'), plan.delay);
  });
  const [code, signal] = await once(child, 'close');
  expect([signal ?? code, stderr]).toEqual([signal ? 'SIGKILL' : 0, '']);
  return stdout;
}

test.skipIf(process.platform === 'win32')(
  `killed at ${KILLS} random moments, a run resumes to the same bits`,
  { timeout: 600_000 },
  async () => {
    const rng = createRng(6);
    const seen = { kills: 0, duringFlush: 0, withJournal: 0 };
    let path = newPath();
    for (let turn = 0; seen.kills < KILLS; turn++) {
      const finished = await expectStartOfRun(path, await runVictim(path, planKill(rng, turn)));
      // Only a kill that leaves work undone counts.
      if (whole.every(({ timed }, level) => timed === finished[level])) {
        await expectResumes(path);
        path = newPath();
        continue;
      }
      const names = Object.keys(filesBeside(path));
      seen.kills++;
      seen.duringFlush += names.some((name) => name.endsWith('.draft'));
      seen.withJournal += names.includes('mlmc.hdf5.journal');
    }
    await expectResumes(path);
    expect(Math.min(seen.duringFlush, seen.withJournal)).toBeGreaterThanOrEqual(5);
  },
);

test.for([
  ['the journal', 40, {}],
  ['the last flush', 500, {}],
  ['a flush in mid-run', 500, { flushEvery: 10 }],
])('stopped by a failed write of %s, a run resumes to the same bits', async ([where, kB, plan], context) => {
  const path = newPath();
  const { code, stdout, stderr } = await runCommand(needProgram(context, 'bash'), [
    ...['-c', `ulimit -f ${kB} && exec "$@"`, 'bash'],
    ...[process.execPath, VICTIM, path, JSON.stringify(plan)],
  ]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write .*mlmc.hdf5: .*file too large/i)]);
  expect(Object.keys(filesBeside(path))).toEqual(['mlmc.hdf5', 'mlmc.hdf5.journal']);
  const finished = await expectStartOfRun(path, stdout);
  expect(whole.every(({ timed }, level) => timed === finished[level])).toBe(where === 'the last flush');
  await expectResumes(path);
});
