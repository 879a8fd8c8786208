// Native kernels have the bits of WebAssembly. Each toolchain takes its share of the models and programs, unless
// ULAM_EVERY_MODEL is set. For a long run, set ULAM_PROGRAMS to the number for each toolchain, and ULAM_SEED.
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import * as ulam from 'ulam';
import { describe, expect, test } from 'vitest';
import { collectionPrograms } from '../../compiler/collection-programs.js';
import { PARAMS, subsetPrograms } from '../../compiler/programs.js';
import { MODES, everyModel } from '../../support/every-model.js';
import { TOOLCHAINS, expectAsWasm, needToolchain } from './toolchains.js';

const { ULAM_EVERY_MODEL, ULAM_PROGRAMS = 4, ULAM_SEED = 1 } = process.env;
const timeout = 600_000 + 10_000 * ULAM_PROGRAMS;

const models = await everyModel(ulam, (name) => import(`../../../examples/models/${name}.mjs`));
for (const file of readdirSync(new URL('../../ordinary/models', import.meta.url)))
  if (file !== 'retirement-gaussian.mjs')
    models.push([file, (await import(`../../ordinary/models/${file.replace('.mjs', '')}.mjs`)).default]);

/** Lanes that part, long and short samples, the side stream, and the corners of each operator. */
const corners = ulam.defineSimulation({
  params: {
    odd: [
      0,
      -0,
      NaN,
      Infinity,
      -Infinity,
      5e-324,
      1e-310,
      -745.1,
      709.7,
      711,
      -2.5,
      2 ** 31,
      -(2 ** 53),
      1e300,
    ],
  },
  sample(rng, { odd }) {
    const [a, b] = [odd[rng.integer(0, odd.length)], odd[rng.integer(0, odd.length)]];
    let mixed = 0;
    for (let left = rng.random() < 0.1 ? 1100 : rng.integer(0, 9); left > 0; left--)
      mixed = Math.imul(mixed, 31) ^ (left % 3 ? rng.uint32() : 1e6 * rng.normal());
    const maths = [
      Math.exp(a),
      Math.log(a),
      Math.min(a, b),
      Math.max(a, b),
      Math.max(a, 0),
      Math.sqrt(a),
      a % b,
    ];
    const whole = [
      Math.fround(a),
      Math.floor(a),
      Math.ceil(a),
      Math.trunc(a),
      Math.abs(a),
      -a,
      a | 0,
      a >>> b,
      a & b,
    ];
    return { mixed, retried: rng.integer(0, 2.2e9), gamma: rng.gamma(0.3), maths, whole };
  },
});

describe.for(TOOLCHAINS)('$title', (toolchain) => {
  const place = TOOLCHAINS.indexOf(toolchain);

  test('the corners, in each sampling mode', async (context) => {
    needToolchain(context, toolchain);
    // The second block lies beyond 2^32, and starts inside a group.
    for (const sampling of MODES)
      for (const start of [0, 2 ** 33 + 45])
        expect(await expectAsWasm(toolchain, corners, { sampling }, { start, end: start + 601 })).toBe(601);
  });

  test('models, in each sampling mode', { timeout }, async (context) => {
    needToolchain(context, toolchain);
    for (const [, model] of models.filter((_, i) => ULAM_EVERY_MODEL || i % TOOLCHAINS.length === place))
      for (const sampling of MODES)
        expect(await expectAsWasm(toolchain, model, { sampling }, { start: 7, end: 210 })).toBe(203);
  });

  test('random programs', { timeout }, async (context) => {
    needToolchain(context, toolchain);
    const samples = fc.oneof(
      { weight: 14, arbitrary: subsetPrograms.map((body) => new Function('rng', 'params', body)) },
      { weight: 1, arbitrary: collectionPrograms.map((source) => new Function(source)()) },
    );
    const seen = { compared: 0, failing: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(samples, fc.constantFrom(...MODES), async (sample, sampling) => {
        const model = ulam.defineSimulation({ params: PARAMS, sample });
        try {
          seen[
            (await expectAsWasm(toolchain, model, { sampling }, { start: 0, end: 43 }))
              ? 'compared'
              : 'failing'
          ]++;
        } catch (error) {
          if (!(error instanceof ulam.CompileError || /too long to build/.test(error.message))) throw error;
          seen.refused++;
        }
      }),
      { numRuns: Number(ULAM_PROGRAMS), seed: 100 * ULAM_SEED + place, endOnFailure: true },
    );
    if (process.env.ULAM_PROGRAMS) console.log(toolchain.title, seen);
    expect(seen.compared).toBeGreaterThanOrEqual(ULAM_PROGRAMS / 4);
  });
});
