// How the estimate settles on the exact mean.
import type { VNode } from 'preact';
import { Figures } from '../controls/card.js';
import { MISSING, duration, fixed, toErrorOf, whole, withError } from '../format.js';
import { Chart } from '../plots/chart.js';
import { samplesAxis, traceChart } from '../plots/shapes.js';
import type { ChartSpec } from '../plots/spec.js';
import { dataset } from '../state/stock.js';
import { type Forecast, forecastView } from './forecast.js';

function errorChart({ trace, final }: Forecast['result']): ChartSpec {
  return {
    title: 'Standard error',
    note: 'With random sampling, halving the error takes four times the samples. Other modes can do better.',
    x: samplesAxis(trace),
    y: { label: 'Standard error', scale: 'log' },
    series: [
      {
        label: 'This run',
        values: trace.map(({ stdError }) => (stdError > 0 ? stdError : null)),
        tone: 'primary',
      },
      {
        label: 'Expected of random sampling',
        values: trace.map(({ n }) => final.std / Math.sqrt(n)),
        tone: 'secondary',
        style: 'dashed',
      },
    ],
  };
}

function Result({ request, result }: Forecast): VNode {
  const { final, trace, exactMean = NaN, facts } = result;
  const { mean, stdError } = final;
  const isRandom = final.std > 0;
  const title = `${dataset.value.label}: mean final price`;
  return (
    <>
      <Figures
        items={[
          { label: 'Estimate', value: withError({ value: mean, stdError }), detail: '± one standard error' },
          {
            label: 'Exact mean',
            value: toErrorOf(stdError)(exactMean),
            detail: 'spot × exp(drift × horizon)',
          },
          {
            label: 'Difference',
            value: isRandom ? fixed((mean - exactMean) / stdError, 2) : MISSING,
            detail: 'standard errors',
          },
          { label: 'Samples', value: whole(facts.samples), detail: `in ${duration(facts.seconds)}` },
        ]}
      />
      <Chart spec={traceChart(title, trace, request.confidence, exactMean)} />
      {isRandom && <Chart spec={errorChart(result)} size="short" />}
    </>
  );
}

export const convergence = forecastView('Convergence', Result);
