// What the rest of the compiler needs to know about outer names.
export { unlistedIn } from './missing.js';
export { Namespace } from './namespace.js';
export { type Subject, outerValues } from './outer-values.js';
