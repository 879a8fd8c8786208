// The correlation models: each one's function of distance, and a draw from its spectrum. All hold in three dimensions.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { pow } from '../../math/power.js';
import { cos, sin, tan } from '../../math/trigonometric.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice, checkNumber } from '../../support/check.js';

/** The options of a field that choose its correlation model. */
export interface CorrelationOptions {
  /**
   * The model, as a function of the distance r in correlation lengths. The default, `'gaussian'`, is exp(−r²), and
   * `'exponential'` is exp(−r). `'spherical'` reaches 0 at r = 1. Each of the others needs the options that name it,
   * and a model refuses those of another.
   */
  correlation?:
    'gaussian' | 'exponential' | 'matern' | 'stable' | 'rational' | 'spherical' | 'truncatedPowerLaw';
  /** ν of `'matern'`, from 0.1 to 100. The Bessel function's argument is √(2ν) r, so 0.5 gives `'exponential'`. */
  smoothness?: number;
  /** α of `'stable'`, which is exp(−r^α), and of the modes of `'truncatedPowerLaw'`. From 0.1 to 2. */
  exponent?: number;
  /** α of `'rational'`, which is (1 + r² / α)^−α. From 0.1 to 100. */
  shape?: number;
  /** The Hurst coefficient of `'truncatedPowerLaw'`, from 0.1 to 1. */
  hurst?: number;
}

export interface Correlation {
  /** At a squared distance. */
  at(square: number): number;
  /** A wave vector, in turns for each length. */
  wave(rng: Rng): number[];
}

export const TURN = 2 * Math.PI;
/** exp(−NEGLIGIBLE) is lost beside 1. */
const NEGLIGIBLE = 40;
/**
 * A rough field draws waves so short that rounding would lose their phase. Lengthening those changes the correlation
 * only within about 1e-6 lengths.
 */
const MAX_WAVE_NUMBER = 1e7;

const GREATEST = { smoothness: 100, exponent: 2, shape: 100, hurst: 1 };
type Parameter = keyof typeof GREATEST;
const PARAMETERS = /* @__PURE__ */ Object.keys(GREATEST) as Parameter[];
export const CORRELATION_OPTIONS = ['correlation', ...PARAMETERS];

/** The spectrum of exp(−s² r² / 2) is normal, with the deviation s. Most models are mixtures of that over s. */
function normalWave(rng: Rng, deviation: number): number[] {
  const scale = deviation / TURN;
  return [scale * rng.normal(), scale * rng.normal(), scale * rng.normal()];
}

const mixedWave = (rng: Rng, deviation: number): number[] =>
  normalWave(rng, Math.min(deviation, MAX_WAVE_NUMBER));

/**
 * The weighted mean of exp(−rate × x), for rates that rise. As a quadrature rule with positive weights, it is itself a
 * valid correlation, so its error cannot make a matrix indefinite.
 */
function mixture(nodes: { rate: number; weight: number }[]): (x: number) => number {
  const total = nodes.reduce((sum, { weight }) => sum + weight, 0);
  return (x) => {
    let sum = 0;
    for (const { rate, weight } of nodes) {
      if (rate * x > NEGLIGIBLE) break;
      sum += weight * exp(-rate * x);
    }
    return sum / total;
  };
}

/** The mean of exp(−r² / 2g), where g is gamma with the shape ν and the mean 1; by the trapezoidal rule in log g. */
function matern(nu: number): Correlation {
  const step = Math.min(0.25, 0.5 / Math.sqrt(nu));
  const logWeight = (u: number): number => nu * (u + 1 - exp(u));
  const nodes = [];
  let top = 0;
  while (logWeight(top * step) > -NEGLIGIBLE) top++;
  for (let k = top - 1; logWeight(k * step) > -NEGLIGIBLE; k--)
    nodes.push({ rate: exp(-k * step) / 2, weight: exp(logWeight(k * step)) });
  return { at: mixture(nodes), wave: (rng) => mixedWave(rng, Math.sqrt(nu / rng.gamma(nu))) };
}

