// Runs that start from another program's samples.
import { createRng } from 'ulam';
import { MemoryStore, analyseStore, defineMultilevel, syntheticModel } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { fixedPart, rowsOf } from '../hpc/store/support.js';
import { expectClose, expectWithinErrors } from '../support/numbers.js';
import { FLUX, STEPS, foreignStore, perturbed, synthetic } from './foreign.js';

const model = syntheticModel({ failureRate: 0 });
const COUNTS = [1200, 300, 100];
const BASE = { levels: STEPS, seed: 1, backend: 'sequential' };
const start = (copyFrom, options = { counts: COUNTS.map((count) => 2 * count) }, store = new MemoryStore()) =>
  model.run({ ...BASE, store, copyFrom, ...options });

test('copied samples come first, and count towards the goal', async () => {
  const [source, store] = [foreignStore(COUNTS, synthetic), new MemoryStore()];
  const result = await start(source, { variance: 4e-4 }, store);
  expect([result.converged, result.warnings, result.copied.counts]).toEqual([true, [], COUNTS]);
  expect(result.levels[0].n).toBeLessThan((await model.run({ ...BASE, variance: 4e-4 })).levels[0].n + 600);
  // E √|x| = 2^¼ Γ(¾) / √π.
  expectWithinErrors(result.mean, 0.02 * 0.82218, result.stdError);
  let ownMean = 0;
  COUNTS.forEach((count, level) => {
    const rows = rowsOf(store, level);
    expect(rows.slice(0, count)).toEqual(rowsOf(source, level));
    expect(rows.length).toBeGreaterThanOrEqual(count + 20);
    for (const [, fine, coarse] of rows.slice(count)) ownMean += (fine - coarse) / (rows.length - count);
  });
  expectClose(result.copied.shift[0], result.mean - ownMean, 1e-9);
  expect(String(result)).toContain(
    'Samples copied from The store in memory: 1,200 + 300 + 100. They move the mean',
  );
  expect(result.quantities).toEqual(FLUX);
  expect(analyseStore(store).copied).toEqual(result.copied);
  expect(fixedPart(await model.renew(store))).toEqual(fixedPart(result));
  expect(fixedPart(await start(source, { variance: 4e-4 }, store))).toEqual(fixedPart(result));
  expect((await model.resume(store, { variance: 2e-4 })).converged).toBe(true);
});

test('an interrupted copy needs its source again, and then ends as an undisturbed one', async () => {
  const source = foreignStore(COUNTS, synthetic);
  const whole = fixedPart(await start(source));
  for (const fatal of [1, 2, 4, 5]) {
    const store = new MemoryStore();
    let calls = 0;
    store.add = (...args) => {
      if (++calls === fatal) throw new Error('The disk is full.');
      MemoryStore.prototype.add.apply(store, args);
    };
    await expect(start(source, undefined, store)).rejects.toThrow('The disk is full.');
    await expect(model.resume(store)).rejects.toThrow('Give copyFrom (--copy-from) again');
    expect(fixedPart(await model.resume(store, { copyFrom: source }))).toEqual(whole);
  }
});

