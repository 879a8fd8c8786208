// What the three views of the forecast share.
import type { ComponentChildren, VNode } from 'preact';
import { type Figure, Figures } from '../controls/card.js';
import { Outcome } from '../controls/outcome.js';
import { level, money, percent, signedPercent, withError } from '../format.js';
import { ForecastSettings } from '../frame/sections.js';
import { describeForecast } from '../state/assumptions.js';
import type { Finished } from '../state/job.js';
import { forecastJob } from '../state/jobs.js';
import type { View } from './view.js';

export type Forecast = Finished<'forecast'>;

export function forecastView(title: string, Result: (forecast: Forecast) => ComponentChildren): View {
  return {
    name: title.toLowerCase(),
    title,
    job: forecastJob,
    usesPrices: true,
    Settings: ForecastSettings,
    Content: () => <Outcome job={forecastJob} Result={Result} />,
  };
}

export function ForecastFigures({ request, result }: Forecast): VNode {
  const { spot, confidence } = request;
  const { mean, stdError, percentiles } = result.final;
  const rank = (label: string, price: number): Figure => ({
    label,
    value: money(price),
    detail: `${signedPercent(price / spot - 1)} from ${money(spot)}`,
  });
  return (
    <>
      <Figures
        items={[
          {
            label: 'Mean final price',
            value: withError({ value: mean, stdError }),
            detail: '± one standard error',
          },
          rank('Median', percentiles[50]),
          rank('5th percentile', percentiles[5]),
          rank('95th percentile', percentiles[95]),
          { label: 'Chance of a rise', value: percent(result.chanceOfRise), detail: `above ${money(spot)}` },
          {
            label: 'Value at risk',
            value: money(result.valueAtRisk.value),
            detail: `per share, at ${level(confidence)}`,
          },
        ]}
      />
      <p class="note">{describeForecast(request)}</p>
    </>
  );
}
