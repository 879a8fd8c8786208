import { exp } from './exp.js';
import { acosh, asinh, atanh, cosh, sinh, tanh } from './hyperbolic.js';
import { log } from './log.js';
import { expm1, log1p } from './near-zero.js';
import { cbrt, hypot, log10, log2, pow } from './power.js';
import { acos, asin, atan, atan2, cos, sin, tan } from './trigonometric.js';

/** Our own form of each `Math` function that engines round in their own ways. */
// prettier-ignore
export const OWN_MATHS = {
  exp, expm1, log, log1p, log2, log10, pow, cbrt, hypot,
  sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, asinh, acosh, atanh,
};
