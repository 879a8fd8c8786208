// uPlot finds no ticks for very large or very small numbers, so it is given others that stand for them.
import { compact, significant } from '../format.js';
import type { Axis, ChartSpec } from './spec.js';

const [SMALLEST, LARGEST] = [1e-9, 1e15];
const MAX_DECADES = 8;

type Mapped = [axis: Axis, forth: (value: number) => number];

function mapAxis(axis: Axis, values: (number | null)[]): Mapped {
  const sizes = values.flatMap((value) => (value ? Math.abs(value) : []));
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const { tick = compact, format = significant } = axis;
  const reading = (back: (value: number) => number): Axis => ({
    label: axis.label,
    tick: (value) => tick(Number(back(value).toPrecision(14))),
    format: (value) => format(back(value)),
  });
  const isExtreme = sizes.length > 0 && (most >= LARGEST || most < SMALLEST);
  if (axis.scale === 'log' && (isExtreme || most / least > 10 ** MAX_DECADES))
    return [{ ...reading((value) => 10 ** value), isWhole: most / least > 100 }, Math.log10];
  if (axis.scale || !isExtreme) return [axis, (value) => value];
  const unit = 10 ** Math.max(-307, Math.floor(Math.log10(most)));
  return [reading((value) => value * unit), (value) => value / unit];
}

export function rescaled(spec: ChartSpec): ChartSpec {
  if (spec.paths || spec.candles) return spec;
  const [x, across] = mapAxis(spec.x, spec.x.values);
  const [y, up] = mapAxis(
    spec.y,
    spec.series.flatMap(({ values }) => values),
  );
  return {
    ...spec,
    x: { ...x, values: spec.x.values.map(across) },
    y: { ...y, fromZero: spec.y.fromZero },
    marks: spec.marks?.map((mark) => ({ ...mark, x: across(mark.x) })),
    series: spec.series.map((each) => ({
      ...each,
      values: each.values.map((value) => (value === null ? null : up(value))),
    })),
  };
}
