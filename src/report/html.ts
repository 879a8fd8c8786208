// The parts of a page. As in the charts, a plain string is always text.
import { type Figure, drawImage } from '../charts/figure.js';
import { type Markup, escape } from '../charts/markup.js';
import { type Panel, drawPanel } from '../charts/panel.js';
import { tickLabel } from './numbers.js';

/** `false` and `undefined` stand for a part that is left out. */
export type Content = Markup | string | false | undefined | readonly Content[];

const CHART_WIDTH = 440;
const CHART_HEIGHT = 290;

function write(content: Content): string {
  if (!content) return '';
  if (typeof content === 'string') return escape(content);
  return 'xml' in content ? content.xml : content.map(write).join('');
}

/** `opening` is the element's name and attributes. It is never a user's text. */
export function tag(opening: string, ...contents: Content[]): Markup {
  return { xml: `<${opening}>${write(contents)}</${opening.split(' ')[0]}>` };
}

export function section(heading: string, ...contents: Content[]): Content {
  return write(contents) !== '' && tag('section', tag('h2', heading), contents);
}

export const remark = (text: Content): Markup => tag('p class="remark"', text);

export function warningList(warnings: readonly string[]): Content {
  return warnings.map((warning) => tag('p class="warning"', tag('strong', 'Warning: '), warning));
}

/** Side by side where there is room. */
export const grid = (...contents: Content[]): Content =>
  write(contents) !== '' && tag('div class="grid"', contents);

/** One above the other, in one cell of a grid. */
export const stack = (...contents: Content[]): Content =>
  write(contents) !== '' && tag('div class="stack"', contents);

export type Fact = readonly [name: string, value: string];

export function factList(
  facts: readonly (Fact | false | undefined)[],
  kind: 'facts' | 'figures' = 'facts',
): Content {
  const items = facts.map((fact) => fact && tag('div', tag('dt', fact[0]), tag('dd', fact[1])));
  return items.some(Boolean) && tag(`dl class="${kind}"`, items);
}

/** A table that is too wide for the screen scrolls by itself, by keyboard too. */
const scroller = (...contents: Content[]): Markup => tag('div class="scroller" tabindex="0"', contents);

/** The first cell of a row names it. A column that is empty throughout is left out. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): Content {
  if (rows.length === 0) return false;
  const shown = [...header.keys()].filter((i) => rows.some((row) => row[i]));
  const cells = (row: readonly string[]): Markup[] =>
    shown.map((i) => tag(i === 0 ? 'th scope="row"' : 'td', row[i]));
  const head = shown.map((i) => tag('th scope="col"', header[i]));
  return scroller(
    tag(
      'table',
      tag('thead', tag('tr', head)),
      tag(
        'tbody',
        rows.map((row) => tag('tr', cells(row))),
      ),
    ),
  );
}

function panelImage(panel: Panel, size: { width: number; height: number }): Markup {
  return drawImage(panel.title, size, drawPanel(panel, { left: 0, top: 0, ...size }));
}

export function chart(panel: Panel, caption?: string, height = CHART_HEIGHT): Markup {
  const labelled = { ...panel, x: { write: tickLabel, ...panel.x }, y: { write: tickLabel, ...panel.y } };
  const image = panelImage(labelled, { width: CHART_WIDTH, height });
  return tag('figure', image, caption && tag('figcaption', caption));
}

/** Each panel is an image of its own, so that they can wrap. */
export function plot({ notes, panels, panelWidth: width, panelHeight: height }: Figure): Content {
  return [
    tag(
      'div class="panels"',
      panels.map((panel) => tag('figure', panelImage(panel, { width, height }))),
    ),
    notes.map(remark),
  ];
}
