// The keys that ulam uses in Redis. All start with "ulam:", and all expire.
import type { Redis } from 'ioredis';

export const PREFIX = 'ulam';
/** How long work stays in Redis after the last sign of its driver. */
export const EXPIRY_SECONDS = 24 * 3600;
export const ROSTER_KEY = `${PREFIX}:workers`;

/** BullMQ keeps each task under this, followed by its id. */
export const queuePrefix = (queueName: string): string => `${PREFIX}:${queueName}:`;

/** A script with one key. */
export function runScript(
  redis: Redis,
  script: string,
  key: string,
  ...args: (string | number | Buffer)[]
): Promise<unknown> {
  return redis.eval(script, 1, key, ...args);
}

const SWEEP = `
  local isIdle = redis.call('EXISTS', KEYS[1] .. 'wait', KEYS[1] .. 'active') == 0
  for _, name in ipairs({ 'wait', 'active', 'stalled', 'marker', 'meta', 'id', 'events' }) do
    if isIdle or name == 'events' then redis.call('DEL', KEYS[1] .. name)
    else redis.call('EXPIRE', KEYS[1] .. name, ARGV[1]) end
  end`;

/** BullMQ's own keys would stay for ever. This removes them if the queue is empty, and otherwise renews their expiry. */
export async function sweepQueue(redis: Redis, queueName: string): Promise<void> {
  await runScript(redis, SWEEP, queuePrefix(queueName), EXPIRY_SECONDS);
}

const DROP = `
  for _, id in ipairs(redis.call('LRANGE', KEYS[1] .. 'active', 0, -1)) do
    if redis.call('GET', KEYS[1] .. id .. ':lock') == ARGV[1] then
      redis.call('LREM', KEYS[1] .. 'active', 0, id)
      redis.call('DEL', KEYS[1] .. id, KEYS[1] .. id .. ':lock')
    end
  end`;

/** Removes the task that `token` has locked. BullMQ would offer one that it cannot parse for ever. */
export async function dropTask(redis: Redis, queueName: string, token: string): Promise<void> {
  await runScript(redis, DROP, queuePrefix(queueName), token);
}
