// The final price's distribution, with its statistics and intervals.
import type { VNode } from 'preact';
import type { Interval } from 'ulam';
import { Table, type TableCell, shown } from '../controls/table.js';
import { fixed, level, money, percent, toErrorOf } from '../format.js';
import { Chart } from '../plots/chart.js';
import { SHARE_AXIS, centresOf, histogramChart, sharesOf } from '../plots/shapes.js';
import type { ChartSpec } from '../plots/spec.js';
import { dataset } from '../state/stock.js';
import { type Forecast, ForecastFigures, forecastView } from './forecast.js';

function returnsChart({ result }: Forecast): ChartSpec {
  const { historical, simulated } = result.returns;
  return {
    title: `${dataset.value.label}: one-period returns`,
    x: { label: 'Return', tick: level, format: (share) => percent(share, 2), values: centresOf(historical) },
    y: { ...SHARE_AXIS, label: 'Share of periods' },
    series: [
      { label: 'Historical', values: sharesOf(historical), tone: 'muted', style: 'bars' },
      { label: 'Simulated', values: sharesOf(simulated), tone: 'primary' },
    ],
  };
}

function Intervals({ request, result: { final, noBootstrap } }: Forecast): VNode {
  const { ciMean, ciMeanChebyshev, ciMeanBootstrap } = final.stats;
  const format = toErrorOf(final.stdError);
  const row = (name: string, interval?: Interval<string>): TableCell[] =>
    interval
      ? [name, shown(interval.low, format), shown(interval.high, format)]
      : [name, request.bootstrap ? `Skipped: ${noBootstrap}` : 'Off'];
  return (
    <Table
      title={`${level(request.confidence)} intervals for the mean`}
      note="They hold the simulation's error only, and none from estimating the drift and volatility."
      columns={['Method', 'Low', 'High']}
      rows={[
        row(ciMean.method === 't' ? 'Student (t)' : 'Normal (z)', ciMean),
        row(request.bootstrap?.method === 'bca' ? 'Bootstrap (BCa)' : 'Bootstrap', ciMeanBootstrap),
        row('Chebyshev', ciMeanChebyshev),
      ]}
    />
  );
}

function RiskIntervals({ request, result }: Forecast): VNode {
  const rows = Object.entries({
    'Value at risk': result.valueAtRisk,
    'Expected shortfall': result.expectedShortfall,
  });
  return (
    <Table
      title={`${level(request.confidence)} intervals for the risk`}
      columns={['Measure', 'Low', 'High']}
      rows={rows.map(([name, interval]) => [name, shown(interval?.low, money), shown(interval?.high, money)])}
    />
  );
}

function Result(forecast: Forecast): VNode {
  const { request, result } = forecast;
  const { mean, std, stdError, percentiles, stats, histogram, approximate } = result.final;
  const finalPrices = histogramChart(`${dataset.value.label}: final price`, histogram, { label: 'Price' }, [
    { label: 'Spot', x: request.spot, tone: 'ink' },
    { label: 'Mean', x: mean, tone: 'secondary' },
  ]);
  const precise = toErrorOf(stdError);
  const shape = (value: number | undefined): string => fixed(value, 3);
  const confidence = level(request.confidence);
  return (
    <>
      <ForecastFigures {...forecast} />
      <div class="columns wide-first">
        <Chart spec={finalPrices} />
        <Chart spec={returnsChart(forecast)} />
      </div>
      <div class="columns">
        <Table
          title="Statistics"
          columns={['Statistic', 'Value']}
          rows={[
            ['Mean', shown(mean, precise)],
            ['Standard error', shown(stdError, precise)],
            ['Standard deviation', shown(std, money)],
            ['Skewness', shown(stats.skew, shape)],
            ['Excess kurtosis', shown(stats.kurtosis, shape)],
            [`Value at risk, ${confidence}`, shown(result.valueAtRisk.value, money)],
            [`Expected shortfall, ${confidence}`, shown(result.expectedShortfall?.value, money)],
          ]}
        />
        <Table
          title="Percentiles"
          note={approximate ? 'A run this long keeps no samples, so these come from fine bins.' : undefined}
          columns={['Rank', 'Price', `${confidence} low`, `${confidence} high`]}
          rows={Object.entries(percentiles).map(([rank, price]) => {
            const interval = stats.ciPercentiles?.[Number(rank)];
            return [
              `${rank}%`,
              ...[price, interval?.low, interval?.high].map((value) => shown(value, money)),
            ];
          })}
        />
        <div class="stack">
          <Intervals {...forecast} />
          <RiskIntervals {...forecast} />
        </div>
      </div>
    </>
  );
}

export const distribution = forecastView('Distribution', Result);
