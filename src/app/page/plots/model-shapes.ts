// The charts of the user's own model.
import type { ExceedanceCurve, PathBands } from 'ulam/report';
import { compact, percent, significant } from '../format.js';
import { fan, lineWithInterval } from './shapes.js';
import { type Axis, type ChartSpec, withGaps } from './spec.js';

/** A chance may be far too small for a fixed number of decimals. */
export const CHANCE_AXIS = {
  label: 'Chance',
  tick: (share: number): string => `${compact(100 * share)}%`,
  format: (share: number): string => `${significant(100 * share, 3)}%`,
};

export function exceedanceChart(name: string, curve: ExceedanceCurve, x: Axis): ChartSpec {
  const { side, points, confidence, logShares, logThresholds } = curve;
  // A log axis has no place for 0.
  const shares = points.map(({ share, low, high }) => ({
    value: share,
    low: logShares && low <= 0 ? NaN : low,
    high,
  }));
  return {
    title: `${name}: chance of ${side === 'above' ? 'exceeding' : 'falling below'} a value`,
    x: { ...x, scale: logThresholds ? 'log' : undefined, values: points.map(({ threshold }) => threshold) },
    y: { ...CHANCE_AXIS, ...(logShares ? { scale: 'log' } : { fromZero: true }) },
    ...lineWithInterval('Share of samples', shares, confidence),
  };
}

export function pathChart(title: string, path: PathBands): ChartSpec {
  const { name, timeField, times, mean, isProbability, logValues, nullShare } = path;
  return {
    title,
    note:
      nullShare > 0
        ? `Each point is of the samples that have a number there. Up to ${percent(nullShare)} have none.`
        : undefined,
    x: {
      label: timeField ?? 'Index',
      values: times,
      isWhole: times.every(Number.isInteger),
      tick: timeField ? String : undefined,
      format: String,
    },
    y: { ...(isProbability ? CHANCE_AXIS : { label: name }), scale: logValues ? 'log' : undefined },
    ...(isProbability
      ? { series: [{ label: 'Chance', values: withGaps(mean), tone: 'primary' }] }
      : fan(path)),
  };
}
