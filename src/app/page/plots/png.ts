import { download } from '../download.js';
import { FONT_FAMILY, colour } from './palette.js';
import type { LegendEntry } from './spec.js';

const MARGIN = 16;
const LINE = 20;
const SWATCH = 14;

/** Saves a canvas with its title and legend, which on the page are outside it. */
export function downloadPng(title: string, source: HTMLCanvasElement, legend: LegendEntry[] = []): void {
  const { clientWidth: width, clientHeight: height } = source;
  const canvas = document.createElement('canvas');
  const context = canvas.getContext('2d')!;
  const font = `12px ${FONT_FAMILY}`;
  context.font = font;
  let [left, row] = [0, 0];
  const placed = legend.map((entry) => {
    const needed = SWATCH + 20 + context.measureText(entry.label).width;
    if (left > 0 && left + needed > width) [left, row] = [0, row + 1];
    left += needed;
    return { ...entry, x: left - needed, y: LINE * (row + 1.5) };
  });
  const top = LINE * (legend.length > 0 ? row + 2 : 1);
  const scale = source.width / width;
  canvas.width = scale * (width + 2 * MARGIN);
  canvas.height = scale * (height + top + 2 * MARGIN);
  context.fillStyle = colour('panel');
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(scale, 0, 0, scale, scale * MARGIN, scale * MARGIN);
  context.drawImage(source, 0, top, width, height);
  context.textBaseline = 'middle';
  context.font = `600 14px ${FONT_FAMILY}`;
  context.fillStyle = colour('ink');
  context.fillText(title, 0, LINE / 2, width);
  context.font = font;
  for (const { label, tone, style, opacity, x, y } of placed) {
    const thickness = style === 'area' ? 10 : 2;
    context.fillStyle = colour(tone, opacity);
    for (const start of style === 'dashed' ? [0, 9] : [0])
      context.fillRect(x + start, y - thickness / 2, style === 'dashed' ? 5 : SWATCH, thickness);
    context.fillStyle = colour('muted');
    context.fillText(label, x + SWATCH + 6, y);
  }
  canvas.toBlob((blob) => blob && download(title, 'png', blob));
}
