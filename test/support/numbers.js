import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

export function reference(name) {
  return JSON.parse(readFileSync(new URL(`../reference/${name}.json`, import.meta.url), 'utf8'));
}

export function expectClose(actual, expected, relative, absolute = 0) {
  const allowed = Math.max(relative * Math.abs(expected), absolute);
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(allowed);
}

/** A correct estimate fails this once in 16,000 seeds. */
export function expectWithinErrors(estimate, truth, stdError, errors = 4) {
  expectClose(estimate, truth, 0, errors * stdError);
}

/** `count` successes in `n` trials, against their probability. */
export function expectShare(count, n, probability) {
  expectWithinErrors(count / n, probability, Math.sqrt((probability * (1 - probability)) / n));
}

/** Pearson's statistic must lie within four standard deviations, by the Wilson-Hilferty transform. */
export function expectFit(counts, probabilities) {
  const n = counts.reduce((sum, count) => sum + count);
  const statistic = counts.reduce(
    (sum, count, i) => sum + (count - n * probabilities[i]) ** 2 / (n * probabilities[i]),
    0,
  );
  const df = counts.length - 1;
  const z = (Math.cbrt(statistic / df) - 1 + 2 / (9 * df)) / Math.sqrt(2 / (9 * df));
  expect(z, `chi-square ${statistic} on ${df} degrees of freedom`).toBeLessThan(4);
}

/** Unlike `toEqual`, it is quick on long arrays. It tells -0 from 0, and takes all NaNs as one. */
export function expectSameBits(actual, expected) {
  expect(actual.length).toBe(expected.length);
  const at = actual.findIndex((value, i) => !Object.is(value, expected[i]));
  expect(at, `${actual[at]} against ${expected[at]} at index ${at}`).toBe(-1);
}

/** All of a result that a seed fixes. */
export function statisticsOf(result) {
  return { ...result.toJSON(), executionTime: undefined, metadata: undefined };
}

export const average = (values) => values.reduce((sum, value) => sum + value) / values.length;
