import type { SimulationResult } from '../../core/result/result.js';
import { digitsFor, formatNumber, formatTable } from '../../support/text.js';
import { Analysis } from '../analysis.js';
import type { Estimate } from '../estimate.js';
import { subjectOf } from '../study.js';
import type { SobolIndices } from './indices.js';

/** How far the output's mean moves as one input goes from its 10th to its 90th percentile, while the others stay random. */
export interface Swing extends Estimate {
  /** The point where the input is at its 10th percentile. */
  from: {
    /** The input's value there. */
    input: number;
    /** The output's mean there. */
    mean: number;
  };
  /** The point where the input is at its 90th percentile. */
  to: {
    /** The input's value there. */
    input: number;
    /** The output's mean there. */
    mean: number;
  };
}

/** What one input does to the output. An input that is correlated with another has no Sobol indices of its own. */
export interface InputEffect extends Partial<SobolIndices> {
  /**
   * Spearman's rank correlation of the input with the output, from -1 to 1. It shows the effect's
   * direction.
   */
  rankCorrelation: Estimate;
  /** How far the output's mean moves as the input goes from its 10th to its 90th percentile. */
  swing: Swing;
}

/** The Sobol indices of a set of inputs that are correlated with each other, and with no others. */
export interface GroupEffect extends SobolIndices {
  /** The names of the inputs in the set. */
  inputs: string[];
}

function share(estimate: Estimate | undefined): string {
  if (!estimate) return '-';
  const { value, stdError } = estimate;
  const decimals = stdError > 0 && stdError < 5e-4 ? (stdError < 5e-5 ? 5 : 4) : 3;
  return `${value.toFixed(decimals).replace(/^-(?=0\.0+$)/, '')} ± ${stdError.toFixed(decimals)}`;
}

/** What {@link sensitivity} returns: how much each input matters to the output. */
export class Sensitivity<
  Name extends string = string,
  Result = SimulationResult<object, unknown>,
> extends Analysis {
  readonly kind = 'sensitivity';
  /** The effect of each input, by name. An input that `params` fixed at a number is left out. */
  declare readonly inputs: Record<Name, InputEffect>;
  /** The Sobol indices of each set of correlated inputs. Empty if there are no correlations. */
  declare readonly groups: GroupEffect[];
  /** The Sobol indices of all the draws inside `sample`, taken together. They are 0 if it makes none. */
  declare readonly noise: SobolIndices;
  /** The output's mean over the samples that the swings use. It is the centre line of a tornado chart. */
  declare readonly mean: number;
  /** The result of an ordinary run of the model, of at most a million samples. */
  declare readonly result: Result;

  get title(): string {
    return `What drives ${subjectOf(this.output)}`;
  }

  /** @internal */
  protected lines(): string[] {
    const totalOf = ([name, { total }]: [string, InputEffect]): number =>
      (total ?? this.groups.find(({ inputs }) => inputs.includes(name))!.total).value;
    const effects = Object.entries<InputEffect>(this.inputs).sort(
      (a, b) => totalOf(b) - totalOf(a) || Math.abs(b[1].swing.value) - Math.abs(a[1].swing.value),
    );
    const rows = effects.map(([name, { firstOrder, total, rankCorrelation, swing }]) => {
      const digits = digitsFor(swing.to.mean, Math.abs(swing.value)) - 1;
      const means = [swing.from, swing.to].map(({ mean }) => formatNumber(mean, digits));
      return [
        name,
        ...[firstOrder, total, rankCorrelation].map(share),
        ...means,
        formatNumber(swing.value, 4),
      ];
    });
    const together = [
      ...this.groups.map((group) => [group.inputs.join(' and '), group] as const),
      ...(this.noise.total.value > 0 ? [['Draws in the sample', this.noise] as const] : []),
    ];
    const header = [
      'Input',
      'First order',
      'Total',
      'Rank correlation',
      'Mean at p10',
      'Mean at p90',
      'Swing',
    ];
    return [
      ...formatTable(
        [
          header,
          ...rows,
          ...together.map(([name, { firstOrder, total }]) => [name, share(firstOrder), share(total)]),
        ],
        true,
      ),
      '',
      '  First order is the share of the variance that an input explains alone. Total adds its interactions.',
      '  Each ± is a standard error.',
    ];
  }
}
