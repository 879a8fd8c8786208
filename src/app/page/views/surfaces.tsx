// The closed form over price and time.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Notice } from '../controls/card.js';
import { Setting } from '../controls/field.js';
import { useTask } from '../controls/use-task.js';
import type { Surface } from '../engine/surfaces.js';
import { significant } from '../format.js';
import { PricesSection, Section, TermsSection } from '../frame/sections.js';
import { Chart } from '../plots/chart.js';
import { type ChartSpec, withGaps } from '../plots/spec.js';
import { SurfacePlot } from '../plots/surface-plot.js';
import { optionsJob } from '../state/jobs.js';
import { derived, read, unwrap } from '../state/settings.js';
import { dataset, terms } from '../state/stock.js';
import { describeTerms } from './greeks.js';
import type { View } from './view.js';

/** For the call and the put, so that each slope faces the viewer. */
const TURNS = [-0.65, 0.65];

const request = derived(() => ({ terms: unwrap(terms), quantity: read('surface') }));

function sliceChart(title: string, { x, y, z }: Surface): ChartSpec {
  const rows = [y.values.length - 1, y.values.length >> 1, 0];
  const series = (['primary', 'secondary', 'muted'] as const).map((tone, i) => ({
    label: `${significant(y.values[rows[i]], 2)} years`,
    values: withGaps(z.values[rows[i]]),
    tone,
  }));
  return { title, x, y: { label: z.label }, series };
}

function Surfaces({ label }: { label: string }): VNode {
  // Null if the file did not load.
  const [graphics, setGraphics] = useState<typeof import('../plots/scene.js') | null | undefined>(undefined);
  useEffect(() => void import('../plots/scene.js').then(setGraphics, () => setGraphics(null)), []);
  const { value: wanted, problem: refusal } = request.value;
  const { result, problem: failure } = useTask('surfaces', wanted);
  if (!wanted || failure) return <Notice isProblem>{refusal ?? failure}</Notice>;
  if (!result || graphics === undefined) return <p class="empty">Drawing…</p>;
  const Scene = graphics?.hasWebGl() ? graphics.SurfaceScene : undefined;
  const obstacle = graphics ? 'This browser has no WebGL' : 'The file that draws in 3D did not load';
  return (
    <>
      {!Scene && <Notice>{obstacle}, so each surface is shown as three slices.</Notice>}
      <div class="columns roomy">
        {result.map((surface, i) => {
          const title = `${label}: ${surface.title}`;
          return Scene ? (
            <SurfacePlot title={title} surface={surface} Scene={Scene} turn={TURNS[i]} />
          ) : (
            <Chart spec={sliceChart(title, surface)} />
          );
        })}
      </div>
      <p class="note">Black-Scholes closed form. {describeTerms(wanted.terms)}</p>
    </>
  );
}

export const surfaces: View = {
  name: 'surfaces',
  title: 'Surfaces',
  reportOf: optionsJob,
  usesPrices: true,
  Settings: () => (
    <>
      <PricesSection />
      <TermsSection />
      <Section title="Surface">
        <Setting name="surface" />
      </Section>
    </>
  ),
  // The key discards one stock's surfaces as soon as another is loaded.
  Content: () => <Surfaces key={dataset.value} label={dataset.value.label} />,
};
