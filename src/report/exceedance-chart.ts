import { COLOURS } from '../charts/series.js';
import type { OutputResult } from '../core/result/output-result.js';
import { exceedanceCurve } from './exceedance-curve.js';
import { type Content, chart } from './html.js';
import { percent } from './numbers.js';

export function exceedanceChart(output: OutputResult<unknown>): Content {
  const curve = exceedanceCurve(output);
  if (!curve) return false;
  const { side, points, confidence, logShares, logThresholds } = curve;
  const subject = output.name === 'value' ? 'a sample' : output.name;
  const least = Math.min(...points.map(({ share }) => share));
  const most = Math.max(...points.map(({ high }) => high));
  return chart({
    title: `Chance that ${subject} ${side === 'above' ? 'exceeds' : 'falls below'} a value`,
    x: {
      kind: logThresholds ? 'log' : 'linear',
      label: output.name,
      domain: [points[0].threshold, points[points.length - 1].threshold],
    },
    y: {
      kind: logShares ? 'log' : 'linear',
      domain: logShares ? [least / 2.5, Math.min(1, 2 * most)] : [0, 1],
      write: percent,
    },
    series: [
      {
        name: `Share of samples, with its ${percent(confidence)} interval`,
        colour: COLOURS.blue,
        line: 'solid',
        opacity: 0.2,
        points: points.map(({ threshold, share, low, high }) => ({ x: threshold, y: share, low, high })),
      },
    ],
  });
}
