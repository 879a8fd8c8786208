// Each example model, against an answer that is found here without random numbers.
import { join } from 'node:path';
import { normalCdf } from 'ulam';
import { describe, expect, test } from 'vitest';
import dice from '../../examples/models/dice.mjs';
import insurance from '../../examples/models/insurance.mjs';
import neutrons from '../../examples/models/neutrons.mjs';
import project from '../../examples/models/project.mjs';
import queue from '../../examples/models/queue.mjs';
import { succeed } from '../support/commands.js';
import {
  expectClose,
  expectFit,
  expectSameBits,
  expectShare,
  expectWithinErrors,
} from '../support/numbers.js';
import { project as packedProject } from '../support/project.js';

const installed = join(packedProject, 'node_modules/ulam');
const run = (model, n, params) => model.run(n, { seed: 7, compile: true, backend: 'sequential', params });

const sum = (values) => values.reduce((total, value) => total + value, 0);
const tabulate = (length, valueAt) => Array.from({ length }, (_, i) => valueAt(i));

// Below, a distribution is an array: the probabilities of 0, 1, 2, … steps.

function cumulative(masses) {
  let total = 0;
  return masses.map((mass) => (total += mass));
}

function convolve(a, b) {
  const masses = new Array(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) masses[i + j] += a[i] * b[j];
  return masses;
}

function greaterOf(a, b) {
  const [belowA, belowB] = [cumulative(a), cumulative(b)];
  const below = (i) => (i < 0 ? 0 : (belowA[i] ?? 1) * (belowB[i] ?? 1));
  return tabulate(Math.max(a.length, b.length), (i) => below(i) - below(i - 1));
}

const meanOf = (masses, step) => step * sum(masses.map((mass, i) => i * mass));
const sdOf = (masses, step) =>
  step * Math.sqrt(sum(masses.map((mass, i) => i * i * mass)) - meanOf(masses, 1) ** 2);

/** Each mass is taken as spread evenly over half a step to either side. */
function quantileOf(masses, step, p) {
  const below = cumulative(masses);
  const i = below.findIndex((total) => total >= p);
  return { value: step * (i + 0.5 - (below[i] - p) / masses[i]), density: masses[i] / step };
}

function pertMasses([min, mode, max], step) {
  const peak = (mode - min) / (max - min);
  const heights = tabulate(Math.ceil(max / step), (i) => {
    const x = (i * step - min) / (max - min);
    return x > 0 && x < 1 ? x ** (4 * peak) * (1 - x) ** (4 - 4 * peak) : 0;
  });
  const total = sum(heights);
  return heights.map((height) => height / total);
}

function solveProject({ deadline, tasks }) {
  const [dayStep, costStep] = [0.05, 40];
  const [design, server, app, review, trials] = tasks.map(({ days }) => pertMasses(days, dayStep));
  const finish = [design, greaterOf(server, convolve(app, review)), trials].reduce(convolve);
  const due = Math.round(deadline / dayStep);
  const cost = tasks.map(({ days, dailyCost }) => pertMasses(days, costStep / dailyCost)).reduce(convolve);
  return {
    meanFinish: meanOf(finish, dayStep),
    lateChance: finish[due] / 2 + sum(finish.slice(due + 1)),
    meanCost: sum(
      tasks.map(({ days: [min, mode, max], dailyCost }) => (dailyCost * (min + 4 * mode + max)) / 6),
    ),
    p80Cost: quantileOf(cost, costStep, 0.8),
    finishSd: sdOf(finish, dayStep),
    costSd: sdOf(cost, costStep),
  };
}

