// Firefox and WebKit, each behind the same three calls. `.ci/tools/browsers` installs them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, inject } from 'vitest';
import { makeFolder } from './commands.js';
import { needProgram, requireTool } from './tools.js';

const OFFLINE = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.update.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'toolkit.telemetry.enabled': false,
};

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a server, which ends with the test, children and all. Resolves once `url` answers. */
export async function startServer(context, [command, ...args], options, url) {
  const child = spawn(command, args, { ...options, detached: true, stdio: 'ignore' });
  context.onTestFinished(() => void (child.exitCode === null && process.kill(-child.pid)));
  await expect.poll(async () => (await fetch(url)).ok, { timeout: 120_000, interval: 100 }).toBe(true);
}

async function openFirefox(context) {
  const browser = await requireTool(context, 'puppeteer-core').launch({
    browser: 'firefox',
    executablePath: needProgram(context, 'firefox-esr', 'firefox'),
    extraPrefsFirefox: OFFLINE,
    defaultViewport: { width: 1280, height: 900 },
    timeout: 120_000,
  });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url, { timeout: 0 }),
    evaluate: (expression) => page.evaluate(expression),
    screenshot: () => page.screenshot(),
  };
}

async function openWebKit(context) {
  const [driver, display] = [needProgram(context, 'WebKitWebDriver'), needProgram(context, 'xvfb-run')];
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const home = makeFolder(inject('scratch'));
  // Under this locale WebKit gives its language as "C", which `Intl` refuses.
  const env = { PATH: process.env.PATH, HOME: home, TMPDIR: home, LANG: 'C.UTF-8' };
  const command = [display, '-a', driver, '--host=127.0.0.1', `--port=${port}`];
  await startServer(context, command, { env }, `${origin}/status`);

  async function ask(path, body, method = body ? 'POST' : 'GET') {
    const response = await fetch(`${origin}/session${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }
  const { sessionId } = await ask('', { capabilities: { alwaysMatch: { timeouts: { script: 170_000 } } } });
  context.onTestFinished(() => ask(`/${sessionId}`, undefined, 'DELETE'));
  return {
    goto: (url) => ask(`/${sessionId}/url`, { url }),
    evaluate: (expression) =>
      ask(`/${sessionId}/execute/sync`, { script: `return ${expression};`, args: [] }),
    screenshot: async () => Buffer.from(await ask(`/${sessionId}/screenshot`), 'base64'),
  };
}

/** Each resolves to a page that closes when the test ends. */
export const BROWSERS = { Firefox: openFirefox, WebKit: openWebKit };
