// All that Redis holds of one job, apart from BullMQ's tasks. It is one hash, so it expires and is removed as a whole.
//   description:<id>    A signed description
//   task:<range>        The range is wanted. The value names the workers that have taken it
//   result:<range>      A signed result, which replaces the task
import type { Redis } from 'ioredis';
import type { Block } from '../../backends/job.js';
import { EXPIRY_SECONDS, PREFIX, queuePrefix, runScript } from './keys.js';
import { nameOfRange } from './messages.js';

export interface TaskState {
  /** `'unqueued'` if the range is wanted, but BullMQ has no task for it. */
  state: 'done' | 'queued' | 'unqueued';
  takers: string[];
}

const REQUEST = `
  local states = {}
  for i = 4, #ARGV do
    local task, state = 'task:' .. ARGV[i], 'done'
    if redis.call('HEXISTS', KEYS[1], 'result:' .. ARGV[i]) == 0 then
      redis.call('HSETNX', KEYS[1], task, '')
      state = redis.call('EXPIRE', ARGV[2] .. ARGV[i], ARGV[1]) == 1 and 'queued' or 'unqueued'
      state = state .. redis.call('HGET', KEYS[1], task)
    end
    states[i - 3] = state
  end
  redis.call('EXPIRE', KEYS[1], ARGV[1])
  return { redis.call('HEXISTS', KEYS[1], ARGV[3]), states }`;

const PUT = `
  redis.call('HSET', KEYS[1], ARGV[2], ARGV[3])
  for i = 4, #ARGV do redis.call('HDEL', KEYS[1], ARGV[i]) end
  redis.call('EXPIRE', KEYS[1], ARGV[1])`;

const MARK = `
  local takers = redis.call('HGET', KEYS[1], ARGV[1])
  if not takers then return 0 end
  takers = takers:gsub(' (%S+)', { [ARGV[2]] = '' })
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[3] == 'take' and takers .. ' ' .. ARGV[2] or takers)
  return 1`;

// Even when Redis is full, it lets a script write once the script has deleted something. So a worker can always hand
// in, and the error goes to the driver, which can tell the user.
const HAND_IN = `
  if redis.call('HDEL', KEYS[1], 'task:' .. ARGV[1]) == 0 then return end
  redis.call('HSET', KEYS[1], 'result:' .. ARGV[1], ARGV[2])
  redis.call('PUBLISH', ARGV[3], ARGV[1])`;

// A driver that is killed stops listening at once, so the listeners are the drivers that still need the job.
const REMOVE = `
  if redis.call('PUBSUB', 'NUMSUB', ARGV[1])[2] > 0 then return {} end
  local fields = redis.call('HKEYS', KEYS[1])
  redis.call('UNLINK', KEYS[1])
  return fields`;

const taskField = (range: Block): string => `task:${nameOfRange(range)}`;
const resultField = (range: Block): string => `result:${nameOfRange(range)}`;

function rangesIn(fields: string[], kinds: string): Block[] {
  const pattern = new RegExp(`^(?:${kinds}):(0|[1-9]\\d*)-([1-9]\\d*)$`);
  return fields.flatMap((field) => {
    const [, start, end] = pattern.exec(field)?.map(Number) ?? [];
    return start < end && Number.isSafeInteger(end) ? [{ start, end }] : [];
  });
}

export class JobRecord {
  readonly jobKey: string;
  /** It hears the name of each range that is handed in. */
  readonly channel: string;
  readonly #redis: Redis;
  readonly #key: string;
  readonly #taskPrefix: string;

  constructor(redis: Redis, queueName: string, jobKey: string) {
    this.jobKey = jobKey;
    this.#redis = redis;
    this.#key = `${PREFIX}:job:${queueName}:${jobKey}`;
    this.#taskPrefix = `${queuePrefix(queueName)}${jobKey}-`;
    // The databases of a server share their channels.
    this.channel = `${this.#key}:${redis.options.db}`;
  }

  /** Those that are done or under way. */
  async ranges(): Promise<Block[]> {
    return rangesIn(await this.#redis.hkeys(this.#key), 'task|result');
  }

  /** Marks as wanted the ranges that have no result, and renews every expiry. */
  async request(
    ranges: Block[],
    descriptionId: string,
  ): Promise<{ isDescribed: boolean; states: TaskState[] }> {
    const args = [
      EXPIRY_SECONDS,
      this.#taskPrefix,
      `description:${descriptionId}`,
      ...ranges.map(nameOfRange),
    ];
    const [isDescribed, lines] = (await runScript(this.#redis, REQUEST, this.#key, ...args)) as [
      number,
      string[],
    ];
    const states = lines.map((line) => {
      const [state, ...takers] = line.split(' ');
      return { state, takers } as TaskState;
    });
    return { isDescribed: isDescribed === 1, states };
  }

  /** BullMQ's tasks have no expiry of their own. */
  async expireTasks(ranges: Block[]): Promise<void> {
    await Promise.all(
      ranges.map((range) => this.#redis.expire(this.#taskPrefix + nameOfRange(range), EXPIRY_SECONDS)),
    );
  }

  async describe(id: string, envelope: Buffer): Promise<void> {
    await runScript(this.#redis, PUT, this.#key, EXPIRY_SECONDS, `description:${id}`, envelope);
  }

  description(id: string): Promise<Buffer | null> {
    return this.#redis.hgetBuffer(this.#key, `description:${id}`);
  }

  async isWanted(range: Block): Promise<boolean> {
    return (await this.#redis.hexists(this.#key, taskField(range))) === 1;
  }

  /** False if the range is no longer wanted. */
  async mark(range: Block, worker: string, action: 'take' | 'give back'): Promise<boolean> {
    return (await runScript(this.#redis, MARK, this.#key, taskField(range), worker, action)) === 1;
  }

  /** Only the first result of a wanted range is stored, so a repeat or a latecomer leaves nothing. */
  async handIn(range: Block, envelope: Buffer): Promise<void> {
    await runScript(this.#redis, HAND_IN, this.#key, nameOfRange(range), envelope, this.channel);
  }

  result(range: Block): Promise<Buffer | null> {
    return this.#redis.hgetBuffer(this.#key, resultField(range));
  }

  /** Puts one result in the place of several, in one step. */
  async replace(parts: Block[], whole: Block, envelope: Buffer): Promise<void> {
    const field = resultField(whole);
    const others = parts.map(resultField).filter((each) => each !== field);
    await runScript(this.#redis, PUT, this.#key, EXPIRY_SECONDS, field, envelope, ...others);
  }

  async discard(ranges: Block[]): Promise<void> {
    if (ranges.length > 0) await this.#redis.hdel(this.#key, ...ranges.map(resultField));
  }

  /** Does nothing while a driver listens. Gives the ranges whose tasks may still be queued. */
  async remove(): Promise<Block[]> {
    return rangesIn((await runScript(this.#redis, REMOVE, this.#key, this.channel)) as string[], 'task');
  }
}
