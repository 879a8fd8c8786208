// Sliders that move the market under a fixed contract.
import type { VNode } from 'preact';
import { blackScholesGreeks, blackScholesPrice } from 'ulam';
import { Card, type Figure, Figures, Notice } from '../controls/card.js';
import { Setting, Slider } from '../controls/field.js';
import { Table } from '../controls/table.js';
import { useTask } from '../controls/use-task.js';
import {
  MISSING,
  capitalised,
  fixed,
  money,
  percent,
  signedPercent,
  significant,
  withError,
} from '../format.js';
import { PricesSection, Section, TermsSection } from '../frame/sections.js';
import { Chart } from '../plots/chart.js';
import type { ChartSpec, Series } from '../plots/spec.js';
import { optionsJob } from '../state/jobs.js';
import { derived, read, resetFields, unwrap } from '../state/settings.js';
import { dataset, terms } from '../state/stock.js';
import { OPTION_TYPES, type OptionType, type Terms } from '../terms.js';
import { GREEK_UNITS, describeTerms, greekRows, moneyness } from './greeks.js';
import type { View } from './view.js';

interface Scenario {
  today: Terms;
  moved: Terms;
  seed: number;
}

const POINTS = 81;

const scenario = derived((): Scenario => {
  const today = unwrap(terms);
  const moved = {
    ...today,
    spot: today.spot * (1 + read('spotShift')),
    volatility: today.volatility * read('volatilityFactor'),
    maturity: today.maturity * (1 - read('timePassed')),
  };
  return { today, moved, seed: read('seed') };
});

function valueChart({ today, moved }: Scenario): ChartSpec {
  const spots = Array.from({ length: POINTS }, (_, i) => today.spot * (0.5 + i / (POINTS - 1)));
  const curves = (optionType: OptionType): Series[] => {
    const label = capitalised(optionType);
    const tone = optionType === 'call' ? 'primary' : 'secondary';
    const prices = (given: Terms): number[] =>
      spots.map((spot) => blackScholesPrice({ ...given, optionType, spot }));
    return [
      { label, tone, values: prices(moved) },
      { label: `${label} at expiry`, tone, style: 'dashed', values: prices({ ...moved, maturity: 0 }) },
    ];
  };
  return {
    title: `${dataset.value.label}: option value in this scenario`,
    x: { label: 'Stock price', format: money, values: spots },
    y: { label: 'Option value', format: money, fromZero: true },
    series: OPTION_TYPES.flatMap(curves),
    marks: [{ label: 'Scenario', x: moved.spot, tone: 'ink' }],
  };
}

function Prices({ today, moved, seed }: Scenario): VNode {
  const { result, problem, isCurrent } = useTask('quote', { terms: moved, seed });
  const figures = OPTION_TYPES.flatMap((optionType): Figure[] => {
    const [before, after] = [today, moved].map((given) => blackScholesPrice({ ...given, optionType }));
    const change = before > 0 && after !== before ? `${signedPercent(after / before - 1)} · ` : '';
    return [
      {
        label: capitalised(optionType),
        value: significant(after),
        detail: change + moneyness(moved, optionType),
        tone: after === before ? undefined : after > before ? 'up' : 'down',
      },
      {
        label: `Simulated ${optionType}`,
        value: result ? withError(result[optionType]) : MISSING,
        detail: problem ?? (isCurrent ? '± one standard error' : 'Updating…'),
      },
    ];
  });
  return <Figures items={figures} />;
}

function Sliders({ today, moved }: Partial<Scenario>): VNode {
  const reading = (describe: (to: Terms) => string): string => (moved ? describe(moved) : MISSING);
  const reset = (
    <button class="quiet small" onClick={() => resetFields(['spotShift', 'volatilityFactor', 'timePassed'])}>
      Back to today
    </button>
  );
  return (
    <Card title="Scenario" note={today && `Today: ${describeTerms(today)}`} actions={reset}>
      <div class="sliders">
        <Slider
          name="spotShift"
          reading={reading(({ spot }) => `${money(spot)} (${signedPercent(read('spotShift'))})`)}
        />
        <Slider
          name="volatilityFactor"
          reading={reading(
            ({ volatility }) => `${percent(volatility)} (× ${fixed(read('volatilityFactor'), 2)})`,
          )}
        />
        <Slider
          name="timePassed"
          reading={reading(({ maturity }) => `${fixed(365 * maturity, 1)} days left`)}
        />
      </div>
    </Card>
  );
}

function Content(): VNode {
  const { value, problem } = scenario.value;
  return (
    <>
      <Sliders {...value} />
      {value ? (
        <>
          <Prices key={dataset.value} {...value} />
          <div class="columns wide-first">
            <Chart spec={valueChart(value)} />
            <Table
              title="Closed form in this scenario"
              note={GREEK_UNITS}
              columns={['Quantity', 'Call', 'Put']}
              rows={greekRows(
                ...OPTION_TYPES.map((optionType) => blackScholesGreeks({ ...value.moved, optionType })),
              )}
            />
          </div>
        </>
      ) : (
        <Notice isProblem>{problem}</Notice>
      )}
    </>
  );
}

export const whatIf: View = {
  name: 'what-if',
  title: 'What if',
  reportOf: optionsJob,
  usesPrices: true,
  Settings: () => (
    <>
      <PricesSection />
      <TermsSection />
      <Section title="Simulation">
        <Setting name="seed" />
      </Section>
    </>
  ),
  Content,
};
