// The workers that are connected, whatever their secret and version. It is not signed, so it only sizes tasks and explains a wait.
import type { Redis } from 'ioredis';
import { ROSTER_KEY, runScript } from './keys.js';

export interface Member {
  queueName: string;
  version: string;
  name: string;
  cores: number;
}

// Redis's clock is the only one that all machines share.
const NOW = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const ANNOUNCE = `${NOW}
  redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)
  redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
  redis.call('PEXPIREAT', KEYS[1], redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')[2])`;

const LIST = `${NOW}
  return redis.call('ZRANGEBYSCORE', KEYS[1], now, '+inf')`;

const lineOf = ({ queueName, version, name, cores }: Member): string =>
  [queueName, version, name, cores].join(' ');

/** The worker counts as connected for the next `ms`. */
export async function announce(redis: Redis, member: Member, ms: number): Promise<void> {
  await runScript(redis, ANNOUNCE, ROSTER_KEY, lineOf(member), ms);
}

export async function withdraw(redis: Redis, member: Member): Promise<void> {
  await redis.zrem(ROSTER_KEY, lineOf(member));
}

export async function listMembers(redis: Redis): Promise<Member[]> {
  return ((await runScript(redis, LIST, ROSTER_KEY)) as string[]).flatMap((line) => {
    const [, queueName, version, name, cores] = /^(\w+) ([!-~]+) ([!-~]+) ([1-9]\d{0,2})\b/.exec(line) ?? [];
    return cores ? [{ queueName, version, name, cores: Number(cores) }] : [];
  });
}
