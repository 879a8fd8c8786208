// The scales, walls and labels around a surface.
import { type Camera, Vector3 } from 'three';
import { compact } from '../format.js';
import { FONT_FAMILY, colour } from './palette.js';
import type { Scale } from './scale.js';

type Point = [left: number, top: number];

/** The box is 2 wide and deep, and twice this high. */
const HALF_HEIGHT = 0.62;

/** From the surface's axes, each from -1 to 1, to the scene's, in which y is up. */
export const at = (x: number, y: number, z: number): Vector3 => new Vector3(x, HALF_HEIGHT * z, -y);

/** Draws the floor, the two far walls and the labels, which all lie behind or beside the surface. */
export function paintAxes(
  context: CanvasRenderingContext2D,
  camera: Camera,
  [across, along, up]: Scale[],
): void {
  const { clientWidth: width, clientHeight: height } = context.canvas;
  const project = (x: number, y: number, z: number): Point => {
    const point = at(x, y, z).project(camera);
    return [(width * (1 + point.x)) / 2, (height * (1 - point.y)) / 2];
  };
  const line = (...points: Point[]): void => {
    context.beginPath();
    for (const point of points) context.lineTo(...point);
    context.stroke();
  };
  const write = (text: string, [left, top]: Point, isTitle = false): void => {
    const reach = context.measureText(text).width / 2 + 4;
    context.fillStyle = colour(isTitle ? 'ink' : 'muted');
    context.fillText(
      text,
      Math.min(width - reach, Math.max(reach, left)),
      Math.min(height - 8, Math.max(8, top)),
    );
  };
  const [nearX, nearY] = [camera.position.x < 0 ? -1 : 1, camera.position.z > 0 ? -1 : 1];
  const besideLeftEdge = (z: number): Point => {
    const [[left, top]] = [project(-nearX, nearY, z), project(nearX, -nearY, z)].sort(([a], [b]) => a - b);
    return [left - 20, top];
  };
  Object.assign(context, { font: `11px ${FONT_FAMILY}`, textAlign: 'center', textBaseline: 'middle' });
  context.strokeStyle = colour('border');
  for (const tick of across.ticks) {
    const x = across.place(tick);
    line(project(x, nearY, -1), project(x, -nearY, -1), project(x, -nearY, 1));
    write(compact(tick), project(x, 1.14 * nearY, -1.06));
  }
  for (const tick of along.ticks) {
    const y = along.place(tick);
    line(project(nearX, y, -1), project(-nearX, y, -1), project(-nearX, y, 1));
    write(compact(tick), project(1.16 * nearX, y, -1.06));
  }
  for (const tick of up.ticks) {
    const z = up.place(tick);
    line(project(-nearX, nearY, z), project(-nearX, -nearY, z), project(nearX, -nearY, z));
    // The lowest would collide with the floor's labels.
    if (z > -0.9) write(compact(tick), besideLeftEdge(z));
  }
  line(project(-1, -1, -1), project(1, -1, -1), project(1, 1, -1), project(-1, 1, -1), project(-1, -1, -1));
  write(across.label, project(0, 1.5 * nearY, -1.3), true);
  write(along.label, project(1.6 * nearX, 0, -1.35), true);
  write(up.label, besideLeftEdge(1.4), true);
}
