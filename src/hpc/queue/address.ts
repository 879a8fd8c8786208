// Where Redis is. The URL may hold a password, so no message repeats it.
import { BackendUnavailableError, messageOf } from '../../support/errors.js';

const DEFAULT_PORT = 6379;

export interface Address {
  host: string;
  port: number;
  db: number;
  hasTls: boolean;
  username: string | undefined;
  password: string | undefined;
}

function tryParsing(text: string): Address | undefined {
  try {
    const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(text);
    if (!/^rediss?:$/.test(protocol) || !hostname || !/^\/?\d*$/.test(pathname) || search || hash) return;
    return {
      host: hostname.replace(/^\[(.*)\]$/, '$1'),
      port: port ? Number(port) : DEFAULT_PORT,
      db: Number(pathname.slice(1)),
      hasTls: protocol === 'rediss:',
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
    };
  } catch {
    return undefined;
  }
}

export function parseAddress(url: unknown = process.env.ULAM_REDIS_URL): Address {
  if (url === undefined || url === '')
    throw new TypeError("The queue needs Redis's URL. Give --redis or `url`, or set ULAM_REDIS_URL.");
  const address = typeof url === 'string' ? tryParsing(url) : undefined;
  if (!address)
    throw new TypeError(
      "Redis's URL must be a string of the form redis://[[user]:password@]host[:port][/database], or rediss://… for TLS. " +
        'In a password, write characters such as / ? # % as %2F %3F %23 %25.',
    );
  // Some clients read this as a password.
  if (address.username && !address.password)
    throw new TypeError(
      "Redis's URL has a user but no password. For a password alone, write :password@host.",
    );
  return address;
}

export function nameOf({ host, port, db }: Address): string {
  return `Redis at ${host.includes(':') ? `[${host}]` : host}:${port}${db ? `/${db}` : ''}`;
}

/** What an error of the client says, as a clause. A server may quote a command that it refuses. */
export function reasonOf(error: unknown, { password }: Address): string {
  // A host with several addresses fails with an AggregateError, which has no message.
  const message = messageOf((error as AggregateError | undefined)?.errors?.[0] ?? error);
  const [line] = (password ? message.replaceAll(password, '***') : message).split('\n');
  return line.replace(/ script: [\da-f]{40}.*/, '').replace(/\.$/, '');
}

/** It has no `cause`, because the client's errors carry the arguments of their command. */
export function refusal(error: unknown, address: Address): BackendUnavailableError {
  const reason = reasonOf(error, address);
  const advice = /\bOOM\b/.test(reason)
    ? ' Give it more memory, or lower `megabytes` (--redis-megabytes).'
    : '';
  return new BackendUnavailableError(`${nameOf(address)} refused a command: ${reason}.${advice}`);
}
