import { checkKeys, checkNumber, checkType } from '../../support/check.js';
import { type Address, parseAddress } from './address.js';
import { Signer } from './signer.js';

/** The options of {@link QueueBackend}. */
export interface QueueOptions {
  /**
   * The address of Redis: `redis://[[user]:password@]host[:port][/database]`, or `rediss://…` for TLS.
   * Default: the environment's `ULAM_REDIS_URL`.
   */
  url?: string;
  /**
   * The secret that signs jobs and results: at least 16 characters, and the same as the workers'. Default:
   * the environment's `ULAM_QUEUE_SECRET`.
   */
  secret?: string;
  /** About the most memory that this backend's results take in Redis, in MB. From 16 to 1e6; default 256. */
  megabytes?: number;
  /** How many seconds a run waits for Redis to come back. From 1 to 1e6; default 300. */
  outageSeconds?: number;
  /** Gets a sentence when a run waits, loses a worker or finds earlier work. Default: `console.error`. */
  onEvent?(message: string): void;
}

export interface QueueSettings {
  address: Address;
  signer: Signer;
  bytes: number;
  outageSeconds: number;
  onEvent(message: string): void;
}

export function resolveQueue(options: QueueOptions): QueueSettings {
  // The usual message would quote it.
  if (typeof options === 'string' || options instanceof URL)
    throw new TypeError('QueueBackend takes an object of options, as in new QueueBackend({ url }).');
  checkKeys("the backend's options", options, ['url', 'secret', 'megabytes', 'outageSeconds', 'onEvent']);
  const { url, secret, megabytes = 256, outageSeconds = 300 } = options;
  const { onEvent = (message: string) => console.error(message) } = options;
  checkType('onEvent', onEvent, 'function');
  return {
    address: parseAddress(url),
    signer: new Signer(secret),
    bytes: 1e6 * checkNumber('megabytes', megabytes, { min: 16, max: 1e6 }),
    outageSeconds: checkNumber('outageSeconds', outageSeconds, { min: 1, max: 1e6 }),
    onEvent,
  };
}
