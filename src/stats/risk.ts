import { checkChoice, checkKeys, checkNumber } from '../support/check.js';
import { finish } from '../support/steps.js';
import { checkConfidence } from './critical-values.js';
import type { Dataset } from './dataset.js';
import { NEEDS_VALUES } from './metric-input.js';

/**
 * The options of {@link valueAtRisk} and {@link expectedShortfall}, and of a result's methods of those
 * names.
 */
export interface RiskOptions {
  /**
   * Sets the tail, which is the worst 1 - `confidence` of outcomes. Strictly between 0 and 1; default 0.95.
   */
  confidence?: number;
  /** Where the bad outcomes are: `'lower'` (the default) for wealth or profit, `'upper'` for losses. */
  tail?: 'lower' | 'upper';
  /** The outcome that counts as no loss, such as the initial wealth. Default 0. */
  baseline?: number;
}

export function resolveRisk(options: RiskOptions): Required<RiskOptions> {
  checkKeys('the risk options', options, ['confidence', 'tail', 'baseline']);
  const { confidence = 0.95, tail = 'lower', baseline = 0 } = options;
  return {
    confidence: checkConfidence(confidence),
    tail: checkChoice('tail', tail, ['lower', 'upper']),
    baseline: checkNumber('baseline', baseline),
  };
}

export function probabilityOf(data: Dataset, side: 'below' | 'above', threshold: number): number {
  const count = data.countBelow(checkNumber('threshold', threshold), side === 'above');
  return data.hasNan ? NaN : (side === 'below' ? count : data.size - count) / data.size;
}

export function valueAtRiskOf(data: Dataset, options: RiskOptions = {}): number {
  const { confidence, tail, baseline } = resolveRisk(options);
  const [edge] = finish(data.percentiles([tail === 'lower' ? 100 - 100 * confidence : 100 * confidence]));
  return tail === 'lower' ? baseline - edge : edge - baseline;
}

/** The mean loss over exactly the worst share of outcomes (Acerbi and Tasche, 2002), so ties are right. */
export function expectedShortfallOf(data: Dataset, options: RiskOptions = {}): number {
  const { confidence, tail, baseline } = resolveRisk(options);
  const { values, size } = data;
  if (!values) throw new RangeError(`Expected shortfall ${NEEDS_VALUES}.`);
  const tailSize = size - size * confidence;
  const depth = Math.max(1, Math.ceil(tailSize));
  const [edge] = finish(data.valuesAt([tail === 'lower' ? depth - 1 : size - depth]));
  const sign = tail === 'lower' ? -1 : 1;
  let excess = 0;
  for (let i = 0; i < size; i++) if (sign * values[i] > sign * edge) excess += sign * (values[i] - edge);
  return sign * (edge - baseline) + excess / tailSize;
}