/** By Panjer's recursion, with each claim rounded to the nearest step. */
function solveInsurance({ claimsPerYear, medianClaim, sigma }, confidence) {
  const [step, length] = [100, 5000];
  const below = (size) => (size > 0 ? normalCdf(Math.log(size / medianClaim) / sigma) : 0);
  const claim = tabulate(length, (i) => below((i + 0.5) * step) - below((i - 0.5) * step));
  const loss = [Math.exp(claimsPerYear * (claim[0] - 1))];
  for (let k = 1; k < length; k++) {
    let total = 0;
    for (let j = 1; j <= k; j++) total += j * claim[j] * loss[k - j];
    loss.push((claimsPerYear * total) / k);
  }
  const mean = claimsPerYear * medianClaim * Math.exp(sigma ** 2 / 2);
  const sd = Math.sqrt(claimsPerYear) * medianClaim * Math.exp(sigma ** 2);
  const atRisk = quantileOf(loss, step, confidence);
  // The moments of the excess (L − v)⁺ are those of L − v less the part below v, so the tail needs no table.
  const gap = mean - atRisk.value;
  const under = (power) => sum(loss.map((mass, i) => mass * Math.min(0, i * step - atRisk.value) ** power));
  const [excess, squared] = [gap - under(1), sd ** 2 + gap ** 2 - under(2)];
  const shortfall = atRisk.value + excess / (1 - confidence);
  return { mean, sd, atRisk, shortfall, shortfallSd: Math.sqrt(squared - excess ** 2) / (1 - confidence) };
}

/** Discrete ordinates: follows the flux from one collision to the next, through thin layers. */
function solveSlab({ thickness, scatterChance }) {
  const [layers, angles] = [400, 200];
  const width = thickness / layers;
  let collisions = tabulate(layers, (i) => Math.exp(-i * width) - Math.exp(-(i + 1) * width));
  const fates = { reflected: 0, absorbed: 0, transmitted: Math.exp(-thickness) };
  while (sum(collisions) > 1e-8) {
    fates.absorbed += (1 - scatterChance) * sum(collisions);
    const next = new Array(layers).fill(0);
    for (let angle = 0; angle < angles; angle++) {
      const path = width / ((angle + 0.5) / angles);
      const crossing = Math.exp(-path);
      const leaving = (1 - crossing) / path;
      for (const exit of ['transmitted', 'reflected']) {
        let current = 0;
        for (let k = 0; k < layers; k++) {
          const i = exit === 'transmitted' ? k : layers - 1 - k;
          const born = (scatterChance * collisions[i]) / (2 * angles);
          next[i] += current * (1 - crossing) + born * (1 - leaving);
          current = current * crossing + born * leaving;
        }
        fates[exit] += current;
      }
    }
    collisions = next;
  }
  return fates;
}

const threeDice = tabulate(3, () => tabulate(7, (face) => (face ? 1 / 6 : 0))).reduce(convolve);
const plan = solveProject(project.defaults);
const claims = solveInsurance(insurance.defaults, 0.99);
const slab = solveSlab(neutrons.defaults);

const expectMean = ({ mean, stdError }, truth) => expectWithinErrors(mean, truth, stdError);
const expectChance = ({ results }, truth) => expectShare(sum(results), results.length, truth);
const quantileError = ({ density }, p, n) => Math.sqrt((p * (1 - p)) / n) / density;

describe('known answers', () => {
  const n = 200_000;

  test('dice: the chance of each total', async () => {
    const { counts } = (await run(dice, n)).histogram({ bins: 16, range: [2.5, 18.5] });
    expect(sum(counts)).toBe(n);
    expectFit(Array.from(counts), threeDice.slice(3));
  });

  test('project: days, lateness and cost', async () => {
    const { cost, finish, isLate } = (await run(project, n)).outputs;
    expectMean(finish, plan.meanFinish);
    expectChance(isLate, plan.lateChance);
    expectMean(cost, plan.meanCost);
    expectWithinErrors(cost.percentile(80), plan.p80Cost.value, quantileError(plan.p80Cost, 0.8, n));
  });

  test('insurance: mean, value at risk and expected shortfall', async () => {
    const result = await run(insurance, n);
    const worstYears = { confidence: 0.99, tail: 'upper' };
    expectMean(result, claims.mean);
    const { atRisk, shortfall, shortfallSd } = claims;
    expectWithinErrors(result.valueAtRisk(worstYears), atRisk.value, quantileError(atRisk, 0.99, n));
    expectWithinErrors(result.expectedShortfall(worstYears), shortfall, shortfallSd / Math.sqrt(n));
  });

  test('queue: the steady state, where P(wait > t) = ρ exp(−(μ − λ) t)', async () => {
    const result = await run(queue, n, { arrivalRate: 1, serviceRate: 2, customers: 100 });
    expectMean(result, 0.5);
    for (const t of [0, 1, 4]) expectShare(n * result.probabilityAbove(t), n, 0.5 * Math.exp(-t));
  });

  test('queue: the second customer waits λ / (μ (λ + μ)) on average', async () => {
    expectMean(await run(queue, n, { arrivalRate: 1, serviceRate: 2, customers: 2 }), 1 / 6);
  });

  test('neutrons: a pure absorber', async () => {
    const { outputs } = await run(neutrons, n, { thickness: 1.5, scatterChance: 0 });
    expectChance(outputs.transmitted, Math.exp(-1.5));
    expectChance(outputs.absorbed, 1 - Math.exp(-1.5));
    expect(outputs.reflected.mean).toBe(0);
  });

  test('neutrons: isotropic scattering', async () => {
    const { outputs } = await run(neutrons, 1_000_000);
    for (const [fate, share] of Object.entries(slab)) expectChance(outputs[fate], share);
  });
});

