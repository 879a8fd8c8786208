// ulam beside its last release, and beside itself on other backends.
import * as ulam from 'ulam';
import * as mlmc from 'ulam/mlmc';
import * as insurance from '../../examples/models/insurance.mjs';
import { coldStart } from '../cold.mjs';
import { compare } from '../measure.mjs';
import { importRelease } from '../peers/release.mjs';
import { WORK, timeWork } from '../work.mjs';

export const needsPython = false;

/** No slower, but for the noise in a best time. */
const NO_SLOWER = 0.95;
/** A seed fixes the answer, on every backend and in every release. */
const SAME_ANSWER = { agreement: 0 };

const ONE_CORE = { backend: 'sequential' };
const TWO_CORES = { backend: 'auto', nWorkers: 2 };

/** The jobs whose samples take only a few draws, and how much faster than the release each must be on one core. */
const SHORT = [
  { name: 'european', title: 'European, kept', gain: 1.5 },
  { name: 'european', title: 'European, streamed', gain: 2, options: { keepResults: false } },
  { name: 'multilevel', title: WORK.multilevel.title, gain: 2 },
];
const ALL = Object.entries(WORK).map(([name, { title }]) => ({ name, title }));
const OTHERS = ALL.filter(({ name }) => !SHORT.some((job) => job.name === name));

const current = { ulam, mlmc, insurance };
const loadRelease = async () => ({
  ulam: await importRelease('dist/index.js'),
  mlmc: await importRelease('dist/mlmc.js'),
  insurance: await importRelease('examples/models/insurance.mjs'),
});

function contender(modules, { name, options }, { backend, ...cores }) {
  return () => timeWork(modules, name, backend, { ...options, ...cores });
}

const againstRelease = (job, label, cores, atLeast = NO_SLOWER) => ({
  name: `${job.title}, ${label}, against the release`,
  atLeast,
  measure: async () =>
    compare(contender(current, job, cores), contender(await loadRelease(), job, cores), SAME_ANSWER),
});

export default [
  ...[...SHORT, ...OTHERS].map((job) => againstRelease(job, 'one core', ONE_CORE, job.gain)),
  ...[...SHORT, ...OTHERS].map((job) => againstRelease(job, 'two cores', TWO_CORES)),
  ...SHORT.map((job) => ({
    name: `${job.title}, two cores, against one`,
    atLeast: 1.4,
    measure: () =>
      compare(contender(current, job, TWO_CORES), contender(current, job, ONE_CORE), SAME_ANSWER),
  })),
  ...ALL.map(({ name, title }) => ({
    name: `${title}, cold, auto against sequential`,
    atLeast: NO_SLOWER,
    measure: () => compare(coldStart(name, 'auto'), coldStart(name, 'sequential'), SAME_ANSWER),
  })),
];
