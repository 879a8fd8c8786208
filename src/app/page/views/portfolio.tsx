// A savings or retirement plan, and its chance of ruin.
import type { VNode } from 'preact';
import { type Figure, Figures } from '../controls/card.js';
import { Setting } from '../controls/field.js';
import { Outcome } from '../controls/outcome.js';
import { fixed, level, percent, whole } from '../format.js';
import { PhaseEditor } from '../frame/phase-editor.js';
import { Section, SimulationSection, StatisticsSection } from '../frame/sections.js';
import { SourcePicker } from '../frame/source-picker.js';
import { Chart } from '../plots/chart.js';
import { fan, histogramChart } from '../plots/shapes.js';
import type { Finished } from '../state/job.js';
import { portfolioJob } from '../state/jobs.js';
import { monthlyReturns } from '../state/plan.js';
import { texts } from '../state/settings.js';
import { parseNumber } from '../state/fields.js';
import { dataset } from '../state/stock.js';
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

function lastingFigures({ result: { yearsLasted } }: Finished<'portfolio'>): Figure[] {
  if (!yearsLasted) return [];
  const value = `${fixed(yearsLasted.percentiles[5], 1)} years`;
  return [{ label: 'The money lasts', value, detail: 'or more, on 95% of paths' }];
}

function Result(finished: Finished<'portfolio'>): VNode {
  const { wealth, maxDrawdown, bands, bandSamples } = finished.result;
  const { annualInflation, inTodaysMoney, returnHistory } = finished.request.plan;
  const label = !annualInflation ? 'Wealth' : `Wealth in ${inTodaysMoney ? "today's" : 'future'} money`;
  const source = returnHistory ? 'resampled from the history' : 'of lognormal returns';
  const drawdownAxis = { label: 'Greatest fall from a peak', tick: level, format: percent };
  return (
    <>
      <Figures
        items={[
          ruinFigure(finished),
          ...lastingFigures(finished),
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
          note: `${whole(bandSamples)} paths ${source}, rebalanced yearly. Ruin is final: later income does not undo it.`,
          x: { label: 'Years from now', values: bands.times },
          y: { label, fromZero: true, format: whole },
          ...fan(bands),
        }}
      />
      <div class="columns">
        <Chart
          size="short"
          spec={histogramChart('Final wealth', wealth.histogram, { label, format: whole })}
        />
        <Chart size="short" spec={histogramChart('Drawdown', maxDrawdown.histogram, drawdownAxis)} />
      </div>
    </>
  );
}

function HistorySettings(): VNode {
  const { value: history } = monthlyReturns.value;
  const extent = history && `${fixed(history.returns.length / history.perYear, 1)} years`;
  return (
    <>
      <SourcePicker />
      {extent && (
        <p class="note">
          Stocks draw blocks from {extent} of returns: {dataset.value.label}. Bonds earn their return
          steadily.
        </p>
      )}
      <Setting name="periodsPerYear" placeholder="As dated" />
      <Setting name="blockMonths" placeholder="Up to 12" />
      <Setting name="bondReturn" />
    </>
  );
}

function LognormalSettings(): VNode {
  return (
    <>
      <Setting name="stockReturn" />
      <Setting name="stockVolatility" />
      <Setting name="bondReturn" />
      <Setting name="bondVolatility" />
      <Setting name="correlation" />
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
        <p class="note">Spread over every month: positive to save, negative to withdraw. Phases add to it.</p>
        <Setting name="years" />
        <Setting name="inflation" />
        {parseNumber(texts.inflation.value) !== 0 && <Setting name="money" />}
        <Setting name="fee" />
      </Section>
      <Section title="Phases">
        <PhaseEditor />
        <p class="note">Amounts are in today's money, and are paid at the start of each month or year.</p>
      </Section>
      <Section title="Investments">
        <Setting name="stockShare" />
        <Setting name="returnsFrom" />
        {texts.returnsFrom.value === 'history' ? <HistorySettings /> : <LognormalSettings />}
      </Section>
      <SimulationSection />
      <StatisticsSection />
    </>
  ),
  Content: () => <Outcome job={portfolioJob} Result={Result} />,
};
