import { expect } from 'vitest';

/** Resolves to the error with which the run rejects. */
export const failureOf = (run) =>
  run.then(
    () => expect.unreachable('The run should have failed.'),
    (error) => error,
  );
