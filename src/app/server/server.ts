// Serves the workbench and its prices to this computer alone.
import { once } from 'node:events';
import { readFile, readdir } from 'node:fs/promises';
import { type IncomingMessage, type Server, createServer } from 'node:http';
import { extname, join } from 'node:path';
import { messageOf } from '../../support/errors.js';
import { TICKER_RULE, isTicker } from '../listing.js';
import { HttpError } from './http-error.js';
import { fetchListing } from './yahoo.js';

export const LOOPBACK = '127.0.0.1';

/** Any port will do, since a tunnel may change it. Another name means that a site has pointed its own here. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.woff2': 'font/woff2',
};

const HEADERS = {
  'cache-control': 'no-cache',
  'content-security-policy': [
    "default-src 'self'",
    // The editor's model is a blob, and workers rebuild a plain function from its text.
    "script-src 'self' blob: 'unsafe-eval'",
    "worker-src 'self' blob:",
    "frame-ancestors 'none'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
};

interface Reply {
  status: number;
  type: string;
  body: string | Buffer;
}

const json = (status: number, value: object): Reply => ({
  status,
  type: 'application/json',
  body: JSON.stringify(value),
});

/** By address. A request can only pick from these, so it never names a file. */
async function readSite(folder: string): Promise<Map<string, Reply>> {
  const site = new Map<string, Reply>();
  for (const name of await readdir(folder)) {
    const type = TYPES[extname(name)];
    if (!type) continue;
    const reply = { status: 200, type, body: await readFile(join(folder, name)) };
    site.set(`/${name}`, reply);
    if (name === 'index.html') site.set('/', reply);
  }
  return site;
}

async function listingReply({ headers }: IncomingMessage, query: URLSearchParams): Promise<Reply> {
  if (/^(cross|same)-site$/.test(String(headers['sec-fetch-site'])))
    throw new HttpError(403, 'Only the workbench may ask for prices.');
  const ticker = query.get('ticker') ?? '';
  if (!isTicker(ticker)) throw new HttpError(400, TICKER_RULE);
  return json(200, await fetchListing(ticker));
}

async function answer(request: IncomingMessage, site: Map<string, Reply>): Promise<Reply> {
  if (!OWN_HOST.test(request.headers.host ?? ''))
    throw new HttpError(403, `Open the workbench at ${LOOPBACK} or localhost.`);
  if (request.method !== 'GET' && request.method !== 'HEAD') throw new HttpError(405, 'Use GET.');
  const [path, query] = (request.url ?? '').split(/\?(.*)/s);
  if (path === '/api/listing') return listingReply(request, new URLSearchParams(query));
  const file = site.get(path);
  if (!file) throw new HttpError(404, 'There is no such page.');
  return file;
}

export async function startServer(folder: string, port: number): Promise<Server> {
  const site = await readSite(folder);
  const server = createServer(async (request, response) => {
    const { status, type, body } = await answer(request, site).catch((error: unknown) =>
      json(error instanceof HttpError ? error.status : 500, { error: messageOf(error) }),
    );
    response.writeHead(status, { ...HEADERS, allow: 'GET, HEAD', 'content-type': type }).end(body);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return server;
}
