// The loaded prices, and what is estimated from them.
import type { VNode } from 'preact';
import type { Analysts, Prices } from '../../listing.js';
import { Card, Figures, Notice } from '../controls/card.js';
import { Table, shown } from '../controls/table.js';
import { compact, money, percent, quantity, secondsOf, signedPercent, whole } from '../format.js';
import { PricesSection } from '../frame/sections.js';
import { Chart } from '../plots/chart.js';
import { type ChartSpec, type Series, withGaps } from '../plots/spec.js';
import { forecastJob } from '../state/jobs.js';
import { dataset, estimate, history } from '../state/stock.js';
import type { View } from './view.js';

const LATEST_ROWS = 10;
const RATINGS = {
  strongBuy: 'Strong buy',
  buy: 'Buy',
  hold: 'Hold',
  sell: 'Sell',
  strongSell: 'Strong sell',
};

const datesAxis = ({ dates }: Prices): ChartSpec['x'] => ({
  label: 'Date',
  scale: 'time',
  values: dates.map(secondsOf),
});

const present = (values?: number[]): values is number[] => values?.some(Number.isFinite) ?? false;

function priceChart(prices: Prices, label: string): ChartSpec {
  const { open, high, low, closes: close } = prices;
  const common = { title: `${label}: prices`, x: datesAxis(prices), y: { label: 'Price', format: money } };
  const note = `${prices.adjusted ? 'Prices are adjusted, so earlier ones may differ from those traded. ' : ''}Drag to zoom in, and double-click to zoom out.`;
  if (!(present(open) && present(high) && present(low)))
    return { ...common, note, series: [{ label: 'Close', values: close, tone: 'primary' }] };
  const series = Object.entries({ Open: open, High: high, Low: low, Close: close }).map(
    ([name, values]): Series => ({ label: name, values: withGaps(values), tone: 'ink', style: 'unseen' }),
  );
  return { ...common, note, series, candles: { open, high, low, close } };
}

function volumeChart(prices: Prices, label: string): ChartSpec {
  return {
    title: `${label}: volume`,
    x: datesAxis(prices),
    y: { label: 'Volume', fromZero: true, format: quantity },
    series: [{ label: 'Volume', values: withGaps(prices.volume ?? []), tone: 'muted', style: 'bars' }],
  };
}

function AnalystViews({ analysts = {} }: { analysts?: Analysts }): VNode {
  const { ratings, lowTarget, meanTarget, highTarget } = analysts;
  const counts = Object.entries(RATINGS).map(
    ([key, label]) => [label, ratings?.[key as keyof typeof RATINGS] ?? 0] as const,
  );
  const most = Math.max(...counts.map(([, count]) => count));
  const absence =
    dataset.value.source === 'yahoo'
      ? 'Yahoo Finance gave no ratings.'
      : 'These come with prices fetched for a ticker.';
  const targets = `Price target: ${money(meanTarget)} on average, from ${money(lowTarget)} to ${money(highTarget)}.`;
  return (
    <Card title="Analyst views" note={meanTarget === undefined ? undefined : targets}>
      {most === 0 ? (
        <p class="empty">{absence}</p>
      ) : (
        <dl class="ratings">
          {counts.map(([label, count]) => (
            <div>
              <dt>{label}</dt>
              <dd>
                <span style={{ width: `${(85 * count) / most}%` }} />
                {count}
              </dd>
            </div>
          ))}
        </dl>
      )}
    </Card>
  );
}

function Content(): VNode {
  const { label, dividendYield, analysts, prices: all } = dataset.value;
  const { value: gbm, problem } = estimate.value;
  if (!gbm) return <Notice isProblem>{problem}</Notice>;
  const prices = history.value.value!;
  const { dates, closes, open, high, low, volume } = prices;
  const change = gbm.spot / closes[closes.length - 2] - 1;

  const rows = dates
    .slice(-LATEST_ROWS)
    .reverse()
    .map((date, back) => [
      date,
      ...[open, high, low, closes].map((column) => shown(column?.at(-1 - back), money)),
      shown(volume?.at(-1 - back), quantity),
    ]);
  return (
    <>
      <Figures
        items={[
          {
            label: 'Last close',
            value: money(gbm.spot),
            detail: `${signedPercent(change, 2)} on ${dates.at(-1)}`,
            tone: change < 0 ? 'down' : 'up',
          },
          {
            label: 'Drift',
            value: percent(gbm.drift, 2),
            detail: `± ${percent(gbm.driftStdError)} a year`,
          },
          {
            label: 'Volatility',
            value: percent(gbm.volatility, 2),
            detail: `± ${percent(gbm.volatilityStdError)} a year`,
          },
          { label: 'Dividend yield', value: percent(dividendYield, 2) },
          { label: 'Last volume', value: compact(Number(volume?.at(-1)?.toPrecision(3))) },
          {
            label: 'Prices used',
            value: `${whole(dates.length)} of ${whole(all.dates.length)}`,
            detail: `from ${dates[0]}`,
          },
        ]}
      />
      <Chart spec={priceChart(prices, label)} />
      {present(volume) && <Chart spec={volumeChart(prices, label)} size="short" />}
      <div class="columns wide-first">
        <Table
          title={`${label}: latest prices`}
          columns={['Date', 'Open', 'High', 'Low', 'Close', 'Volume']}
          rows={rows}
        />
        <AnalystViews analysts={analysts} />
      </div>
    </>
  );
}

export const market: View = {
  name: 'market',
  title: 'Market',
  reportOf: forecastJob,
  usesPrices: true,
  Settings: PricesSection,
  Content,
};
