// A surface in three dimensions. The page loads this file, and three.js, only when one is shown.
import {
  AmbientLight,
  BufferGeometry,
  Color,
  DirectionalLight,
  DoubleSide,
  Float32BufferAttribute,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  PerspectiveCamera,
  PlaneGeometry,
  Scene,
  WebGLRenderer,
} from 'three';
import type { Surface } from '../engine/surfaces.js';
import { type Scale, scaleOf } from './scale.js';
import { at, paintAxes } from './surface-axes.js';

/** In radians. */
export interface Viewpoint {
  turn: number;
  tilt: number;
}

const DISTANCE = 7;
const WIRE_EVERY = 8;
const RAMP = ['#2f4b9e', '#2b86c5', '#2fb5a5', '#a5d163', '#fbd84a'].map((hex) => new Color(hex));

function colourAt(height: number): Color {
  const position = Math.min(0.9999, (height + 1) / 2) * (RAMP.length - 1);
  const index = Math.floor(position);
  return RAMP[index].clone().lerp(RAMP[index + 1], position - index);
}

function sheetOf({ x, y, z }: Surface, [across, along, up]: Scale[]): [Mesh, LineSegments] {
  const heights = z.values.flat().map(up.place);
  const columns = x.values.length;
  const points = heights.map((height, i) =>
    at(across.place(x.values[i % columns]), along.place(y.values[Math.floor(i / columns)]), height),
  );
  const sheet = new PlaneGeometry(1, 1, columns - 1, y.values.length - 1).setFromPoints(points);
  const colours = heights.flatMap((height) => colourAt(height).toArray());
  sheet.setAttribute('color', new Float32BufferAttribute(colours, 3)).computeVertexNormals();
  const wires = points.flatMap((point, i) => {
    const [column, row] = [i % columns, Math.floor(i / columns)];
    return [
      ...(row % WIRE_EVERY === 0 && column > 0 ? [points[i - 1], point] : []),
      ...(column % WIRE_EVERY === 0 && row > 0 ? [points[i - columns], point] : []),
    ];
  });
  const look = { vertexColors: true, side: DoubleSide, polygonOffset: true, polygonOffsetFactor: 1 };
  const faint = new LineBasicMaterial({ color: 'white', transparent: true, opacity: 0.28 });
  return [
    new Mesh(sheet, new MeshLambertMaterial(look)),
    new LineSegments(new BufferGeometry().setFromPoints(wires), faint),
  ];
}

/** One serves every surface, since a page may have only a few WebGL contexts. Null if there is no WebGL. */
let renderer: WebGLRenderer | null | undefined;

export function hasWebGl(): boolean {
  if (renderer === undefined) {
    const canvas = document.createElement('canvas');
    const context = canvas.getContext('webgl2', { antialias: true });
    renderer = context && new WebGLRenderer({ canvas, context, alpha: true });
    renderer?.setClearAlpha(0);
  }
  return renderer !== null;
}

export class SurfaceScene {
  readonly #scales: Scale[];
  readonly #parts: [Mesh, LineSegments];
  readonly #scene = new Scene();
  readonly #light = new DirectionalLight('white', 1.3);

  constructor(surface: Surface) {
    const { x, y, z } = surface;
    this.#scales = [
      scaleOf(x.label, x.values),
      scaleOf(y.label, y.values),
      scaleOf(z.label, z.values.flat()),
    ];
    this.#parts = sheetOf(surface, this.#scales);
    this.#scene.add(...this.#parts, this.#light, new AmbientLight('white', 1.9));
  }

  paint(canvas: HTMLCanvasElement, { turn, tilt }: Viewpoint): void {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!renderer || width === 0) return;
    const camera = new PerspectiveCamera(25, width / height, 1, 2 * DISTANCE);
    camera.position.setFromSphericalCoords(DISTANCE, Math.PI / 2 - tilt, turn);
    camera.zoom = Math.min(1, camera.aspect / 1.2);
    camera.lookAt(0, -0.2, 0);
    camera.updateProjectionMatrix();
    this.#light.position.copy(camera.position).setY(DISTANCE);
    renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    renderer.render(this.#scene, camera);
    Object.assign(canvas, { width: renderer.domElement.width, height: renderer.domElement.height });
    const context = canvas.getContext('2d')!;
    context.scale(devicePixelRatio, devicePixelRatio);
    paintAxes(context, camera, this.#scales);
    context.drawImage(renderer.domElement, 0, 0, width, height);
  }

  dispose(): void {
    for (const { geometry, material } of this.#parts)
      for (const resource of [geometry, material].flat()) resource.dispose();
  }
}
