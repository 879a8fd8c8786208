import { TWO_TO_32 } from '../math/constants.js';
import { isCallback } from './arguments.js';
import type { MainWords } from './main-words.js';
import type { Rng } from './rng.js';
import { type SamplerName, indexAsArgument, surplusArgument } from './surplus.js';

type Samplers = Record<SamplerName, (...args: unknown[]) => unknown>;

/**
 * Gives `rng` samplers of its own, which need no `this`. They call `twin`, which reads the same words and has only
 * the class's methods. They are written out because V8 then inlines them: with `bind`, `call` or a loop, a draw
 * takes three times as long.
 */
export function bindSamplers(rng: Rng, twin: Rng, main: MainWords): void {
  const own = rng as unknown as Samplers;
  const plain = twin as unknown as Samplers;
  // Every sampler calls the method `uint32`, so its check is here instead.
  own.uint32 = (a, b, c) => {
    if (a !== undefined && !isCallback(a, b, c)) throw surplusArgument('uint32', a);
    return main.next();
  };
  // V8 inlines only so much into a model, so the commonest draw takes the shortest way.
  own.random = (a, b, c) => (a === undefined ? (main.next() + 0.5) / TWO_TO_32 : plain.random(a, b, c));
  own.random64 = (a, b, c) => plain.random64(a, b, c);
  own.integer = (a, b, c) => plain.integer(a, b, c);
  own.bernoulli = (a, b, c) => plain.bernoulli(a, b, c);
  own.choice = (a, b, c) => plain.choice(a, b, c);
  own.pick = (a, b, c) => plain.pick(a, b, c);
  own.shuffle = (a, b, c) => {
    if (Array.isArray(a) && Object.isFrozen(a))
      throw new TypeError(
        'rng.shuffle works in place, and this array is frozen. Use rng.shuffle([...array]).',
      );
    return plain.shuffle(a, b, c);
  };
  own.sample = (a, b, c) => plain.sample(a, b, c);
  own.exponential = (a, b, c) => plain.exponential(a, b, c);
  own.weibull = (a, b, c) => plain.weibull(a, b, c);
  own.gamma = (a, b, c) => plain.gamma(a, b, c);
  own.beta = (a, b, c) => plain.beta(a, b, c);
  own.chiSquare = (a, b, c) => plain.chiSquare(a, b, c);
  own.studentT = (a, b, c) => plain.studentT(a, b, c);
  own.poisson = (a, b, c) => plain.poisson(a, b, c);
  own.binomial = (a, b, c) => plain.binomial(a, b, c);
  own.triangular = (a, b, c, d) => plain.triangular(a, b, c, d);
  own.pert = (a, b, c, d, e) => plain.pert(a, b, c, d, e);
  own.draw = (a, b, c) => plain.draw(a, b, c);
  own.correlatedNormals = (a, b, c) => plain.correlatedNormals(a, b, c);
  // Array.from first calls these with (undefined, 0), which is valid only in a method call.
  own.uniform = function (a, b, c) {
    if (a === undefined && b === 0 && this !== own) throw indexAsArgument('uniform');
    return plain.uniform(a, b, c);
  };
  own.normal = function (a, b, c) {
    if (a === undefined && b === 0 && this !== own) throw indexAsArgument('normal');
    return plain.normal(a, b, c);
  };
  own.normal64 = function (a, b, c) {
    if (a === undefined && b === 0 && this !== own) throw indexAsArgument('normal64');
    return plain.normal64(a, b, c);
  };
  own.lognormal = function (a, b, c) {
    if (a === undefined && b === 0 && this !== own) throw indexAsArgument('lognormal');
    return plain.lognormal(a, b, c);
  };
}
