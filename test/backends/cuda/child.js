// What the programs of addon.test.js can use. They run in child processes, where a crash or a leak can be seen.
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { readReport } from './report.js';

export const { loadCudaAddon } = await import(process.env.ADDON_LOADER);

/** Sample i is data[0] × i + key0, by way of the scratch memory. The status is the first multiple of 100. */
export const KERNEL = `
  struct Batch { unsigned key0, key1, count, unused; unsigned long long start; long long fuel; };
  extern "C" __global__ void ulam_sample(const unsigned char* data, unsigned char* output, unsigned char* scratch, Batch batch) {
    const unsigned i = blockIdx.x * blockDim.x + threadIdx.x;
    if (i >= batch.count) return;
    double* own = (double*)scratch + i;
    *own = *(const double*)data * (double)(batch.start + i) + batch.key0;
    ((double*)output)[1 + i] = *own;
    if ((batch.start + i) % 100 == 0) atomicMin((unsigned*)output, i);
  }`;

export const SLOPE = new Uint8Array(Float64Array.of(0.5).buffer);

export async function open(deviceId = 0, source = KERNEL) {
  const addon = await loadCudaAddon();
  return addon.open(deviceId, await addon.compile(source, 86), SLOPE);
}

export function request(count, { stream = 0, start = 0 } = {}) {
  const batch = new Uint8Array(Uint32Array.of(7, 0, count, 0, start, 0, 0, 0).buffer);
  return { stream, batch, threads: count, outputBytes: 8 + 8 * count, scratchBytes: 8 * count };
}

export async function samples(module, count, options) {
  const { bytes } = await module.launch(request(count, options));
  return [...new Float64Array(bytes, 8)];
}

/** Resolves to what JSON can carry of the rejection. */
export const failure = (promise) =>
  promise.then(
    () => 'no failure',
    ({ name, message, code }) => ({ name, message, code }),
  );

export const report = () => readReport(process.env.ULAM_STAND_IN_journal);

export async function untilStarted(kernels) {
  while (report().started < kernels) await sleep(2);
}

export const openGate = () => writeFileSync(process.env.ULAM_STAND_IN_gate, '');
