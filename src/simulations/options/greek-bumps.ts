// The bumps of all five Greeks: their first sizes, narrower ones after a run that they biased, and what doubts remain.
import type { Blend } from '../../core/plan/plan.js';
import { formatNumber } from '../../support/text.js';
import { Bump, type Curve } from './bump.js';
import type { Estimated, Greeks, GreeksOptions, Smoothness } from './greeks.js';
import type { Axis } from './stencil.js';
import type { OptionTerms } from './terms.js';

/** Each Greek is `unit` times a derivative in one of the parameters. */
const GREEKS = [
  { name: 'delta', parameter: 'spot', order: 1, unit: 1 },
  { name: 'gamma', parameter: 'spot', order: 2, unit: 1 },
  { name: 'vega', parameter: 'volatility', order: 1, unit: 0.01 },
  { name: 'theta', parameter: 'maturity', order: 1, unit: -1 / 365 },
  { name: 'rho', parameter: 'rate', order: 1, unit: 0.01 },
] as const;
const PARAMETERS = ['spot', 'volatility', 'maturity', 'rate'] as const;

type Greek = (typeof GREEKS)[number];
type Parameter = Greek['parameter'];

/** As a share of the spot times the spread, which is about an option's time value. */
const SLIGHT = 1e-6;
/** An error below this share of a Greek's plain size, such as 1 for delta, is not worth a warning. */
const NEGLIGIBLE = 1e-7;
/** Prices seldom round by more than this share of the bound. */
const TYPICAL_ROUNDING = 0.1;

/** The widest bumps. Their floors keep rounding away where the price is all but straight. */
function widestAxes(terms: OptionTerms, smoothness: Smoothness<never>): Record<Parameter, Axis> {
  const { spot, maturity, rate } = terms;
  const { volatility, spread, spots: [low, high] = [0, Infinity], stepSpread } = smoothness;
  const distance = Math.min(spot - low, high - spot) / spot;
  const nearEdge = stepSpread === undefined ? Infinity : Math.max(distance, stepSpread) / 6;
  return {
    spot: { at: spot, step: spot * Math.max(1e-4, Math.min(spread / 10, nearEdge, 0.05)), low, high },
    volatility: { at: volatility, step: Math.max(volatility / 20, 1e-3), low: 0 },
    maturity: { at: maturity, step: maturity / 20 || 1e-6, low: 0 },
    rate: { at: rate, step: Math.min(0.02, Math.max(1e-4, spread / (20 * maturity) || 0)) },
  };
}

/** As in "The delta and gamma are". */
function subjectOf(greeks: Greek[]): string {
  const names = greeks.map(({ name }) => name);
  const last = names.pop();
  return names.length > 0 ? `The ${names.join(', ')} and ${last} are` : `The ${last} is`;
}

export class GreekBumps<Params extends OptionTerms> {
  readonly #terms: Params;
  readonly #smoothness: Smoothness<Params>;
  readonly #bumps = {} as Record<Parameter, Bump>;
  /** The parameters in which the price has no derivative. */
  readonly #kinks = new Set<Parameter>();
  /** The parameters whose bumps the user chose. */
  readonly #chosen = new Set<Parameter>();
  readonly #followsFormula: boolean;

