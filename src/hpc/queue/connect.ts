// Opens a connection to Redis. The first attempt must succeed, so that a wrong URL is reported at once.
import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import { BackendUnavailableError } from '../../support/errors.js';
import { type Address, nameOf, reasonOf } from './address.js';
import type { Packages } from './packages.js';

const CONNECT_SECONDS = 10;
const RETRY_MS = 500;
/** A connection that leaves a command unanswered for this long is replaced. */
const SILENCE_MS = 60_000;

function adviceFor(reason: string, { hasTls }: Address): string {
  if (/NOAUTH/.test(reason)) return ' Put its password in the URL, as in redis://:password@host.';
  if (/WRONGPASS/.test(reason)) return ' Check the user and the password in the URL.';
  if (/self.signed|unable to (verify|get)/.test(reason))
    return ' To trust a private authority, name its certificate in NODE_EXTRA_CA_CERTS.';
  if (hasTls && /ETIMEDOUT|in time|wrong version/.test(reason)) return ' If it has no TLS, use redis://.';
  return !hasTls && /ECONNRESET|EPIPE|closed/.test(reason) ? ' If it needs TLS, use rediss://.' : '';
}

/** Once connected, the client connects again by itself whenever `isWanted`, and its commands wait for that. */
export async function connect(
  { Redis }: Packages,
  address: Address,
  isWanted = (): boolean => true,
): Promise<Redis> {
  const { host, port, db, username, password, hasTls } = address;
  let hasConnected = false;
  const redis = new Redis({
    ...{ host, port, db, username, password },
    tls: hasTls ? { servername: isIP(host) ? undefined : host } : undefined,
    lazyConnect: true,
    connectTimeout: 1000 * CONNECT_SECONDS,
    socketTimeout: SILENCE_MS,
    disconnectTimeout: 0,
    maxRetriesPerRequest: null,
    autoResubscribe: false,
    retryStrategy: () => (hasConnected && isWanted() ? RETRY_MS : null),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, 1000 * CONNECT_SECONDS, new Error('it did not answer in time'));
      // The listener stays, or the client would print later errors.
      redis.on('error', reject).connect().then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    const reason = reasonOf(error, address);
    throw new BackendUnavailableError(
      `Cannot use ${nameOf(address)}: ${reason}.${adviceFor(reason, address)}`,
    );
  } finally {
    clearTimeout(timer);
  }
  hasConnected = true;
  return redis;
}
