// A doubt as plain sentences: what was seen, what it means for the error bar, and a remedy.
import { digitsFor, formatNumber } from '../support/text.js';
import type { Doubt } from './doubts.js';

/** Enough independent samples to show the shape of an ordinary output. */
const AMPLE_SAMPLES = 1000;

const short = (value: number): string => formatNumber(value, 2);

function samples(count: number): string {
  return Math.round(count) <= 1 ? 'one sample' : `about ${formatNumber(Math.round(count))} samples`;
}

/** Rounded up to 1, 2 or 5 times a power of ten. */
function runMore(needed: number, count: number): string {
  const wanted = Math.max(needed, 2 * count);
  const power = Number(`1e${wanted.toExponential().split('e')[1]}`);
  const round = power * ([1, 2, 5].find((step) => step * power >= wanted) ?? 10);
  return `Run ${formatNumber(round)} samples or more.`;
}

function describeTail({ shape, stdError }: Extract<Doubt, { kind: 'heavy tail' }>): string {
  const fit = `a heavy tail (Pareto k = ${short(shape)} ± ${formatNumber(stdError, 1)})`;
  const remedy = 'Use the median or percentiles, or cap the output at a value that could really occur.';
  if (shape + 2 * stdError >= 1)
    return `${fit}. There may be no mean, or one that needs far more samples, so the error bar says nothing. ${remedy}`;
  if (shape >= 0.5) return `${fit}. The variance may be infinite, and the error bar too narrow. ${remedy}`;
  return `${fit}, which this sampling mode cannot even out, so the error bar may be too narrow. Compare a few seeds, or use random sampling.`;
}

/** `name` stands inside a sentence, and `count` is the run's number of samples. */
export function describeDoubt(doubt: Doubt, name: string, count: number): string {
  switch (doubt.kind) {
    case 'constant': {
      const meaning = doubt.isEvent
        ? `If it is a yes or no, its interval holds. If it is an amount, a rare outcome could put its mean anywhere`
        : 'Its error bar of 0 holds only if it can take no other value';
      const missed = `An outcome with a chance under ${short(100 * doubt.chance)}% may have been missed`;
      return `Every sample of ${name} is ${formatNumber(doubt.value)}. ${meaning}. ${missed}; run more samples to look for one.`;
    }
    case 'few events':
      return `There are too few zeros or ones in ${name} for a z or t interval. Use ciMethod: 'auto', which gives an exact one.`;
    case 'few samples': {
      // Nulls, omitted values and `ess` leave fewer than were run.
      const total = doubt.size < count ? ` of the ${formatNumber(count)}` : '';
      return `The error bar of ${name} rests on ${formatNumber(doubt.size, 3)}${total} samples, too few to show whether it can be trusted. ${runMore(AMPLE_SAMPLES * (count / doubt.size), count)}`;
    }
    case 'cancelled':
      return `The control cancels all the variation in the samples of ${name}. Its error bar of nearly 0 holds only if no rare outcome, such as a cap, sets the two apart. Run more samples to look for one, or leave out the control.`;
    case 'control':
      return `The control of ${name} was fitted on ${samples(doubt.support)}, since the rest hardly differ. The estimate may be off by much more than its error bar. Run more samples, or leave out the control.`;
    case 'heavy tail':
      return `The samples of ${name} have ${describeTail(doubt)}`;
    case 'few outliers':
      return `Most of the variance of ${name} comes from ${samples(doubt.support)}, so its error bar may be far too narrow. ${runMore(doubt.growth * count, count)}`;
    case 'skew': {
      const { skew, growth, low, high } = doubt;
      const ends = [low, high].map((end) => formatNumber(end, digitsFor(end, high - low) - 1)).join(' to ');
      return `The samples of ${name} are too few for their skewness of ${short(skew)}, so the interval may be too narrow. Allowing for that, it is ${ends}. ${runMore(growth * count, count)}`;
    }
    case 'contradiction': {
      const { mean, exactMean, sigmas } = doubt;
      const [found, known] = [mean, exactMean].map((each) =>
        formatNumber(each, digitsFor(each, Math.abs(mean - exactMean))),
      );
      const gap = Number.isFinite(sigmas) ? `, ${short(sigmas)} standard errors away` : '';
      return `The mean of ${name} came out as ${found}, but is known to be ${known}${gap}.`;
    }
  }
}