const MODELS = { dice, project, insurance, queue, neutrons };

test.for(Object.keys(MODELS))('%s compiles, and equals its plain function', async (name) => {
  const options = { seed: 3, backend: 'sequential' };
  const compiled = await MODELS[name].run(1003, options);
  const plain = await MODELS[name].run(1003, { ...options, compile: false });
  expect([compiled.metadata.kernel, plain.metadata.kernel]).toEqual(['wasm', 'js']);
  expect(compiled.columns.map((column) => column.name)).toEqual(plain.columns.map((column) => column.name));
  compiled.columns.forEach(({ results }, column) => {
    const expected = plain.columns[column].results;
    // It alone calls `Math.log`, whose last digit depends on the engine.
    if (name === 'insurance') results.forEach((loss, i) => expectClose(loss, expected[i], 1e-14));
    else expectSameBits(results, expected);
  });
});

const inThousands = (...amounts) => amounts.map((amount) => amount / 1000);
const chance = (p, n) => [p, Math.sqrt((p * (1 - p)) / n)];

/** For each line that a script prints: the true value, and the standard error of the script's estimate. */
const PRINTED = {
  dice: [[10.5, Math.sqrt(8.75 / 1e6)], chance(sum(threeDice.slice(15)), 1e6)],
  project: [
    [plan.meanFinish, plan.finishSd / Math.sqrt(2e5)],
    chance(plan.lateChance, 2e5),
    inThousands(plan.meanCost, plan.costSd / Math.sqrt(2e5)),
    inThousands(plan.p80Cost.value, quantileError(plan.p80Cost, 0.8, 2e5)),
  ],
  insurance: [
    inThousands(claims.mean, claims.sd / Math.sqrt(5e5)),
    inThousands(claims.atRisk.value, quantileError(claims.atRisk, 0.99, 5e5)),
    inThousands(claims.shortfall, claims.shortfallSd / Math.sqrt(5e5)),
  ],
  queue: [[3, Math.sqrt(15 / 5e4)], chance(0.75, 5e4), chance(0.75 * Math.exp(-2.5), 5e4)],
  neutrons: [slab.reflected, slab.absorbed, slab.transmitted, Math.exp(-2)].map((p) => chance(p, 1e6)),
};

test.for(Object.keys(MODELS))('%s.mjs prints its estimates beside the true answers', async (name) => {
  const printed = await succeed(process.execPath, [join(installed, `examples/${name}.mjs`)]);
  const lines = [...printed.matchAll(/: ([\d.]+) \(known: ([\d.]+)\)$/gm)];
  expect(lines.length, printed).toBe(PRINTED[name].length);
  lines.forEach(([, estimate, known], i) => {
    const [truth, stdError] = PRINTED[name][i];
    const rounding = 0.5 * 10 ** -(known.split('.')[1]?.length ?? 0);
    expectClose(Number(known), truth, 0, rounding);
    expectClose(Number(estimate), truth, 0, 4 * stdError + rounding);
  });
});

test('the command runs a model, and importing it prints nothing', async () => {
  const args = ['dist/cli.js', 'run', 'examples/models/project.mjs', '-n', '1000', '--seed', '7', '--json'];
  const { mean, metadata } = JSON.parse(await succeed(process.execPath, args, { cwd: installed }));
  expect([mean, metadata.kernel]).toEqual([(await run(project, 1000)).mean, 'wasm']);
});
