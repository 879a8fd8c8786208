// Live prices, through the optional package yahoo-finance2.
import { messageOf } from '../../support/errors.js';
import { type Analysts, type Listing, MAX_HISTORY, type Prices, type Profile } from '../listing.js';
import { HttpError } from './http-error.js';

type Bar = { date: Date } & Partial<
  Record<'open' | 'high' | 'low' | 'close' | 'adjclose' | 'volume', number | null>
>;

interface Chart {
  meta: { currency?: string; longName?: string; shortName?: string; exchangeTimezoneName: string };
  quotes: Bar[];
}

interface Summary {
  summaryDetail?: { dividendYield?: number; yield?: number };
  financialData?: { targetLowPrice?: number; targetMeanPrice?: number; targetHighPrice?: number };
  recommendationTrend?: { trend: (NonNullable<Analysts['ratings']> & { period: string })[] };
}

/** The part of the package that is used. */
interface Client {
  chart(ticker: string, query: object, options: object): Promise<Chart>;
  quoteSummary(ticker: string, query: object, options: object): Promise<Summary>;
}

const TIMEOUT_SECONDS = 15;
const DAY = 86_400_000;
const OR_A_FILE = 'You can open a CSV file instead.';

const withTimeout = (): object => ({ fetchOptions: { signal: AbortSignal.timeout(1000 * TIMEOUT_SECONDS) } });

async function connect(): Promise<Client> {
  const name = 'yahoo-finance2';
  try {
    const library = (await import(name)) as { default: new (options: object) => Client };
    // The version check would call the npm registry.
    return new library.default({
      suppressNotices: ['yahooSurvey'],
      versionCheck: false,
      validation: { logErrors: false },
    });
  } catch (error) {
    const isMissing = (error as { code?: unknown }).code === 'ERR_MODULE_NOT_FOUND';
    const problem = isMissing
      ? `Live prices need the package "${name}". Run \`npm install ${name}\`, then start \`ulam app\` again.`
      : `The package "${name}" did not load on Node ${process.versions.node}, and it asks for Node 22: ${messageOf(error)}.`;
    throw new HttpError(501, `${problem} ${OR_A_FILE}`);
  }
}

function explain(error: unknown, ticker: string): HttpError {
  const { name, code } = error as { name?: string; code?: unknown };
  const message = messageOf(error);
  if (code === 429 || /too many requests/i.test(message))
    return new HttpError(429, `Yahoo Finance is limiting requests. Try again in a minute. ${OR_A_FILE}`);
  if (code === 404 || /no data found|not found/i.test(message))
    return new HttpError(404, `Yahoo Finance has no prices for ${ticker}. Check the spelling.`);
  if (name === 'TimeoutError')
    return new HttpError(504, `Yahoo Finance did not answer in ${TIMEOUT_SECONDS} seconds. ${OR_A_FILE}`);
  if (message === 'fetch failed')
    return new HttpError(502, `Yahoo Finance cannot be reached. Check the network. ${OR_A_FILE}`);
  return new HttpError(502, `Yahoo Finance gave an answer that cannot be read: ${message.slice(0, 200)}`);
}

/** The latest bars, dated as at the exchange, and adjusted for splits and dividends. */
function pricesOf({ meta, quotes }: Chart): Prices {
  // Swedish dates are written as in ISO 8601.
  const calendar = new Intl.DateTimeFormat('sv-SE', { timeZone: meta.exchangeTimezoneName });
  const isAdjusted = quotes.some(({ adjclose }) => adjclose);
  const closeOf = (bar: Bar): number => (isAdjusted ? bar.adjclose : bar.close) ?? NaN;
  // While the market is open, today can come twice. The later bar wins.
  const byDate = new Map(
    quotes.filter((bar) => closeOf(bar) > 0).map((bar) => [calendar.format(bar.date), bar]),
  );
  const bars = [...byDate.values()].slice(-MAX_HISTORY);
  const adjusted = (field: 'open' | 'high' | 'low'): number[] =>
    bars.map((bar) => ((bar[field] ?? NaN) * closeOf(bar)) / (bar.close ?? NaN));
  return {
    dates: [...byDate.keys()].slice(-MAX_HISTORY),
    closes: bars.map(closeOf),
    open: adjusted('open'),
    high: adjusted('high'),
    low: adjusted('low'),
    volume: bars.map(({ volume }) => volume ?? NaN),
    adjusted: isAdjusted,
  };
}

/** Prices are of use without this, so a failure is only a warning. */
async function fetchProfile(client: Client, ticker: string): Promise<Profile> {
  const modules = ['summaryDetail', 'financialData', 'recommendationTrend'];
  try {
    const summary = await client.quoteSummary(ticker, { modules }, withTimeout());
    const { summaryDetail: detail, financialData: targets, recommendationTrend } = summary;
    return {
      dividendYield: detail?.dividendYield ?? detail?.yield,
      analysts: {
        ratings: recommendationTrend?.trend.find(({ period }) => period === '0m'),
        lowTarget: targets?.targetLowPrice,
        meanTarget: targets?.targetMeanPrice,
        highTarget: targets?.targetHighPrice,
      },
    };
  } catch (error) {
    const cause = messageOf(error).slice(0, 200);
    return { warning: `Yahoo Finance sent prices, but no dividend yield or analyst views: ${cause}` };
  }
}

let connection: Promise<Client> | undefined;

export async function fetchListing(ticker: string): Promise<Listing> {
  const client = await (connection ??= connect());
  // Enough calendar days for markets with many holidays.
  const period1 = new Date(Date.now() - 1.6 * MAX_HISTORY * DAY);
  const chart = await client
    .chart(ticker, { period1, interval: '1d' }, withTimeout())
    .catch((error: unknown) => Promise.reject(explain(error, ticker)));
  const prices = pricesOf(chart);
  if (prices.dates.length === 0)
    throw new HttpError(404, `Yahoo Finance has no recent prices for ${ticker}.`);
  const { currency, longName, shortName } = chart.meta;
  return { ticker, name: longName ?? shortName, currency, prices, ...(await fetchProfile(client, ticker)) };
}
