// CUDA runs only in Node, with an addon that the installed package builds.
import { BackendUnavailableError } from '../../build/js/support/errors.js';

export function emitCuda() {
  throw new BackendUnavailableError(
    'CUDA needs Node. The minified files leave it out; import the package "ulam".',
  );
}

export const loadCudaAddon = async () => emitCuda();
export const acquireDevice = loadCudaAddon;
export const isCudaWarm = () => false;
export function releaseCudaDevices() {}
