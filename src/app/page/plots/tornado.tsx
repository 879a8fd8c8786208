// How far each input moves a mean, as bars from a common line.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Card, SaveButton } from '../controls/card.js';
import { theme } from '../state/theme.js';
import { Legend } from './chart.js';
import { type TornadoSpec, paintTornado, tornadoHeight } from './paint-tornado.js';
import { downloadPng } from './png.js';
import type { LegendEntry } from './spec.js';

const LEGEND: LegendEntry[] = [
  { label: 'Input at its 10th percentile', tone: 'primary', style: 'area' },
  { label: 'At its 90th', tone: 'secondary', style: 'area' },
];

export function Tornado({ spec }: { spec: TornadoSpec }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const element = canvas.current!;
    // It is called once at the start, too.
    const observer = new ResizeObserver(() => paintTornado(spec, element));
    observer.observe(element);
    return () => observer.disconnect();
  }, [spec, theme.value]);
  const { title, note } = spec;
  const save = (
    <SaveButton format="PNG" what={title} save={() => downloadPng(title, canvas.current!, LEGEND)} />
  );
  return (
    <Card title={title} note={note} actions={save}>
      <Legend entries={LEGEND} />
      <canvas
        ref={canvas}
        class="tornado"
        style={{ height: `${tornadoHeight(spec)}px` }}
        role="img"
        aria-label={title}
      />
    </Card>
  );
}
