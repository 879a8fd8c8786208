// Finds where an estimate, or an end of its interval, meets a target. Each evaluation is a run, so they are kept.
import type { Estimate } from './estimate.js';

/** One value of the parameter that {@link solve} tried, with the estimate of the statistic there. */
export interface Trial extends Estimate {
  /** The value of the parameter. */
  at: number;
}

export type End = 'value' | 'low' | 'high';

/**
 * In standard errors: a miss that is small enough to stop at, and a step that is small enough to interpolate across.
 */
const [CLOSE, STRAIGHT] = [0.005, 0.1];
/** The relative width at which a search stops: at a jump, and at the edge of a flat stretch. */
const [FINEST, FINEST_EDGE] = [1e-12, 1e-6];

export class Crossings {
  /** In order of the parameter. */
  readonly trials: Trial[] = [];
  readonly #evaluate: (at: number) => Promise<Estimate>;
  readonly #target: number;
  /** What a gap of exactly 0 counts as. */
  #zero = 0;

  constructor(evaluate: (at: number) => Promise<Estimate>, target: number) {
    this.#evaluate = evaluate;
    this.#target = target;
  }

  async try(at: number): Promise<Trial> {
    const known = this.trials.find((trial) => trial.at === at);
    if (known) return known;
    const trial = { at, ...(await this.#evaluate(at)) };
    this.trials.push(trial);
    this.trials.sort((a, b) => a.at - b.at);
    return trial;
  }

  gap(trial: Trial, end: End = 'value'): number {
    // An infinite estimate has no interval.
    return (Number.isNaN(trial[end]) ? trial.value : trial[end]) - this.#target || this.#zero;
  }

  /**
   * A statistic may stay at the target up to an end of the range, as a shortfall stays 0 with ever more stock. The solution is
   * then the edge of that stretch, so the stretch counts as beyond the target. Returns that end, if there is one.
   */
  settleFlatEnd(): number | undefined {
    const ends = [this.trials[0], this.trials[this.trials.length - 1]];
    const flat = ends.findIndex((trial) => this.gap(trial) === 0);
    const other = flat < 0 ? 0 : this.gap(ends[1 - flat]);
    this.#zero = -Math.sign(other) * Number.MIN_VALUE;
    return other === 0 ? undefined : ends[flat].at;
  }

  /** The neighbours between which the estimate meets the target. */
  brackets(): [Trial, Trial][] {
    const { trials } = this;
    const sides = trials.map((trial) => Math.sign(this.gap(trial)));
    return trials
      .slice(1)
      .flatMap((trial, i): [Trial, Trial][] =>
        sides[i] !== sides[i + 1] && (sides[i] !== 0 || sides.slice(0, i).every((side) => side === 0))
          ? [[trials[i], trial]]
          : [],
      );
  }

  /**
   * False position with the Illinois rule, and a bisection whenever three steps have not halved the bracket. The gaps at
   * `a` and `b` differ in sign. `step` is what the statistic still changes by across the last bracket.
   */
  async narrow([a, b]: Trial[], end: End): Promise<{ at: number; step: number }> {
    const widths: number[] = [];
    for (let weight = 1; ;) {
      const [gapA, gapB, width] = [this.gap(a, end), this.gap(b, end), Math.abs(b.at - a.at)];
      const error = Math.min(a.stdError, b.stdError) < Infinity ? Math.min(a.stdError, b.stdError) : 0;
      const between = (share: number): number =>
        a.at + (b.at - a.at) * (share >= 0 && share <= 1 ? share : 0.5);
      const step = Math.abs(gapA - gapB);
      const flat = [a, b].find((trial) => this.#isLevel(trial, end));
      if (flat && end === 'value' && this.#zero === 0) return { at: flat.at, step: 0 };
      if (flat) return { at: await this.#edgeOfFlat(flat, flat === a ? b : a, end), step: 0 };
      if (Math.min(Math.abs(gapA), Math.abs(gapB)) <= CLOSE * error || step <= STRAIGHT * error)
        return { at: between(gapA / (gapA - gapB)), step: 0 };
      const isSlow = width > widths[widths.length - 3] / 2;
      const guess = between((weight * gapA) / (weight * gapA - gapB));
      const at = isSlow || guess === a.at || guess === b.at ? between(0.5) : guess;
      if (width <= this.#resolution(FINEST, a) || at === a.at || at === b.at)
        return { at: between(0.5), step };
      widths.push(width);
      const trial = await this.try(at);
      if (Math.sign(this.gap(trial, end)) === -Math.sign(gapB)) [a, weight] = [b, 1];
      else weight /= 2;
      b = trial;
    }
  }

  /** Going out from `root`, where the statistic's interval first leaves the target. It is infinite if it never does. */
  async edge(root: number, direction: 1 | -1): Promise<number> {
    const ordered = direction > 0 ? [...this.trials] : [...this.trials].reverse();
    const isClear = (trial: Trial): boolean => this.gap(trial, 'low') > 0 || this.gap(trial, 'high') < 0;
    const outer = ordered.findIndex((trial) => direction * (trial.at - root) > 0 && isClear(trial));
    if (outer < 0) return direction * Infinity;
    const end = this.gap(ordered[outer]) > 0 ? 'low' : 'high';
    const inner = ordered[outer - 1];
    if (!inner || Math.sign(this.gap(inner, end)) === Math.sign(this.gap(ordered[outer], end))) return root;
    return (await this.narrow([inner, ordered[outer]], end)).at;
  }

  #isLevel(trial: Trial, end: End): boolean {
    return Math.abs(this.gap(trial, end)) <= Number.MIN_VALUE;
  }

  /** A solution at 0 has no size, so the range sets a floor. */
  #resolution(share: number, { at }: Trial): number {
    return (
      share * Math.max(Math.abs(at), share * (this.trials[this.trials.length - 1].at - this.trials[0].at))
    );
  }

  /**
   * Bisects, as a flat stretch has no slope to follow. The first step is tiny, since most stretches are a single point.
   */
  async #edgeOfFlat(flat: Trial, outer: Trial, end: End): Promise<number> {
    const side = Math.sign(this.gap(outer, end));
    let at = flat.at + Math.sign(outer.at - flat.at) * this.#resolution(FINEST_EDGE, flat) * 0.5;
    while (Math.abs(outer.at - flat.at) > this.#resolution(FINEST_EDGE, flat)) {
      const trial = await this.try(at);
      if (!this.#isLevel(trial, end) && Math.sign(this.gap(trial, end)) === side) outer = trial;
      else flat = trial;
      at = (flat.at + outer.at) / 2;
    }
    return flat.at;
  }
}
