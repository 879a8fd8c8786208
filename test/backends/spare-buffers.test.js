import { BlackScholesSimulation, SequentialBackend, ThreadBackend } from 'ulam';
import { expect, test } from 'vitest';

const N = 1_500_000;
const model = new BlackScholesSimulation({ nSteps: 1 });

test.each([SequentialBackend, ThreadBackend])(
  "blocks that a user's backend keeps are not overwritten: %o",
  async (Inner) => {
    const blocks = [];
    const backend = {
      name: 'keeper',
      run: (job, execution) =>
        new Inner().run(job, {
          ...execution,
          deliver(block) {
            blocks.push(block);
            execution.deliver(block);
          },
        }),
    };
    await model.run(N, { seed: 1, backend });
    const { results } = await model.run(N, { seed: 1, backend: new Inner() });
    const kept = new Float64Array(N);
    for (const { start, columns } of blocks) kept.set(columns[0], start);
    expect(kept.findIndex((value, i) => value !== results[i])).toBe(-1);
  },
);