describe('doubts are in the warnings', () => {
  const repeating = (period) => (_, fine, coarse, i) =>
    perturbed(createRng(fine * 100, i % period).normal(), fine, coarse);
  test.for([
    [
      'a shifted mean',
      (rng, ...steps) => perturbed(rng.normal(0.3), ...steps.slice(0, 2)),
      /another model.*the mean of flux on level 0/,
    ],
    [
      'a wider input',
      (rng, ...steps) => perturbed(rng.normal(0, 1.3), ...steps.slice(0, 2)),
      /another model.*the variance of flux/,
    ],
    [
      'another scheme',
      (rng, fine, coarse) => synthetic(rng, fine, fine === 0.02 ? 0.15 : coarse),
      /fine − coarse of flux on level 2/,
    ],
    [
      'a generator that restarted',
      repeating(1000),
      /33% of the copied samples on level 0 repeat another on that level/,
    ],
    [
      'levels that share inputs',
      (_, fine, coarse, i) => perturbed(createRng(7, i).normal(), fine, coarse),
      /level 1 repeat another on the level before/,
    ],
    [
      'NaN results',
      (rng, fine, coarse, i) => synthetic(rng, i === 3 ? NaN : fine, coarse),
      /3 of the samples of .* had failed/,
    ],
  ])('of %s', async ([, draw, pattern]) => {
    const store = new MemoryStore();
    const { warnings, mean } = await start(foreignStore(COUNTS, draw), undefined, store);
    expect(warnings.join('\n')).toMatch(pattern);
    expect(Number.isFinite(mean)).toBe(true);
    expect(analyseStore(store).warnings).toEqual(warnings);
  });

  test('of too few new samples', async () => {
    const source = foreignStore(COUNTS, synthetic);
    expect((await start(source, { counts: [10, 10, 10] })).warnings).toEqual([
      expect.stringMatching(/^Level 0 has too few new/),
    ]);
    expect((await start(source, { variance: 1 })).warnings).toEqual([
      expect.stringMatching(/too few new samples to confirm/),
    ]);
  });
});

test.for([
  ['skewed', (x, step) => Math.exp(1.5 * x + step * x)],
  ['tied', (x, step) => Math.max(0, x + step * x - 1)],
  ['rare', (x, step) => +(x + step > 2)],
])('%s samples of one model seldom raise a false alarm', async ([, solve]) => {
  const sample = (rng, _, { fineStep, coarseStep }) => {
    const x = rng.normal();
    return { fine: solve(x, fineStep), coarse: solve(x, coarseStep) };
  };
  const same = defineMultilevel({ sample });
  const draw = (rng, fineStep, coarseStep) => Object.values(sample(rng, {}, { fineStep, coarseStep }));
  let alarms = 0;
  for (let seed = 0; seed < 30; seed++) {
    const copyFrom = foreignStore([400, 100, 30], draw, 1000 + seed);
    const options = {
      ...BASE,
      seed,
      counts: [600, 130, 50],
      compile: false,
      copyFrom,
      store: new MemoryStore(),
    };
    alarms += (await same.run(options)).warnings.some((line) => /seem to be|repeat another/.test(line));
  }
  // At a rate of 1%, three in 30 have a chance of 0.003.
  expect(alarms).toBeLessThan(3);
});

test('what cannot be the same run is refused, and nothing is written', async () => {
  const [copyFrom, store] = [foreignStore(COUNTS, synthetic), new MemoryStore()];
  const refuses = (run, message) => expect(run).rejects.toThrow(message);
  const options = { ...BASE, variance: 1, copyFrom, store };
  await refuses(
    model.run({ ...options, levels: 3 }),
    "[0.5], and the model's has [1]. If the model is the same, give it levels: [0.5, 0.1, 0.02]",
  );
  await refuses(model.run({ ...options, levels: [0.5, 0.1] }), 'it has 3 levels, and the model has 2');
  await refuses(model.run({ ...options, store: undefined }), 'copyFrom needs a store');
  await refuses(model.run({ ...options, copyFrom: 'old.hdf5' }), 'copyFrom must be what readStore');
  await refuses(model.run({ ...options, copyFrom: new MemoryStore() }), 'has no samples to copy');
  const sample = () => ({ fine: [1, 2], coarse: [1, 2] });
  await refuses(defineMultilevel({ sample }).run(options), "of size 1, and the model's of size 2");
  const quantities = [{ ...FLUX[0], unit: 'mm' }];
  await refuses(defineMultilevel({ sample, quantities }).run(options), "its quantities are not the model's");
  expect([store.notes, store.levels]).toEqual([undefined, []]);

  const own = new MemoryStore();
  await model.run({ ...BASE, variance: 1, store: own });
  await refuses(model.run({ ...options, copyFrom: own }), 'is a store of ulam');
  await refuses(model.run({ ...options, store: own }), 'it did not start from the samples of');
  await model.run(options);
  await refuses(
    model.run({ ...options, copyFrom: foreignStore(COUNTS, synthetic, 5) }),
    'are not those that',
  );
  await refuses(model.resume(store, { params: { mean: 1 } }), 'the parameter mean was 0');
});
