// The four kinds of run, from the settings.
import { builtInEngine, modelEngine } from '../engine/engine.js';
import type { RunRequest } from '../engine/runs.js';
import { Job } from './job.js';
import { readPlan } from './plan.js';
import { read, unwrap } from './settings.js';
import { estimate, history, terms, volatility } from './stock.js';

/** Random draws that take about a second. A longer run waits for the Run button. */
const QUICK_DRAWS = 5e7;
/** A bootstrap's draws cost about a tenth as much as a path's. */
const QUICK_RESAMPLED = 10 * QUICK_DRAWS;
const RUNS_FOR_GREEKS = 17;

function runRequest(): RunRequest {
  const sampling = read('sampling');
  return {
    simulations: read('simulations'),
    seed: read('seed'),
    sampling,
    backend: read('backend'),
    confidence: read('confidence'),
    ciMethod: read('ciMethod'),
    // Leaving out samples would break up pairs and replicates, so the field is offered only for random ones.
    nanPolicy: sampling === 'random' ? read('nanPolicy') : 'propagate',
  };
}

export const forecastJob = new Job({
  name: 'forecast',
  engine: builtInEngine,
  request() {
    const { spot, drift, driftStdError, periodsPerYear } = unwrap(estimate);
    const [horizon, method, typedDrift] = [read('horizon'), read('bootstrap'), read('drift')];
    const { closes, adjusted = false } = unwrap(history);
    return {
      ...runRequest(),
      spot,
      drift: typedDrift ?? drift,
      estimatedDrift:
        typedDrift === undefined ? { stdError: driftStdError, isAdjusted: adjusted } : undefined,
      volatility: unwrap(volatility),
      horizon,
      steps: Math.max(1, Math.round(horizon * read('stepsPerYear'))),
      paths: read('paths'),
      bootstrap: method === 'off' ? undefined : { method, resamples: read('resamples') },
      closes,
      periodsPerYear,
    };
  },
  isQuick: ({ simulations, steps, bootstrap }) =>
    simulations * Math.max(steps, 50) <= QUICK_DRAWS &&
    simulations * (bootstrap?.resamples ?? 0) <= QUICK_RESAMPLED,
});

export const optionsJob = new Job({
  name: 'options',
  engine: builtInEngine,
  request: () => ({
    ...runRequest(),
    terms: unwrap(terms),
    greeks: read('greeks'),
    exerciseDates: read('american') ? read('exerciseDates') : undefined,
  }),
  isQuick: ({ simulations, greeks, exerciseDates = 0 }) =>
    simulations * (2 * exerciseDates + 10) * (greeks ? RUNS_FOR_GREEKS : 5) <= QUICK_DRAWS,
});

export const portfolioJob = new Job({
  name: 'portfolio',
  engine: builtInEngine,
  request: () => ({ ...runRequest(), plan: readPlan() }),
  isQuick: ({ simulations, plan }) =>
    simulations * 4 * (plan.stepsPerYear ?? 0) * (plan.years ?? 0) <= QUICK_DRAWS,
});

export const modelJob = new Job({
  name: 'model',
  engine: modelEngine,
  request: () => ({ ...runRequest(), code: read('code'), changes: read('params'), output: read('output') }),
  // The code may have come in a link.
  isQuick: () => false,
});
