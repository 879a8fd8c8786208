export type { Basis } from './bases/basis.js';
export { type BasisOptions, fourier, legendre, monomial } from './bases/families.js';
