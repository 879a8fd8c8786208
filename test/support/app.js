// The small application in test/platform/app, and what its report must say after a tool has rewritten it.
import { readFileSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';

const folder = new URL('../platform/app/', import.meta.url);

export const APP = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]),
);

export const NAMES_A_BINDING = /`([\w$]+)` (is|are) defined outside [^]*uses(:| =) \(\) => \[([^\]]*, )?\1\]/;

/** Each model must compile if the original does, and give its bits on the calling thread and on workers. */
export function expectSameReport(actual, original) {
  for (const [name, expected] of Object.entries(original.models)) {
    const { auto, thread, plain, plainOnThread } = actual.models[name];
    const { kernel, samples } = expected.auto;
    expect.soft(auto.kernel, `${name}: ${auto.reason ?? auto.error}`).toBe(kernel);
    expect.soft(thread, name).toMatchObject({ backend: 'thread', kernel });
    expect.soft(plainOnThread, name).toMatchObject({ backend: 'thread', kernel: 'js' });
    expect
      .soft(auto.samples === samples && thread.samples === samples, `${name} has the same bits`)
      .toBe(true);
    expect.soft(plainOnThread.samples === plain.samples, `${name} has the same bits when plain`).toBe(true);
  }
  expect(actual.unlisted).toMatchObject({
    samples: original.unlisted.samples,
    reason: expect.stringMatching(NAMES_A_BINDING),
  });
}
