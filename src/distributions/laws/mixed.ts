// A law that follows one of several others, chosen by weight.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { ROW } from '../inverse.js';
import { type Law, pdfAt, tailsAt } from './law.js';
import { ROUNDING, checkValueCount } from './points.js';
import { withTable } from './special.js';
import { truncateLaw } from './truncated.js';

/** The weights are above 0. */
export function mixedLaw(parts: readonly Law[], weights: readonly number[]): Law {
  if (parts.length === 1) return parts[0];
  const total = weights.reduce((sum, weight) => sum + weight);
  const average = (term: (part: Law) => number): number =>
    parts.reduce((sum, part, i) => sum + weights[i] * term(part), 0) / total;
  const mean = average((part) => part.mean);
  const pdf = (x: number): number => average((part) => pdfAt(part, x));

  function atoms(): Float64Array {
    const all = new Set(parts.flatMap((part) => Array.from(part.atoms?.() ?? [])));
    checkValueCount(ROW * all.size);
    return Float64Array.from(all).sort();
  }

  const law = withTable({
    ...{ mean, pdf, atoms: parts.some((part) => part.atoms) ? atoms : undefined },
    low: Math.min(...parts.map(({ low }) => low)),
    high: Math.max(...parts.map(({ high }) => high)),
    variance: Number.isFinite(mean)
      ? average((part) => part.variance + (part.mean - mean) * (part.mean - mean))
      : Math.abs(mean),
    logPdf: (x) => log(pdf(x)),
    tails(x) {
      const each = new Map(parts.map((part) => [part, tailsAt(part, x)]));
      return {
        lower: average((part) => each.get(part)!.lower),
        upper: average((part) => each.get(part)!.upper),
      };
    },
    truncate(low, high) {
      const kept = parts.flatMap((part, i) => {
        const found = truncateLaw(part, low, high);
        return found ? [{ law: found.law, logMass: found.logMass + log(weights[i] / total) }] : [];
      });
      if (kept.length === 0) return undefined;
      const peak = Math.max(...kept.map(({ logMass }) => logMass));
      const shares = kept.map(({ logMass }) => Math.max(exp(logMass - peak), Number.MIN_VALUE));
      return {
        law: mixedLaw(
          kept.map(({ law }) => law),
          shares,
        ),
        logMass: peak + log(shares.reduce((sum, share) => sum + share)),
      };
    },
  });
  if (!law.atoms) return law;
  // A p that is meant as the cdf at an atom gives that atom, however the sums round.
  const quantile: Law['quantile'] = (p) => {
    const early = law.quantile({ lower: p.lower * ROUNDING, upper: p.upper + p.lower * (1 - ROUNDING) });
    return atoms().includes(early) ? early : law.quantile(p);
  };
  return { ...law, quantile };
}
