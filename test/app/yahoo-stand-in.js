// A loopback server that answers as Yahoo Finance does, in the shapes that yahoo-finance2 validates.
import { once } from 'node:events';
import { createServer } from 'node:http';

const DAY = 86_400;
const CRUMB = 'stand-in-crumb';
/** 10:00 on Monday 6 January 2025 in Auckland, where it is still Sunday in UTC. */
const FIRST_BAR = Date.UTC(2025, 0, 5, 21) / 1000;
export const COMPANY = '<b>Stand-in</b> Ltd';

/** Twelve weeks of bars. The third has no prices, and the first ten are from before a 2-for-1 split. */
export const BARS = Array.from({ length: 60 }, (_, i) => {
  const days = i + 2 * Math.floor(i / 5);
  const adjusted = 50 + i / 4 + (i % 3);
  const close = i < 10 ? 2 * adjusted : adjusted;
  const prices = { open: close - 1, high: close + 2, low: close - 2, close, adjusted, volume: 1000 + i };
  return {
    time: FIRST_BAR + DAY * days,
    date: new Date(Date.UTC(2025, 0, 6 + days)).toISOString().slice(0, 10),
    ...(i !== 2 && prices),
  };
});

function chart(symbol) {
  const column = (field) => BARS.map((bar) => bar[field] ?? null);
  const period = { timezone: 'NZDT', start: FIRST_BAR, end: FIRST_BAR + 3600, gmtoffset: 46_800 };
  const meta = {
    currency: 'NZD',
    symbol,
    longName: COMPANY,
    exchangeName: 'NZE',
    instrumentType: 'EQUITY',
    firstTradeDate: FIRST_BAR,
    regularMarketTime: BARS.at(-1).time,
    regularMarketPrice: BARS.at(-1).close,
    gmtoffset: period.gmtoffset,
    timezone: period.timezone,
    exchangeTimezoneName: 'Pacific/Auckland',
    priceHint: 2,
    currentTradingPeriod: { pre: period, regular: period, post: period },
    dataGranularity: '1d',
    range: '',
    validRanges: ['1d', 'max'],
  };
  const quote = Object.fromEntries(
    ['open', 'high', 'low', 'close', 'volume'].map((name) => [name, column(name)]),
  );
  return {
    meta,
    timestamp: column('time'),
    indicators: { quote: [quote], adjclose: [{ adjclose: column('adjusted') }] },
  };
}

const SUMMARY = {
  summaryDetail: {
    maxAge: 1,
    priceHint: 2,
    currency: 'NZD',
    fulldayPrice: BARS.at(-1).close,
    algorithm: null,
    tradeable: false,
    fromCurrency: null,
    lastMarket: null,
    dividendYield: 0.0125,
  },
  financialData: {
    maxAge: 86_400,
    recommendationKey: 'buy',
    financialCurrency: 'NZD',
    targetLowPrice: 55,
    targetMeanPrice: 70,
    targetHighPrice: 90,
  },
  recommendationTrend: {
    maxAge: 86_400,
    trend: [
      { period: '0m', strongBuy: 4, buy: 11, hold: 7, sell: 2, strongSell: 1 },
      { period: '-1m', strongBuy: 0, buy: 1, hold: 2, sell: 3, strongSell: 4 },
    ],
  },
};

const found = (key, result) => [200, JSON.stringify({ [key]: { result: [result], error: null } })];
const refused = (status, key, code, description) => [
  status,
  JSON.stringify({ [key]: { result: null, error: { code, description } } }),
];

/** The tickers UNKNOWN, LIMITED, GARBLED, EMPTY and BARE each fail in their own way. */
function answer({ pathname, searchParams }) {
  const symbol = decodeURIComponent(pathname.split('/').at(-1));
  if (pathname.startsWith('/quote/'))
    return [200, '', { 'set-cookie': 'A3=x; Domain=.yahoo.com; Path=/; Max-Age=3600' }];
  if (pathname === '/v1/test/getcrumb') return [200, CRUMB];
  if (pathname.startsWith('/v10/finance/quoteSummary/')) {
    if (searchParams.get('crumb') !== CRUMB) return refused(401, 'finance', 'Unauthorized', 'Invalid Crumb');
    if (symbol === 'BARE') return refused(404, 'quoteSummary', 'Not Found', 'No fundamentals data found');
    return found('quoteSummary', SUMMARY);
  }
  if (!pathname.startsWith('/v8/finance/chart/')) return [404, ''];
  if (symbol === 'UNKNOWN')
    return refused(404, 'chart', 'Not Found', 'No data found, symbol may be delisted');
  if (symbol === 'LIMITED') return [429, 'Too Many Requests\r\n'];
  if (symbol === 'GARBLED') return found('chart', { ...chart(symbol), meta: {} });
  if (symbol === 'EMPTY') return found('chart', { meta: chart(symbol).meta, indicators: { quote: [{}] } });
  return found('chart', chart(symbol));
}

/** `requests` lists what it was asked. After `close`, its origin is a port that nothing listens on. */
export async function startYahoo(context) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const [status, body, headers] = answer(new URL(request.url, 'http://localhost'));
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  context.onTestFinished(close);
  return { origin: `http://127.0.0.1:${server.address().port}`, requests, close };
}
