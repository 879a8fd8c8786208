// @portable
// The rational approximations of Cody (1969); relative error about 1e-15, in the lower tail too.
import { exp } from './exp.js';
import { polynomial } from './polynomial.js';

const CENTRE_TOP = [
  0.06568233791820745, 2.2352520354606837, 161.02823106855587, 1067.6894854603709, 18154.98125334356,
];
const CENTRE_BOTTOM = [1, 47.202581904688245, 976.0985517377767, 10260.932208618979, 45507.78933502673];
const TAIL_TOP = [
  1.0765576773720192e-8, 0.39894151208813466, 8.883149794388377, 93.50665613217785, 597.2702763948002,
  2494.5375852903726, 6848.190450536283, 11602.65143764735, 9842.714838383978,
];
const TAIL_BOTTOM = [
  1, 22.266688044328117, 235.387901782625, 1519.3775994075547, 6485.558298266761, 18615.571640885097,
  34900.95272114598, 38912.00328609327, 19685.429676859992,
];
const FAR_TOP = [
  0.023073441764940174, 0.215898534057957, 0.12740116116024736, 0.022235277870649807, 0.0014216191932278934,
  2.9112874951168793e-5,
];
const FAR_BOTTOM = [
  1, 1.284260096144911, 0.4682382124808651, 0.06598813786892856, 0.0037823963320275824, 7.297515550839662e-5,
];
const INVERSE_SQRT_2PI = 0.3989422804014327;

/**
 * Returns the probability that a standard normal variable is at most `x`. A model that calls it still
 * compiles.
 */
export function normalCdf(x: number): number {
  // The tail underflows to 0 before 40.
  const size = Math.min(Math.abs(x), 40);
  if (size <= 0.67448975) return 0.5 + (x * polynomial(x * x, CENTRE_TOP)) / polynomial(x * x, CENTRE_BOTTOM);
  let ratio;
  if (size <= 5.656854249492381) {
    ratio = polynomial(size, TAIL_TOP) / polynomial(size, TAIL_BOTTOM);
  } else {
    const w = 1 / (size * size);
    ratio = (INVERSE_SQRT_2PI - (w * polynomial(w, FAR_TOP)) / polynomial(w, FAR_BOTTOM)) / size;
  }
  // The square of `coarse` is exact, so rounding is not magnified by the exponential.
  const coarse = Math.floor(size * 16) / 16;
  const tail = exp(-0.5 * coarse * coarse) * exp(-0.5 * (size - coarse) * (size + coarse)) * ratio;
  return x < 0 ? tail : 1 - tail;
}
