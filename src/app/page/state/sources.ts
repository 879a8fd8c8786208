// Getting prices: from Yahoo Finance through the local server, or from a file.
import { batch, signal } from '@preact/signals';
import type { PriceFileOptions } from 'ulam/market';
import { type Listing, TICKER_RULE, isTicker } from '../../listing.js';
import { builtInEngine } from '../engine/engine.js';
import type { FileQuestion } from '../engine/price-file.js';
import { messageOf } from '../engine/protocol.js';
import { whole } from '../format.js';
import { forecastJob, optionsJob } from './jobs.js';
import { log } from './log.js';
import { resetFields, texts } from './settings.js';
import { type Dataset, dataset } from './stock.js';
import { recall, remember } from './storage.js';

/** Settings only. The prices are always fetched. */
export const PRESETS = {
  AAPL: { history: 252, horizon: 1, simulations: 1000 },
  TSLA: { history: 252, horizon: 1, simulations: 2000 },
  SPY: { history: 504, horizon: 1, simulations: 1000 },
  COIN: { history: 252, horizon: 0.5, simulations: 3000 },
  JNJ: { history: 504, horizon: 2, simulations: 1000 },
};

const MAX_RECENT = 10;
const NO_SERVER = 'Live prices need the server that `ulam app` starts. You can open a CSV file instead.';

export const recentTickers = signal(
  (recall('tickers') ?? '').split(' ').filter(isTicker).slice(0, MAX_RECENT),
);
export const loading = signal<'ticker' | 'file' | undefined>(undefined);
export const tickerProblem = signal<string | undefined>(undefined);
export const fileProblem = signal<
  { message: string; question?: FileQuestion; answer(choice: string): void } | undefined
>(undefined);
/** The source of the prices that a link was made with, until some are loaded. */
export const linkedSource = signal<string | undefined>(undefined);

/** A slow answer must not replace a later one. */
let latestRequest = 0;

function begin(what?: 'ticker' | 'file'): () => boolean {
  const request = ++latestRequest;
  loading.value = what;
  tickerProblem.value = fileProblem.value = undefined;
  return () => request === latestRequest;
}

export function showDataset(next: Dataset): void {
  batch(() => {
    begin();
    // One stock's results must never stand under another's name.
    forecastJob.clear();
    optionsJob.clear();
    // Figures typed for one stock would mislead for the next. Those in a link are meant for these prices.
    // Sites give every download the same name, so a file counts as another whatever it is called.
    const isAnother = next.source === 'file' || next.label !== dataset.value.label;
    if (isAnother && !linkedSource.value)
      resetFields(['periodsPerYear', 'drift', 'volatility', 'dividendYield']);
    // A ticker left in its box would seem to name these prices.
    if (next.source !== 'yahoo') resetFields(['ticker']);
    dataset.value = next;
    linkedSource.value = undefined;
    log(`${next.label}: ${whole(next.prices.dates.length)} prices. ${next.description}.`);
    if (next.warning) log(next.warning, { isProblem: true });
  });
}

async function requestListing(ticker: string): Promise<Listing> {
  if (!isTicker(ticker)) throw new Error(TICKER_RULE);
  const body = await fetch(`api/listing?${new URLSearchParams({ ticker })}`)
    .then((response) => response.json() as Promise<Listing & { error?: unknown }>)
    .catch(() => undefined);
  if (!body?.prices) throw new Error(typeof body?.error === 'string' ? body.error : NO_SERVER);
  // JSON writes NaN as null.
  for (const field of ['open', 'high', 'low', 'volume'] as const)
    body.prices[field] = body.prices[field]?.map((value) => value ?? NaN);
  return body;
}

export async function fetchTicker(typed: string): Promise<void> {
  const ticker = (texts.ticker.value = typed.trim().toUpperCase());
  const isLatest = begin('ticker');
  try {
    const { name, currency, ...listing } = await requestListing(ticker);
    if (!isLatest()) return;
    const description = [name, currency, 'Yahoo Finance'].filter(Boolean).join(' · ');
    showDataset({ ...listing, source: 'yahoo', label: ticker, description });
    recentTickers.value = [...new Set([ticker, ...recentTickers.value])].slice(0, MAX_RECENT);
    remember('tickers', recentTickers.value.join(' '));
  } catch (error) {
    if (!isLatest()) return;
    loading.value = undefined;
    tickerProblem.value = messageOf(error);
    log(`${ticker}: ${messageOf(error)}`, { isProblem: true });
  }
}

export function applyPreset(ticker: keyof typeof PRESETS): Promise<void> {
  for (const name of ['history', 'horizon', 'simulations'] as const)
    texts[name].value = PRESETS[ticker][name].toLocaleString('en-US');
  return fetchTicker(ticker);
}

export async function openFile(file: File, options: PriceFileOptions = {}): Promise<void> {
  const isLatest = begin('file');
  const reading = await builtInEngine
    .call('readPriceFile', { file, options })
    .catch((error: unknown) => ({ problem: messageOf(error), question: undefined }));
  if (!isLatest()) return;
  if ('problem' in reading) {
    const { problem, question } = reading;
    const message = `${file.name}: ${problem}`;
    const answer = (choice: string): void => void openFile(file, { ...options, [question!.option]: choice });
    loading.value = undefined;
    fileProblem.value = { message, question, answer };
    return log(message, { isProblem: true });
  }
  const { prices } = reading;
  const skipped = prices.skipped > 0 ? `, with ${whole(prices.skipped)} of its rows skipped` : '';
  const description = `${prices.adjusted ? 'Adjusted closes' : 'Closes'} from a file${skipped}`;
  showDataset({ source: 'file', label: file.name, description, prices, warning: prices.warnings?.join(' ') });
}
