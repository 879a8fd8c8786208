// Simulated prices and Greeks, beside the closed form.
import type { VNode } from 'preact';
import { Figures, Notice } from '../controls/card.js';
import { Outcome } from '../controls/outcome.js';
import { Table, shown } from '../controls/table.js';
import type { Contract } from '../engine/options.js';
import { capitalised, level, money, significant, toErrorOf, withError } from '../format.js';
import {
  ExtrasSection,
  PricesSection,
  SimulationSection,
  StatisticsSection,
  TermsSection,
} from '../frame/sections.js';
import { Chart } from '../plots/chart.js';
import { type ChartSpec, withGaps } from '../plots/spec.js';
import type { Finished } from '../state/job.js';
import { optionsJob } from '../state/jobs.js';
import { dataset } from '../state/stock.js';
import { GREEKS, GREEK_UNITS, describeTerms, moneyness } from './greeks.js';
import type { View } from './view.js';

function boundaryChart(contracts: Contract[]): ChartSpec | undefined {
  // At expiry any option in the money is exercised, so that point alone shows nothing.
  const early = contracts.filter(({ boundary }) => boundary?.prices.slice(0, -1).some(Number.isFinite));
  if (early.length === 0) return undefined;
  return {
    title: `When to exercise the ${early.map(({ optionType }) => optionType).join(' and the ')} early`,
    note: 'Exercise a put at or below its line, and a call at or above its line. A gap is where too few paths came near.',
    x: { label: 'Years from now', values: early[0].boundary!.times },
    y: { label: 'Stock price', format: money },
    series: early.map(({ name, optionType, boundary }) => ({
      label: name,
      values: withGaps(boundary!.prices),
      tone: optionType === 'call' ? 'primary' : 'secondary',
    })),
  };
}

function GreeksTable({ title, contracts }: { title: string; contracts: Contract[] }): VNode {
  return (
    <Table
      title={title}
      note={`${GREEK_UNITS} The closed form is European.`}
      columns={['Greek', 'Closed form', ...contracts.map(({ exerciseType }) => capitalised(exerciseType))]}
      rows={GREEKS.slice(1).map((name) => [
        capitalised(name),
        shown(contracts[0].closedForm[name], (value) => significant(value, 4)),
        ...contracts.map(({ greeks }) => greeks?.[name]),
      ])}
    />
  );
}

function Result({ request, result: { contracts } }: Finished<'options'>): VNode {
  const { terms } = request;
  const confidence = level(request.confidence);
  const boundary = boundaryChart(contracts);
  const ofType = (type: string): Contract[] => contracts.filter(({ optionType }) => optionType === type);
  return (
    <>
      <Figures
        items={contracts.map(({ name, price, optionType }) => ({
          label: name,
          value: withError(price),
          detail: moneyness(terms, optionType),
        }))}
      />
      <Table
        title={`${dataset.value.label}: option prices`}
        note={`${describeTerms(terms)}. The closed form is European, so an American's difference includes the worth of early exercise. The two styles use different paths, so chance can put an American below its European.`}
        columns={[
          'Option',
          'Simulated',
          'Closed form',
          'Difference',
          `${confidence} low`,
          `${confidence} high`,
        ]}
        rows={contracts.map(({ name, price, closedForm }) => [
          name,
          price,
          ...[closedForm.price, price.value - closedForm.price, price.low, price.high].map((value) =>
            shown(value, toErrorOf(price.stdError)),
          ),
        ])}
      />
      {contracts.flatMap(({ name, greekWarnings = [] }) =>
        greekWarnings.map((warning) => <Notice>{`Greeks of the ${name}: ${warning}`}</Notice>),
      )}
      {request.greeks && (
        <div class="columns roomy">
          <GreeksTable title="Greeks of the call" contracts={ofType('call')} />
          <GreeksTable title="Greeks of the put" contracts={ofType('put')} />
        </div>
      )}
      {boundary && <Chart spec={boundary} size="short" />}
    </>
  );
}

export const options: View = {
  name: 'options',
  title: 'Options',
  job: optionsJob,
  usesPrices: true,
  Settings: () => (
    <>
      <PricesSection />
      <TermsSection />
      <ExtrasSection />
      <SimulationSection />
      <StatisticsSection />
    </>
  ),
  Content: () => <Outcome job={optionsJob} Result={Result} />,
};
