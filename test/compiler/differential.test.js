// The plain function is the definition, so it is the source of every expected value here.
// For a long run, set ULAM_PROGRAMS to the number of programs and ULAM_SEED to any integer.
import fc from 'fast-check';
import { CompileError, SimulationError, defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { collectionPrograms } from './collection-programs.js';
import { PARAMS, subsetPrograms, wildPrograms } from './programs.js';
import { expectFormsAgree } from './support.js';

const numRuns = Number(process.env.ULAM_PROGRAMS ?? 150);
const seed = Number(process.env.ULAM_SEED ?? 1);
const timeout = 180_000 + 1000 * numRuns;

const modelOf = (body, params) => defineSimulation({ params, sample: new Function('rng', 'params', body) });

/** Every number of a run, or which sample failed. */
function outcome(model, n, options) {
  return model.run(n, { seed: 7, backend: 'sequential', computeStats: false, ...options }).then(
    ({ columns }) => columns.map((column) => column.toArray()),
    (error) => {
      const isOfOutputs = /in some samples, and text in others/.test(error.message);
      if (!(error instanceof SimulationError || isOfOutputs)) throw error;
      return error.message;
    },
  );
}

test('random programs give the same bits compiled and plain', { timeout }, async () => {
  const overrides = fc.record({ p: fc.constantFrom(1.5, 0, -0, -3), turns: fc.nat(6), flag: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(subsetPrograms, overrides, async (body, params) => {
      const model = modelOf(body, PARAMS);
      const compiled = await outcome(model, 23, { params, compile: true });
      expect(compiled).toEqual(await outcome(model, 23, { params, compile: false }));
      await expectFormsAgree(model, { start: 0, end: 23 }, { params });
    }),
    { numRuns, seed },
  );
});

test('random programs on classes and collections do too', { timeout }, async () => {
  await fc.assert(
    fc.asyncProperty(collectionPrograms, fc.nat(4), async (source, turns) => {
      const model = defineSimulation({ params: PARAMS, sample: new Function(source)() });
      // The second run reuses the translation of the first.
      for (const params of [{}, { turns, p: -2 }]) {
        const compiled = await outcome(model, 23, { params, compile: true });
        expect(compiled).toEqual(await outcome(model, 23, { params, compile: false }));
      }
      await expectFormsAgree(model, { start: 0, end: 23 });
    }),
    { numRuns: process.env.ULAM_PROGRAMS ? numRuns : 50, seed },
  );
});

test('any function compiles faithfully, or gets a CompileError', { timeout }, async () => {
  const seen = { compiled: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(wildPrograms, async (body) => {
      const model = modelOf(body, { ...PARAMS, text: 'a' });
      const compiled = await outcome(model, 9, { compile: true }).catch((error) => error);
      if (compiled instanceof Error) {
        seen.refused++;
        expect(compiled).toBeInstanceOf(CompileError);
        // The check against the plain function is a last guard, which a sound compiler never needs.
        expect(compiled.message).not.toMatch(/when compiled/);
        expect(compiled.message).toMatch(/because [^]+To fix this, /);
        return;
      }
      seen.compiled++;
      // Plain JavaScript reads undefined from outside an array, and goes on.
      if (!/is outside the array/.test(compiled))
        expect(compiled).toEqual(await outcome(model, 9, { compile: false }));
    }),
    { numRuns: 10 * numRuns, seed },
  );
  expect(Math.min(seen.compiled, seen.refused)).toBeGreaterThan(numRuns);
});