  /** `followsFormula` is false for a subclass's own payoff. The formula then says where it bends, but not how much. */
  constructor(
    terms: Params,
    smoothness: Smoothness<Params>,
    followsFormula: boolean,
    { bumpPct = 0, timeBumpDays = 0 }: GreeksOptions<Params>,
  ) {
    this.#terms = terms;
    this.#smoothness = smoothness;
    this.#followsFormula = followsFormula;
    const axes = widestAxes(terms, smoothness);
    const size = 2 * terms.spot + (smoothness.formula(terms) || 0);
    const slight = SLIGHT * terms.spot * Math.min(1, smoothness.spread);
    for (const parameter of PARAMETERS) {
      const prices = new Map<number, number>();
      const price = (at: number): number => {
        if (!prices.has(at))
          prices.set(at, smoothness.formula({ ...terms, ...this.#changes(parameter, at) }));
        return prices.get(at) as number;
      };
      const axis = axes[parameter];
      const curve: Curve = { price, size, slight, orders: parameter === 'spot' ? 2 : 1 };
      const widest = new Bump(axis, curve);
      const fitted = widest.fitted();
      if (!fitted) this.#kinks.add(parameter);
      const step = parameter === 'maturity' ? timeBumpDays / 365 : bumpPct * Math.abs(axis.at);
      if (step > 0) this.#chosen.add(parameter);
      this.#bumps[parameter] = step > 0 ? new Bump({ ...axis, step }, curve) : (fitted ?? widest);
    }
  }

  #changes(parameter: Parameter, value: number): object {
    return parameter === 'volatility' ? this.#smoothness.withVolatility(value) : { [parameter]: value };
  }

  blend(): Blend {
    const variants = PARAMETERS.flatMap((parameter) =>
      this.#bumps[parameter].stencil.points.map((value) => this.#changes(parameter, value)),
    );
    const outputs = GREEKS.map(({ name, parameter, order, unit }) => ({
      name,
      base: 0,
      weights: [
        ...Array<number>(1 + 4 * PARAMETERS.indexOf(parameter)).fill(0),
        ...this.#bumps[parameter].stencil.weights[order - 1].map((weight) => weight * unit),
      ],
    }));
    return {
      variants: [{}, ...variants],
      sharesPrepared: this.#smoothness.sharesPrepared ?? false,
      outputs: [{ name: 'price', base: 1, weights: [] }, ...outputs],
    };
  }

  /** The error that a Greek's derivative may have without misleading. */
  #allowance({ name, parameter, order, unit }: Greek, found: Greeks<Estimated>): number {
    const { spot } = this.#terms;
    const plainSize = parameter !== 'spot' ? spot : order === 1 ? 1 : 1 / spot;
    const { value, stdError } = found[name];
    return Math.max(
      Math.max(stdError, NEGLIGIBLE * Math.abs(value)) / Math.abs(unit),
      NEGLIGIBLE * plainSize,
    );
  }

  #bias({ parameter, order }: Greek, bump = this.#bumps[parameter]): number {
    return this.#followsFormula && !this.#kinks.has(parameter) ? bump.bias(order) : 0;
  }

  /** True if the samples show only rounding, which no bump can mend. */
  #isBlank({ name, parameter, order, unit }: Greek, found: Greeks<Estimated>): boolean {
    const { value, stdError } = found[name];
    return Math.abs(value) + stdError <= Math.abs(unit) * this.#bumps[parameter].rounding(order);
  }

  /** Narrows each bump whose bias shows against the errors that a run found. True if the run should be repeated. */
  narrow(found: Greeks<Estimated>): boolean {
    let isChanged = false;
    for (const greek of GREEKS) {
      if (this.#chosen.has(greek.parameter)) continue;
      const allowance = this.#allowance(greek, found);
      if (this.#isBlank(greek, found) || !(this.#bias(greek) > allowance / 2)) continue;
      const narrower = this.#bumps[greek.parameter].narrowed(
        (bump) => this.#bias(greek, bump) < allowance / 8,
      );
      if (narrower) [this.#bumps[greek.parameter], isChanged] = [narrower, true];
    }
    return isChanged;
  }

  warnings(found: Greeks<Estimated>): string[] {
    const { edgeWarning } = this.#smoothness;
    const warnings = edgeWarning ? [edgeWarning] : [];
    for (const kink of this.#kinks)
      warnings.push(
        `${subjectOf(GREEKS.filter(({ parameter }) => parameter === kink))} undefined here, or too sharp to measure: ` +
          `the price is not smooth in the ${kink}. What is shown depends on the size of the bump. Move the spot a ` +
          'little, or use a longer maturity or a higher volatility.',
      );
    const defined = GREEKS.filter(({ parameter }) => !this.#kinks.has(parameter));
    const missed = defined.filter((greek) => {
      const expected = Math.abs(this.#bumps[greek.parameter].derivative(greek.order));
      return this.#followsFormula && this.#isBlank(greek, found) && expected > this.#allowance(greek, found);
    });
    if (missed.length > 0)
      warnings.push(
        `${subjectOf(missed)} not 0, though no sample shows it: the paths that matter are rare. Use more samples.`,
      );
    for (const greek of defined.filter((each) => !missed.includes(each))) {
      const { name, parameter, order, unit } = greek;
      const [bias, rounding] = [this.#bias(greek), TYPICAL_ROUNDING * this.#bumps[parameter].rounding(order)];
      const error = Math.max(bias, rounding);
      if (!(error > this.#allowance(greek, found))) continue;
      const amount = formatNumber(error * Math.abs(unit), 2);
      warnings.push(
        `The ${name} may be off by about ${amount}, which is more than its standard error, from ` +
          `${bias > rounding ? 'the size of' : 'rounding in'} the bump of the ${parameter}. Take ${amount} as its error.`,
      );
    }
    return warnings;
  }
}
