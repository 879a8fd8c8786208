// The history, and the fan of futures that follows it.
import { SECONDS_PER_DAY, money, secondsOf, whole } from '../format.js';
import { Chart } from '../plots/chart.js';
import { fan } from '../plots/shapes.js';
import type { ChartSpec } from '../plots/spec.js';
import { dataset } from '../state/stock.js';
import { type Forecast, ForecastFigures, forecastView } from './forecast.js';

const SECONDS_PER_YEAR = 365.25 * SECONDS_PER_DAY;

function fanChart({ request: { closes }, result: { bands, paths, bandSamples } }: Forecast): ChartSpec {
  const { label, prices } = dataset.value;
  const past = prices.dates.slice(-closes.length).map(secondsOf);
  const after = (years: number): number => past[past.length - 1] + years * SECONDS_PER_YEAR;
  const future = bands.times.slice(1).map(after);
  const { series, bands: fills } = fan(bands, past.length - 1);
  return {
    title: `${label}: history and simulated paths`,
    note: `Geometric Brownian motion. The fan is of ${whole(bandSamples)} paths, and ${whole(paths.prices.length)} are drawn.`,
    x: { label: 'Date', scale: 'time', values: [...past, ...future] },
    y: { label: 'Price', format: money },
    series: [{ label: 'History', values: [...closes, ...future.map(() => null)], tone: 'ink' }, ...series],
    bands: fills,
    paths: { x: paths.times.map(after), lines: paths.prices },
  };
}

export const paths = forecastView('Paths', (forecast) => (
  <>
    <ForecastFigures {...forecast} />
    <Chart spec={fanChart(forecast)} size="tall" />
  </>
));
