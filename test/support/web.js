import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { needProgram, requireTool } from './tools.js';

const TYPES = {
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
};

/** Serves a folder on loopback until the test ends, and resolves to its origin. */
export async function serve(context, folder, headers = {}) {
  const server = createServer(async (request, response) => {
    const path = join(
      folder,
      new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html'),
    );
    const body = await readFile(path).catch(() => undefined);
    response.writeHead(body ? 200 : 404, {
      'content-type': TYPES[extname(path)] ?? 'text/plain',
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  context.onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A page in a browser that closes when the test ends. */
export async function openPage(context, flags = ['--disable-gpu']) {
  const { chromium } = requireTool(context, 'playwright-core');
  const executablePath = needProgram(context, 'chromium', 'chromium-browser', 'google-chrome');
  const browser = await chromium.launch({ executablePath, args: ['--disable-quic', ...flags] });
  context.onTestFinished(() => browser.close());
  return browser.newPage();
}
