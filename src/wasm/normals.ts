import { Rng } from '../random/rng.js';
import type { Key } from '../random/seed.js';
import { kernelsFor, wasmProblem } from './kernels.js';

const LANES = 4;
const ARGS = 8;

/**
 * Returns a function that gives `length` standard normals for each batch number. They last until its next call, or
 * until another kernel runs. Element 4k + j is draw k of sample 4 × batch + j.
 */
export function normalBatches(key: Key, length: number): (batch: number) => Float64Array {
  const rows = Math.ceil(length / LANES);
  if (wasmProblem()) {
    const [rng, normals] = [new Rng({ key }), new Float64Array(LANES * rows)];
    return (batch) => {
      for (let lane = 0; lane < LANES; lane++) {
        rng.seek(LANES * batch + lane);
        for (let row = 0; row < rows; row++) normals[LANES * row + lane] = rng.normal();
      }
      return normals;
    };
  }
  const kernels = kernelsFor(ARGS + LANES * rows);
  return (batch) => {
    const scratch = kernels.scratch(ARGS + LANES * rows);
    scratch.set([0, rows]);
    kernels.open({ key }, LANES * batch, LANES);
    kernels.exports.drawColumns(kernels.scratchAddress, kernels.scratchAddress + 8 * ARGS, LANES, 8 * LANES);
    return scratch.subarray(ARGS);
  };
}