/** For exp(−r^α), s² / 2 is positive and stable with the index α / 2. This is Kanter's (1975) draw of it. */
function stableDeviation(rng: Rng, alpha: number): number {
  if (alpha === 2) return Math.SQRT2;
  const [index, angle] = [alpha / 2, Math.PI * (1 - rng.random())];
  const logHalfSquare =
    log(sin(index * angle)) -
    log(sin(angle)) / index +
    (log(sin((1 - index) * angle) / rng.exponential()) * (1 - index)) / index;
  return Math.SQRT2 * exp(logHalfSquare / 2);
}

const powerOf = (square: number, alpha: number): number => pow(square, alpha / 2);

function stable(alpha: number): Correlation {
  return {
    at: (square) => exp(-powerOf(square, alpha)),
    wave: (rng) => mixedWave(rng, stableDeviation(rng, alpha)),
  };
}

function rational(alpha: number): Correlation {
  return {
    at: (square) => pow(1 + square / alpha, -alpha),
    wave: (rng) => normalWave(rng, Math.sqrt((2 * rng.gamma(alpha)) / alpha)),
  };
}

/**
 * Stable modes whose lengths λ, up to 1, have the distribution function λ^2H (Di Federico and Neuman, 1997). The rate
 * λ^−α is written as 1 + exp(u − e^−u), so that the trapezoidal rule in u needs few nodes near 1.
 */
function truncatedPowerLaw(hurst: number, alpha: number): Correlation {
  const [tail, step] = [(2 * hurst) / alpha, 0.2];
  const nodes = [];
  for (let k = -20; tail * (k * step - 1) < NEGLIGIBLE; k++) {
    const inner = exp(-k * step);
    const excess = exp(k * step - inner);
    nodes.push({ rate: 1 + excess, weight: (excess / (1 + excess)) * (1 + inner) * pow(1 + excess, -tail) });
  }
  const at = mixture(nodes);
  return {
    at: (square) => at(powerOf(square, alpha)),
    wave: (rng) => mixedWave(rng, stableDeviation(rng, alpha) * exp(rng.exponential() / (2 * hurst))),
  };
}

/** Half the wave number has a density in proportion to (sin x − x cos x)² / x⁴, which is below 1.35 / (1 + x²). */
function sphericalWave(rng: Rng): number[] {
  for (;;) {
    const x = tan((Math.PI / 2) * rng.random());
    const root = (sin(x) - x * cos(x)) / (x * x);
    if (!(1.35 * rng.random() < root * root * (1 + x * x))) continue;
    const direction = normalWave(rng, 1);
    const size = Math.sqrt(direction.reduce((sum, part) => sum + part * part, 0));
    return direction.map((part) => (2 * x * part) / size / TURN);
  }
}

type Name = NonNullable<CorrelationOptions['correlation']>;

const MODELS: Record<Name, { needs?: Parameter[]; make(...values: number[]): Correlation }> = {
  gaussian: { make: () => ({ at: (square) => exp(-square), wave: (rng) => normalWave(rng, Math.SQRT2) }) },
  exponential: {
    make: () => ({
      at: (square) => exp(-Math.sqrt(square)),
      wave: (rng) => normalWave(rng, 1 / Math.abs(rng.normal())),
    }),
  },
  matern: { needs: ['smoothness'], make: matern },
  stable: { needs: ['exponent'], make: stable },
  rational: { needs: ['shape'], make: rational },
  spherical: {
    make: () => ({
      at: (square) => (square < 1 ? 1 - (Math.sqrt(square) * (3 - square)) / 2 : 0),
      wave: sphericalWave,
    }),
  },
  truncatedPowerLaw: { needs: ['hurst', 'exponent'], make: truncatedPowerLaw },
};

export function correlationOf(options: CorrelationOptions): Correlation {
  const { correlation = 'gaussian' } = options;
  const names = Object.keys(MODELS) as Name[];
  const { needs = [], make } = MODELS[checkChoice('correlation', correlation, names)];
  const stray = PARAMETERS.find((name) => options[name] !== undefined && !needs.includes(name));
  if (stray) {
    const owners = names.filter((name) => MODELS[name].needs?.includes(stray));
    throw new TypeError(`${stray} needs the correlation "${owners.join('" or "')}"; got "${correlation}".`);
  }
  return make(...needs.map((name) => checkNumber(name, options[name], { min: 0.1, max: GREATEST[name] })));
}
