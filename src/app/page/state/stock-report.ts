// What a report on a stock says beside its main result.
import type { ReportOptions } from 'ulam/report';
import type { ReportRequest } from '../engine/exports.js';
import { percent, whole, withError } from '../format.js';
import { describeForecast } from './assumptions.js';
import type { Finished } from './job.js';
import { forecastJob, optionsJob } from './jobs.js';
import { read, unwrap } from './settings.js';
import { dataset, estimate, history } from './stock.js';

function forecastPart({ request, result }: Finished<'forecast'>): ReportOptions {
  return {
    notes: [
      `The statistics are of the final price. ${describeForecast(request)} The chance of a rise is ${percent(result.chanceOfRise)}.`,
      'Under Inputs, "rate" is the drift and "maturity" is the horizon. Nothing in the forecast is discounted.',
    ],
    bands: { ...result.bands, name: 'Stock price' },
  };
}

function optionsPart({
  request: { terms, simulations },
  result: { contracts },
}: Finished<'options'>): ReportOptions {
  const wanted = read('reportGreeks');
  const ofType = contracts.filter(({ optionType }) => wanted.endsWith(optionType));
  const { name, greeks, greekWarnings, closedForm, exerciseType } =
    ofType.find((contract) => wanted.startsWith(contract.exerciseType)) ?? ofType[0];
  const prices = contracts.map((contract) => `${contract.name} ${withError(contract.price)}`);
  return {
    notes: [
      `Option prices at the risk-free rate of ${percent(terms.rate, 2)}, ± one standard error: ${prices.join('; ')}.`,
      ...(greeks ? [`The Greeks are those of the ${name}.`] : []),
    ],
    inputs: {
      'Option strike': terms.strike,
      'Option maturity, in years': terms.maturity,
      'Risk-free rate': terms.rate,
      'Option dividend yield': terms.dividendYield,
      'Simulations for each option': simulations,
    },
    greeks: greeks && Object.assign({ metadata: { warnings: greekWarnings } }, greeks),
    closedForm: greeks && exerciseType === 'european' ? closedForm : undefined,
  };
}

export function stockReport(subject: 'forecast' | 'options'): Omit<ReportRequest, 'receipt'> {
  const { label, description } = dataset.value;
  const { dates, closes, adjusted } = unwrap(history);
  const { drift, volatility, warnings } = unwrap(estimate);
  const priced = optionsJob.isCurrent ? optionsJob.finished.value : undefined;
  const forecast = subject === 'forecast' ? forecastPart(forecastJob.finished.value!) : {};
  const options = priced
    ? optionsPart(priced)
    : { notes: ['To add options, run them in the Options view first.'] };
  const source = `${description}. The last ${whole(closes.length)} prices give drift ${percent(drift, 2)} and volatility ${percent(volatility, 2)}.`;
  return {
    options: {
      ...forecast,
      ...options,
      title: `${label}: ${subject}`,
      notes: [source, ...warnings, ...(forecast.notes ?? []), ...(options.notes ?? [])],
      history: { name: label, dates, closes, adjusted },
    },
    surfacesOf: read('surfaces') ? priced?.request.terms : undefined,
  };
}
