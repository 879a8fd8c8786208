import { BackendUnavailableError } from './errors.js';

/** For the builds in which `virtual:with-addons` is false. */
export function noCudaError(): Error {
  return new BackendUnavailableError(
    'CUDA needs Node. The minified files leave it out; import the package "ulam".',
  );
}
