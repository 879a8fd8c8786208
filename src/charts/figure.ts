// A titled grid of panels, as one SVG document. It has no ids or style sheet, so a page can hold many.
import { type Markup, element } from './markup.js';
import { type Box, FONT_SIZE, type Panel, drawPanel } from './panel.js';
import { NEUTRALS } from './series.js';
import { shorten } from './text.js';

export interface Figure {
  title: string;
  /** Lines under the title. */
  notes: readonly string[];
  panels: readonly Panel[];
  columns: number;
  panelWidth: number;
  panelHeight: number;
}

const PADDING = 16;
const TITLE_SIZE = 17;
const NOTE_SIZE = 13;
const LINE_HEIGHT = 19;

export function drawImage(
  title: string,
  { width, height }: Pick<Box, 'width' | 'height'>,
  ...contents: Markup[]
): Markup {
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    fill: NEUTRALS.text,
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': FONT_SIZE,
  };
  return element('svg', root, element('title', {}, title), ...contents);
}

export function drawFigure({ title, notes, panels, columns, panelWidth, panelHeight }: Figure): string {
  const room = columns * panelWidth;
  const baseline = (line: number): number => PADDING + TITLE_SIZE + LINE_HEIGHT * line + (line > 0 ? 3 : 0);
  const top = baseline(notes.length) + PADDING;
  const [width, height] = [room + 2 * PADDING, top + Math.ceil(panels.length / columns) * panelHeight];
  const heading = { x: PADDING, y: baseline(0), 'font-size': TITLE_SIZE, 'font-weight': 'bold' };
  return drawImage(
    title,
    { width, height },
    element('desc', {}, [...notes, `Panels: ${panels.map((panel) => panel.title).join('; ')}.`].join(' ')),
    element('rect', { width, height, fill: NEUTRALS.paper }),
    element('text', heading, shorten(title, TITLE_SIZE, room)),
    ...notes.map((note, i) =>
      element(
        'text',
        { class: 'note', x: PADDING, y: baseline(i + 1), 'font-size': NOTE_SIZE },
        shorten(note, NOTE_SIZE, room),
      ),
    ),
    ...panels.map((panel, i) =>
      drawPanel(panel, {
        left: PADDING + (i % columns) * panelWidth,
        top: top + Math.floor(i / columns) * panelHeight,
        width: panelWidth,
        height: panelHeight,
      }),
    ),
  ).xml;
}
