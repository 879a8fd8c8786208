import { createHash } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueueBackend } from 'ulam/hpc';
import { expect, inject } from 'vitest';
import { makeFolder } from '../../support/commands.js';
import { needProgram } from '../../support/tools.js';
import { SECRET, startRedis } from './servers.js';

export const newFolder = (files) => makeFolder(inject('scratch'), files);

/** Polls for a condition. The test's own timeout ends a hang. */
export async function until(find) {
  let found;
  while (!(found = await find())) await sleep(30);
  return found;
}

export function needRedis(context, settingsFor) {
  needProgram(context, 'redis-server');
  return startRedis(newFolder(), settingsFor);
}

/** A backend, with what it has said in `events`. */
export function backendOn(url, options) {
  const events = [];
  const backend = new QueueBackend({
    url,
    secret: SECRET,
    onEvent: (event) => events.push(event),
    ...options,
  });
  return Object.assign(backend, { events });
}

/** Every sample and statistic of a result, without what says where and when it ran, or warns of the gate. */
export function bitsOf(result) {
  const varying = ['executionTime', 'metadata', 'seconds', 'warnings'];
  const hash = createHash('sha256');
  for (const { results } of result.columns ?? []) if (results) hash.update(results);
  const statistics = JSON.stringify(result, (key, value) => (varying.includes(key) ? undefined : value));
  return { samples: hash.digest('hex'), statistics };
}

/** The gate of models.js. */
export function newGate() {
  const folder = newFolder();
  return {
    folder,
    /** The process id of a worker that is held at it. */
    holder: async () =>
      Number((await until(() => readdirSync(folder).find((name) => name.startsWith('held-')))).slice(5)),
    open: () => writeFileSync(join(folder, 'open'), ''),
  };
}

/** All keys but those that running workers keep up, whether or not there is a run. */
export async function keysOfRuns(server) {
  const keys = await server.use((redis) => redis.keys('*'));
  return keys.filter((key) => !/^ulam:(workers|\w+:(stalled-check|meta))$/.test(key));
}

/** A worker that was computing an unwanted task needs a moment to notice. */
export const expectNothingLeft = (server) =>
  expect.poll(() => keysOfRuns(server), { timeout: 60_000 }).toEqual([]);
