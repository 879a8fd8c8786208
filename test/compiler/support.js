import { runBlock } from 'ulam';
import { expect } from 'vitest';

export const QUICKLY = { seed: 3, backend: 'sequential', computeStats: false };

export const samplesOf = ({ columns }) =>
  Object.fromEntries(columns.map((column) => [column.name, column.toArray()]));

/** The plain function is the definition. */
export async function expectAsPlain(model, n = 203, options = {}) {
  const [compiled, plain] = [
    await model.run(n, { ...QUICKLY, ...options, compile: true }),
    await model.run(n, { ...QUICKLY, ...options, compile: false }),
  ];
  expect(Object.entries(samplesOf(compiled))).toEqual(Object.entries(samplesOf(plain)));
  return compiled;
}

/** What a backend is given for a run of `n` samples. Nothing is computed. */
export function jobOf(model, n, options) {
  const backend = { name: 'spy', run: (job) => Promise.reject(job) };
  return model
    .run(n, { ...QUICKLY, keepResults: false, compile: true, ...options, backend })
    .catch((job) => job);
}

/** Holds the form of a kernel that computes one sample at a time to the other. False if the kernel has no such form. */
export async function expectFormsAgree(model, block, options) {
  const job = await jobOf(model, 1e9, options);
  const { single, ...four } = job.kernel;
  if (!single) return false;
  const [found, expected] = [
    await runBlock({ ...job, kernel: single }, block),
    await runBlock({ ...job, kernel: four }, block),
  ];
  expect(found.failure).toEqual(expected.failure);
  if (!expected.failure) expect(found.columns).toEqual(expected.columns);
  return true;
}
