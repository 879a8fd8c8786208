import { SaxesParser } from 'saxes';

/** Throws unless it is well-formed. A node's text includes its descendants'. */
export function parseXml(xml) {
  const open = [{ children: [], text: '' }];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const node = { ...attributes, tag: name, text: '', children: [] };
    open.at(-1).children.push(node);
    open.push(node);
  });
  parser.on('text', (text) => open.forEach((node) => (node.text += text)));
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return open[0];
}

/** The body of a report as a tree. */
export const parse = (html) => parseXml(/<body>.*<\/body>/s.exec(html)[0]);

const nodesOf = (node) => [node, ...node.children.flatMap(nodesOf)];
export const all = (node, kind) => nodesOf(node).filter((each) => each.class === kind || each.tag === kind);
export const texts = (node, kind) => all(node, kind).map(({ text }) => text);
export const numberOf = (text) => Number(text.replace('−', '-').replace(/[,%]/g, ''));

/** The value beside a name in a list. */
export const fact = (page, name) => texts(page, 'dd')[texts(page, 'dt').indexOf(name)];

/** The other cells of the first table row with that name. */
export const row = (page, name) =>
  texts(
    all(page, 'tr').find(({ children }) => children[0].text === name),
    'td',
  );

export const chartNamed = (page, title) =>
  all(page, 'svg').find(({ children }) => children[0].text === title);

/** The corners of a path, read off the chart's axes by their labels. */
export function cornersOf(chart, { d }) {
  const [readX, readY] = ['x', 'y'].map((axis) => {
    const ticks = all(all(chart, `${axis}-axis`)[0], 'text');
    const [[p, a], [q, b]] = [ticks[0], ticks.at(-1)].map((tick) => [+tick[axis], numberOf(tick.text)]);
    return (pixel) => a + ((b - a) * (pixel - p)) / (q - p);
  });
  return [...d.matchAll(/[ML]([\d.]+) ([\d.]+)/g)].map(([, x, y]) => [readX(x), readY(y)]);
}
