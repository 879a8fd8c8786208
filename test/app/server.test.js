import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { startServer } from '../../src/app/server/server.js';
import { makeFolder } from '../support/commands.js';
import { project } from '../support/project.js';
import { PATIENCE, installed, projectWith, projectWithYahoo, startApp } from './support.js';
import { BARS, COMPANY } from './yahoo-stand-in.js';

/** Unlike fetch, it sends the path and the Host header as they are. */
function ask(url, path, options = {}) {
  return new Promise((resolve, reject) => {
    const onResponse = async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, body });
    };
    request(url, { path, ...options }, onResponse)
      .on('error', reject)
      .end();
  });
}

async function listing(url, ticker) {
  const { status, body } = await ask(url, `/api/listing?${new URLSearchParams({ ticker })}`);
  return { status, ...JSON.parse(body) };
}

describe('the server', () => {
  test('listens on loopback alone', async () => {
    const server = await startServer(join(installed(), 'dist/app'), 0);
    expect(server.address().address).toBe('127.0.0.1');
    server.close();
  });

  test('serves the app, and nothing else, under its own names', async (context) => {
    const { url, yahoo } = await startApp(context);
    const home = await ask(url, '/?from=bookmark');
    expect(home.body).toContain('<title>ulam Workbench</title>');
    expect(home.headers['content-security-policy']).toContain("default-src 'self'");
    expect((await ask(url, '/worker.js')).headers['content-type']).toContain('text/javascript');
    for (const path of [
      '/cli.js',
      '/../cli.js',
      '/%2e%2e/cli.js',
      '/..\\cli.js',
      '/../../package.json',
      '//',
      '/%',
    ])
      expect((await ask(url, path)).status, path).toBe(404);
    expect((await ask(url, '/', { method: 'POST' })).status).toBe(405);

    const statusFor = async (host) => (await ask(url, '/', { headers: { host } })).status;
    for (const host of ['localhost:9000', 'LOCALHOST', '[::1]:80'])
      expect(await statusFor(host), host).toBe(200);
    for (const host of ['site.test', 'localhost.site.test', '127.0.0.1.site.test:80', 'site.test@localhost'])
      expect(await statusFor(host), host).toBe(403);
    const fromElsewhere = { headers: { 'sec-fetch-site': 'cross-site' } };
    expect((await ask(url, '/api/listing?ticker=ABC', fromElsewhere)).status).toBe(403);
    expect(yahoo.requests).toEqual([]);
  });

  test('says what is wrong with a port', async (context) => {
    const { port } = new URL((await startApp(context)).url);
    const startOn = (value) => startApp(context, { flags: ['--no-open', '--port', value] });
    await expect(startOn(port)).rejects.toThrow(`ended with 1: error: Port ${port} is in use`);
    await expect(startOn('70000')).rejects.toThrow('up to 65535');
  });

  test.runIf(process.platform === 'linux')('opens a browser, or goes on without one', async (context) => {
    const folder = makeFolder(project, { 'xdg-open': '#!/bin/sh\necho "$1" > "$0.opened"\n' });
    const [opener, flags] = [join(folder, 'xdg-open'), ['--port', '0']];
    chmodSync(opener, 0o755);
    const { url } = await startApp(context, { flags, env: { PATH: folder } });
    const opened = () => existsSync(`${opener}.opened`) && readFileSync(`${opener}.opened`, 'utf8');
    await expect.poll(opened, PATIENCE).toBe(`${url}\n`);

    const alone = await startApp(context, { flags, env: { PATH: join(folder, 'empty') } });
    await expect.poll(alone.printed, PATIENCE).toContain('open that address yourself');
    expect((await ask(alone.url, '/')).status).toBe(200);
  });
});

describe('live prices', () => {
  test("are adjusted, dated as at the exchange, and come with the analysts' views", async (context) => {
    const { url, yahoo } = await startApp(context, { project: projectWithYahoo(context) });
    const { prices, ...rest } = await listing(url, 'ABC.NZ');
    expect(rest).toMatchObject({
      status: 200,
      name: COMPANY,
      currency: 'NZD',
      dividendYield: 0.0125,
      analysts: { meanTarget: 70, ratings: { strongBuy: 4, buy: 11, hold: 7, sell: 2, strongSell: 1 } },
    });
    const traded = BARS.filter(({ close }) => close);
    expect(prices.dates).toEqual(traded.map(({ date }) => date));
    expect(prices.closes).toEqual(traded.map(({ adjusted }) => adjusted));
    expect([prices.open[0], prices.high[0], prices.low[0], prices.volume[0]]).toEqual([49.5, 51, 49, 1000]);

    for (const ticker of ['^GSPC', 'BRK-B', 'EURUSD=X', 'M&M.NS']) {
      expect((await listing(url, ticker)).status, ticker).toBe(200);
      expect(decodeURIComponent(yahoo.requests.at(-2))).toContain(`/chart/${ticker}?`);
    }
  });

  test('fail with the cause', async (context) => {
    const { url, yahoo } = await startApp(context, { project: projectWithYahoo(context) });
    const expectFailure = async (ticker, status, words) =>
      expect(await listing(url, ticker), ticker).toEqual({ status, error: expect.stringContaining(words) });
    for (const ticker of ['', '..', 'A/B', 'A?B', 'A#', 'A B', 'A\n', '<B>', 'A'.repeat(21)])
      await expectFailure(ticker, 400, 'A ticker has');
    expect(yahoo.requests).toEqual([]);

    await expectFailure('UNKNOWN', 404, 'has no prices for UNKNOWN');
    await expectFailure('EMPTY', 404, 'has no recent prices for EMPTY');
    await expectFailure('LIMITED', 429, 'is limiting requests');
    await expectFailure('GARBLED', 502, 'cannot be read');
    const bare = await listing(url, 'BARE');
    expect(bare.prices.closes).toHaveLength(59);
    expect(bare.warning).toContain('no dividend yield or analyst views');
    yahoo.close();
    await expectFailure('ABC', 502, 'cannot be reached');
  });

  test('name the package if it is missing or does not load', async (context) => {
    const missing = await listing((await startApp(context)).url, 'ABC');
    expect(missing).toEqual({ status: 501, error: expect.stringContaining('npm install yahoo-finance2') });
    const project = projectWith({ 'node_modules/yahoo-finance2/index.js': 'throw new Error("too new")' });
    const { error } = await listing((await startApp(context, { project })).url, 'ABC');
    expect(error).toMatch(/did not load on Node \d+.*too new/);
  });
});

test("the notices hold the licences of the page's libraries", () => {
  for (const folder of ['dist', 'dist/app']) {
    const notices = readFileSync(join(installed(), folder, 'THIRD-PARTY-LICENSES.txt'), 'utf8');
    for (const name of ['preact', 'uplot', 'three', 'prismjs', '@fontsource-variable/inter', 'acorn'])
      expect(notices.match(new RegExp(`^${name} \\d`, 'gm')), name).toHaveLength(1);
  }
});
