// Models written without ulam in mind, beside a bare loop that gives the same function Math.random.
import { readdirSync } from 'node:fs';
import { inNewProcess } from '../measure.mjs';

export const needsPython = false;

const MODELS = new URL('../../test/ordinary/', import.meta.url);
const WAYS = { 'by default': {}, 'with compile: false': { compile: false } };
/** It keeps a value between samples, so workers refuse it. */
const STATEFUL = 'models/retirement-gaussian';
/** How long the bare loop, or the run on one worker, should take. */
const SECONDS = 0.4;

function time(model, job) {
  const args = JSON.stringify([new URL(`${model}.mjs`, MODELS), job]);
  return inNewProcess(`import { time } from './bench/ordinary/time.mjs';
    console.log(JSON.stringify(await time(...${args})));`);
}

/** The best timings of two sets of options, taken in turn so that a busy moment cannot spoil only one. */
function bestOfBoth(model, ourOptions, theirOptions) {
  const theirs = [time(model, { seconds: SECONDS, options: theirOptions })];
  const [{ n }] = theirs;
  const ours = [time(model, { n, options: ourOptions })];
  theirs.push(time(model, { n, options: theirOptions }));
  ours.push(time(model, { n, options: ourOptions }));
  return [ours, theirs].map(([first, second]) => (first.seconds < second.seconds ? first : second));
}

/** The geometric mean reuses each model's timings. */
const remembered = new Map();

function compared(ours, theirs) {
  const [first, second] = [ours, theirs].map(({ seconds, n }) =>
    Number(((1e9 * seconds) / n).toPrecision(3)),
  );
  return {
    figure: theirs.seconds / ours.seconds,
    detail: `${first} against ${second} ns a sample, kernel ${ours.kernel}`,
  };
}

function againstBareLoop(model, options) {
  const key = JSON.stringify([model, options]);
  if (!remembered.has(key)) remembered.set(key, bestOfBoth(model, { ...options, backend: 'sequential' }));
  const [ours, bare] = remembered.get(key);
  if (!(Math.abs(ours.mean - bare.mean) <= 5 * Math.SQRT2 * ours.stdError))
    throw new Error(`The answers of ${model} differ: ${ours.mean} and ${bare.mean}.`);
  return compared(ours, bare);
}

function twoAgainstOne(model, options) {
  const on = (nWorkers) => ({ ...options, backend: 'thread', nWorkers });
  return compared(...bestOfBoth(model, on(2), on(1)));
}

function geometricMean(models, options) {
  const figures = models.map((model) => againstBareLoop(model, options).figure);
  const least = Math.min(...figures);
  return {
    figure: Math.exp(figures.reduce((sum, figure) => sum + Math.log(figure), 0) / figures.length),
    detail: `the least is ${models[figures.indexOf(least)]}, at ${least.toPrecision(3)}×`,
  };
}

export default ['models', 'further'].flatMap((folder) => {
  const models = readdirSync(new URL(folder, MODELS)).map((file) => `${folder}/${file.replace('.mjs', '')}`);
  return Object.entries(WAYS).flatMap(([way, options]) => [
    ...models.map((model) => ({
      name: `${model} ${way}, against a bare loop`,
      atLeast: 0.85,
      measure: () => againstBareLoop(model, options),
    })),
    {
      name: `${folder}/* ${way}, against a bare loop (geometric mean)`,
      atLeast: folder === 'models' && way === 'by default' ? 4 : undefined,
      measure: () => geometricMean(models, options),
    },
    ...models
      .filter((model) => model !== STATEFUL)
      .map((model) => ({
        name: `${model} ${way}, two workers against one`,
        atLeast: 1.7,
        measure: () => twoAgainstOne(model, options),
      })),
  ]);
});
