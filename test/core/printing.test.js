import { inspect } from 'node:util';
import { defineSimulation } from 'ulam';
import { normal } from 'ulam/distributions';
import { syntheticModel } from 'ulam/mlmc';
import { expect, test } from 'vitest';

const game = defineSimulation({
  sample(rng) {
    const roll = rng.integer(1, 7);
    return { roll, face: String(roll), prize: roll > 3 ? roll : null };
  },
});
const result = await game.run(1000, { seed: 1, profile: true });

test('console.log shows a result as its table, and console.dir shows the fields', () => {
  expect(inspect(result)).toBe(String(result));
  expect(inspect(result, { customInspect: false })).toMatch(/nSimulations: 1000/);
  expect(inspect(result.profile)).toMatch(/^Profile: /);
});

test('an output is one line, with its nulls and its doubt', async () => {
  const { roll, face, prize } = result.outputs;
  const [, mean, error] = inspect(roll).match(/^mean (\S+) \(standard error (\S+)\)$/);
  expect([Number(mean), Number(error)]).toEqual([
    Number(roll.mean.toPrecision(6)),
    Number(roll.stdError.toPrecision(3)),
  ]);
  expect(inspect(face)).toMatch(/^(\d \(\d+\.\d%\); ){5}…$/);
  expect(inspect(prize)).toContain(`; ${prize.nullCount} null`);
  const heavy = await defineSimulation({ sample: (rng) => 1 / rng.random() }).run(10_000, { seed: 1 });
  expect(inspect(heavy.outputs.value)).toContain(`Warning: ${heavy.doubt}`);
});

test('so are distributions and multilevel results shown', async () => {
  expect(inspect({ cost: normal(3, 0.5) })).toBe('{ cost: normal(3, 0.5) }');
  const multilevel = await syntheticModel().run({ variance: 1e-2, levels: [0.5, 0.1], seed: 1 });
  expect(inspect(multilevel)).toBe(String(multilevel));
});
