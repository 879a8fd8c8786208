// `ulam app`.
import { spawn } from 'node:child_process';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { LOOPBACK, startServer } from '../app/server/server.js';

/** A browser keeps the theme and recent tickers by port, so the usual one is fixed. */
const USUAL_PORT = 8526;
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Write a whole number up to 65535, or 0 for any free port.');
}

async function listen(port: number | undefined): Promise<Server> {
  const folder = fileURLToPath(new URL('app', import.meta.url));
  try {
    return await startServer(folder, port ?? USUAL_PORT);
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (syscall !== 'listen') throw cause;
    if (port === undefined) return startServer(folder, 0);
    const problem = code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${code})`;
    throw new Error(`Port ${port} ${problem}. Choose another, or leave out --port.`, { cause });
  }
}

function openBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => console.error('No browser could be started, so open that address yourself.'))
    .unref();
}

export function appCommand(): Command {
  return new Command('app')
    .description('Open the option and portfolio workbench in your browser.')
    .option('--port <number>', `default: ${USUAL_PORT}, or any free port if that is taken`, parsePort)
    .option('--no-open', 'only print the address')
    .action(async ({ port, open }: { port?: number; open: boolean }) => {
      const server = await listen(port);
      const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
      console.log(`The workbench is at ${url}\nPress Ctrl-C to stop it.`);
      if (open) openBrowser(url);
    });
}
