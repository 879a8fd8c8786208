// The groups of settings. Each view shows those that it depends on.
import type { ComponentChildren, VNode } from 'preact';
import { Setting } from '../controls/field.js';
import { fixed } from '../format.js';
import { texts } from '../state/settings.js';
import { dataset, estimate } from '../state/stock.js';
import { SourcePicker } from './source-picker.js';

export function Section({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <fieldset>
      <legend>{title}</legend>
      {children}
    </fieldset>
  );
}

/** What an empty field stands for. */
const inPercent = (share: number | undefined): string => (share === undefined ? '' : fixed(100 * share, 2));

export function PricesSection(): VNode {
  return (
    <Section title="Prices">
      <SourcePicker />
      <Setting name="history" />
      <Setting name="periodsPerYear" placeholder={estimate.value.value?.periodsPerYear.toString()} />
    </Section>
  );
}

function ForecastSection(): VNode {
  const { drift, volatility } = estimate.value.value ?? {};
  return (
    <Section title="Forecast">
      <Setting name="drift" placeholder={inPercent(drift)} />
      <Setting name="volatility" placeholder={inPercent(volatility)} />
      <Setting name="horizon" />
      <Setting name="stepsPerYear" />
      <Setting name="paths" />
    </Section>
  );
}

export function TermsSection(): VNode {
  return (
    <Section title="Option terms">
      <Setting name="strikeBasis" />
      <Setting name={texts.strikeBasis.value === 'amount' ? 'strike' : 'strikePercent'} />
      <Setting name="maturity" />
      <Setting name="rate" />
      <Setting name="volatility" placeholder={inPercent(estimate.value.value?.volatility)} />
      <Setting name="dividendYield" placeholder={inPercent(dataset.value.dividendYield ?? 0)} />
    </Section>
  );
}

export function ExtrasSection(): VNode {
  return (
    <>
      <Section title="Include">
        <Setting name="greeks" />
        <Setting name="american" />
        {texts.american.value === 'on' && <Setting name="exerciseDates" />}
      </Section>
      <Section title="In reports">
        {texts.greeks.value === 'on' && <Setting name="reportGreeks" />}
        <Setting name="surfaces" />
      </Section>
    </>
  );
}

export function SimulationSection(): VNode {
  return (
    <Section title="Simulation">
      <Setting name="simulations" />
      <Setting name="seed" />
      <Setting name="sampling" />
      <Setting name="backend" />
    </Section>
  );
}

export function StatisticsSection({ hasBootstrap }: { hasBootstrap?: boolean }): VNode {
  return (
    <Section title="Statistics">
      <Setting name="confidence" />
      <Setting name="ciMethod" />
      {hasBootstrap && <Setting name="bootstrap" />}
      {hasBootstrap && texts.bootstrap.value !== 'off' && <Setting name="resamples" />}
      {texts.sampling.value === 'random' && <Setting name="nanPolicy" />}
    </Section>
  );
}

export function ForecastSettings(): VNode {
  return (
    <>
      <PricesSection />
      <ForecastSection />
      <SimulationSection />
      <StatisticsSection hasBootstrap />
    </>
  );
}
