// The closed form and implied volatility, for any terms.
import type { VNode } from 'preact';
import { blackScholesGreeks, impliedVolatility } from 'ulam';
import { Figures, Notice } from '../controls/card.js';
import { Setting } from '../controls/field.js';
import { Table } from '../controls/table.js';
import { percent, significant } from '../format.js';
import { Section } from '../frame/sections.js';
import { derived, read, unwrap } from '../state/settings.js';
import { OPTION_TYPES, type Terms } from '../terms.js';
import { GREEK_UNITS, describeTerms, greekRows, moneyness } from './greeks.js';
import type { View } from './view.js';

const terms = derived((): Terms => ({
  spot: read('calculatorSpot'),
  strike: read('calculatorStrike'),
  maturity: read('calculatorMaturity'),
  rate: read('calculatorRate'),
  dividendYield: read('calculatorYield'),
  volatility: read('calculatorVolatility'),
}));

const implied = derived(() => {
  const price = read('quotedPrice');
  if (price === undefined || terms.value.problem) return undefined;
  return impliedVolatility(price, { ...unwrap(terms), optionType: read('quotedType') });
});

function Settings(): VNode {
  return (
    <>
      <Section title="European option">
        <Setting name="calculatorSpot" />
        <Setting name="calculatorStrike" />
        <Setting name="calculatorMaturity" />
        <Setting name="calculatorRate" />
        <Setting name="calculatorVolatility" />
        <Setting name="calculatorYield" />
      </Section>
      <Section title="Implied volatility">
        <Setting name="quotedType" />
        <Setting name="quotedPrice" problem={implied.value.problem} />
      </Section>
    </>
  );
}

function Content(): VNode {
  const { value: given, problem } = terms.value;
  if (!given) return <Notice isProblem>{problem}</Notice>;
  const [call, put] = OPTION_TYPES.map((optionType) => blackScholesGreeks({ ...given, optionType }));
  const volatility = implied.value.value;
  return (
    <>
      <Figures
        items={[
          { label: 'Call', value: significant(call.price), detail: moneyness(given, 'call') },
          { label: 'Put', value: significant(put.price), detail: moneyness(given, 'put') },
          {
            label: 'Implied volatility',
            value: percent(volatility, 2),
            detail: volatility === undefined ? 'Enter a market price' : `of the ${read('quotedType')}`,
          },
        ]}
      />
      <Table
        title="Black-Scholes closed form"
        note={`${describeTerms(given)}. ${GREEK_UNITS}`}
        columns={['Quantity', 'Call', 'Put']}
        rows={greekRows(call, put)}
      />
    </>
  );
}

export const calculator: View = { name: 'calculator', title: 'Calculator', Settings, Content };
