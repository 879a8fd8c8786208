// What a forecast takes for granted, in words for the page and the report.
import type { ForecastRequest } from '../engine/forecast.js';
import { money, percent, years } from '../format.js';

export function describeForecast({
  spot,
  horizon,
  drift,
  volatility,
  estimatedDrift,
}: ForecastRequest): string {
  return [
    `From ${money(spot)} over ${years(horizon)},`,
    `with drift ${percent(drift, 2)} and volatility ${percent(volatility, 2)}.`,
    estimatedDrift &&
      `That drift has a standard error of ${percent(estimatedDrift.stdError)}, which the results leave out.`,
    estimatedDrift?.isAdjusted && 'It is of adjusted closes, so it counts dividends as growth.',
  ]
    .filter(Boolean)
    .join(' ');
}
