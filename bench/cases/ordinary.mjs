// Models written without ulam in mind, beside a bare loop that gives the same function Math.random.
import { readdirSync } from 'node:fs';
import { inNewProcess } from '../measure.mjs';

export const needsPython = false;

const MODELS = new URL('../../test/ordinary/', import.meta.url);
const WAYS = { 'by default': {}, 'with compile: false': { compile: false } };
/** How long the bare loop, or the run on one worker, should take. */
const SECONDS = 0.4;

function time(model, job) {
  const args = JSON.stringify([new URL(`${model}.mjs`, MODELS), job]);
  return inNewProcess(`import { time } from './bench/ordinary/time.mjs';
    console.log(JSON.stringify(await time(...${args})));`);
}

const remembered = new Map();

function timeOnce(model, job) {
  const key = JSON.stringify([model, job]);
  if (!remembered.has(key)) remembered.set(key, time(model, job));
  return remembered.get(key);
}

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
  const bare = timeOnce(model, { seconds: SECONDS });
  const ours = timeOnce(model, { n: bare.n, options: { ...options, backend: 'sequential' } });
  if (!(Math.abs(ours.mean - bare.mean) <= 5 * Math.SQRT2 * ours.stdError))
    throw new Error(`The answers of ${model} differ: ${ours.mean} and ${bare.mean}.`);
  return compared(ours, bare);
}

function twoAgainstOne(model, options) {
  const on = (nWorkers) => ({ ...options, backend: 'thread', nWorkers });
  const one = time(model, { seconds: SECONDS, options: on(1) });
  return compared(time(model, { n: one.n, options: on(2) }), one);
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
    ...models.map((model) => ({
      name: `${model} ${way}, two workers against one`,
      atLeast: 1.7,
      measure: () => twoAgainstOne(model, options),
    })),
  ]);
});
