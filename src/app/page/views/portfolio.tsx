// A savings or retirement plan, and its chance of ruin.
import type { VNode } from 'preact';
import { type Figure, Figures } from '../controls/card.js';
import { Setting } from '../controls/field.js';
import { Outcome } from '../controls/outcome.js';
import { level, percent, whole } from '../format.js';
import { Section, SimulationSection, StatisticsSection } from '../frame/sections.js';
import { Chart } from '../plots/chart.js';
import { fan, histogramChart } from '../plots/shapes.js';
import type { Finished } from '../state/job.js';
import { portfolioJob } from '../state/jobs.js';
import type { View } from './view.js';

function ruinFigure({ request, result: { ruined, facts } }: Finished<'portfolio'>): Figure {
  const { low, high } = ruined.stats.ciMean;
  // A plan without withdrawals cannot be ruined, and then the interval has no width.
  const detail =
    low < high
      ? `${percent(low, 2)} to ${percent(high, 2)}, at ${level(request.confidence)}`
      : `${ruined.mean > 0 ? 'all' : 'none'} of ${whole(facts.samples)} paths`;
  return { label: 'Chance of ruin', value: percent(ruined.mean, 2), detail };
}

function Result(finished: Finished<'portfolio'>): VNode {
  const { wealth, maxDrawdown, bands, bandSamples } = finished.result;
  const drawdownAxis = { label: 'Greatest fall from a peak', tick: level, format: percent };
  return (
    <>
      <Figures
        items={[
          ruinFigure(finished),
          {
            label: 'Median final wealth',
            value: whole(wealth.percentiles[50]),
            detail: `5–95%: ${whole(wealth.percentiles[5])} to ${whole(wealth.percentiles[95])}`,
          },
          { label: 'Mean final wealth', value: whole(wealth.mean), detail: `± ${whole(wealth.stdError)}` },
          {
            label: 'Median drawdown',
            value: percent(maxDrawdown.percentiles[50]),
            detail: 'withdrawals count as falls',
          },
        ]}
      />
      <Chart
        spec={{
          title: 'Wealth over time',
          note: `${whole(bandSamples)} paths, with monthly cash flows and yearly rebalancing. Ruin is final. For today's money, enter returns after inflation.`,
          x: { label: 'Years from now', values: bands.times },
          y: { label: 'Wealth', fromZero: true, format: whole },
          ...fan(bands),
        }}
      />
      <div class="columns">
        <Chart
          size="short"
          spec={histogramChart('Final wealth', wealth.histogram, { label: 'Wealth', format: whole })}
        />
        <Chart size="short" spec={histogramChart('Drawdown', maxDrawdown.histogram, drawdownAxis)} />
      </div>
    </>
  );
}

export const portfolio: View = {
  name: 'portfolio',
  title: 'Portfolio',
  job: portfolioJob,
  Settings: () => (
    <>
      <Section title="Plan">
        <Setting name="initialValue" />
        <Setting name="cashFlow" />
        <p class="note">Positive to save, negative to withdraw.</p>
        <Setting name="years" />
      </Section>
      <Section title="Investments">
        <Setting name="stockShare" />
        <Setting name="stockReturn" />
        <Setting name="stockVolatility" />
        <Setting name="bondReturn" />
        <Setting name="bondVolatility" />
        <Setting name="correlation" />
      </Section>
      <SimulationSection />
      <StatisticsSection />
    </>
  ),
  Content: () => <Outcome job={portfolioJob} Result={Result} />,
};
