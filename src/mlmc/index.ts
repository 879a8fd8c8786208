export type { Domain } from './bases/axis.js';
export type { Basis } from './bases/basis.js';
export { type BasisOptions, fourier, legendre, monomial } from './bases/families.js';
export { type OrthogonalOptions, orthogonalBasis } from './bases/orthogonal.js';
export type { Density } from './density/density.js';
export { type FitOptions, fitDensity } from './density/fit-density.js';
export {
  type DensityLike,
  exactCovariance,
  exactMoments,
  klDivergence,
  l2Distance,
} from './density/known-density.js';
export type { MomentEstimate } from './density/moments.js';
