import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Card, SaveButton } from '../controls/card.js';
import { downloadCsv } from '../download.js';
import type { Surface } from '../engine/surfaces.js';
import { theme } from '../state/theme.js';
import { downloadPng } from './png.js';
import type { SurfaceScene, Viewpoint } from './scene.js';

interface Props {
  title: string;
  surface: Surface;
  /** The class, which comes from a file that is loaded late. */
  Scene: typeof SurfaceScene;
  turn: number;
}

const RADIANS_PER_PIXEL = 0.008;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-15, 0],
  ArrowRight: [15, 0],
  ArrowUp: [0, -15],
  ArrowDown: [0, 15],
};

export function SurfacePlot({ title, surface, Scene, turn }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const scene = useRef<SurfaceScene | undefined>(undefined);
  const pointer = useRef<PointerEvent | undefined>(undefined);
  const [viewpoint, setViewpoint] = useState<Viewpoint>({ turn, tilt: 0.42 });

  useEffect(() => {
    const built = (scene.current = new Scene(surface));
    return () => built.dispose();
  }, [surface]);
  useEffect(() => {
    // An observer also calls once at the start.
    const element = canvas.current!;
    const observer = new ResizeObserver(() => scene.current?.paint(element, viewpoint));
    observer.observe(element);
    return () => observer.disconnect();
  }, [surface, viewpoint, theme.value]);

  const rotate = (right: number, down: number): void =>
    setViewpoint((from) => ({
      turn: from.turn - RADIANS_PER_PIXEL * right,
      tilt: Math.min(1.3, Math.max(0.05, from.tilt + RADIANS_PER_PIXEL * down)),
    }));
  const onPointerDown = (event: PointerEvent): void => {
    canvas.current!.setPointerCapture(event.pointerId);
    pointer.current = event;
  };
  const onPointerMove = (event: PointerEvent): void => {
    if (!pointer.current || !canvas.current!.hasPointerCapture(event.pointerId)) return;
    rotate(event.clientX - pointer.current.clientX, event.clientY - pointer.current.clientY);
    pointer.current = event;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    rotate(...ARROWS[event.key]);
  };
  const saveCsv = (): void => {
    const { x, y, z } = surface;
    const rows = z.values.flatMap((row, j) => row.map((value, i) => [x.values[i], y.values[j], value]));
    downloadCsv(title, [[x.label, y.label, z.label], ...rows]);
  };
  const actions = (
    <>
      <SaveButton format="PNG" what={title} save={() => downloadPng(title, canvas.current!)} />
      <SaveButton format="CSV" what={title} save={saveCsv} />
    </>
  );
  return (
    <Card title={title} note="Drag, or use the arrow keys, to rotate." actions={actions}>
      <canvas
        ref={canvas}
        class="surface"
        tabIndex={0}
        role="application"
        aria-label={title}
        {...{ onPointerDown, onPointerMove, onKeyDown }}
      />
    </Card>
  );
}
