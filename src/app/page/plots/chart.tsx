import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Card, SaveButton } from '../controls/card.js';
import { downloadCsv } from '../download.js';
import { theme } from '../state/theme.js';
import { drawChart } from './draw-chart.js';
import { downloadPng } from './png.js';
import { rescaled } from './rescale.js';
import { type ChartSpec, type LegendEntry, legendOf, rowsOf } from './spec.js';

export function Legend({ entries }: { entries: LegendEntry[] }): VNode {
  return (
    <ul class="legend">
      {entries.map(({ label, tone, style, opacity }) => (
        <li>
          <span class={`swatch ${style}`} style={{ color: `var(--${tone})`, opacity }} />
          {label}
        </li>
      ))}
    </ul>
  );
}

export function Chart({ spec, size }: { spec: ChartSpec; size?: 'short' | 'tall' }): VNode {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = host.current!;
    const plot = drawChart(rescaled(spec), element);
    const observer = new ResizeObserver(() => {
      const { clientWidth: width, clientHeight: height } = element;
      if (width > 0 && (width !== plot.width || height !== plot.height)) plot.setSize({ width, height });
    });
    observer.observe(element);
    return () => {
      observer.disconnect();
      plot.destroy();
    };
  }, [spec, theme.value]);

  const { title, note } = spec;
  const legend = legendOf(spec);
  const savePng = (): void => downloadPng(title, host.current!.querySelector('canvas')!, legend);
  const actions = (
    <>
      <SaveButton format="PNG" what={title} save={savePng} />
      <SaveButton format="CSV" what={title} save={() => downloadCsv(title, rowsOf(spec))} />
    </>
  );
  return (
    <Card title={title} note={note} actions={actions}>
      {legend.length > 0 && <Legend entries={legend} />}
      <div ref={host} class={`plot ${size ?? ''}`} role="img" aria-label={title} />
    </Card>
  );
}
