import { MODELS, unlisted } from './models.js';

/** What came of a run, as plain data. */
export function outcomeOf(model, options, n = 200) {
  return model.run(n, { seed: 1, nWorkers: 1, ...options }).then(
    ({ columns, metadata: { backend, kernel, reason } }) => ({
      samples: columns.map(({ results }) => results.join()).join(';'),
      backend,
      kernel,
      reason,
    }),
    (error) => ({ error: `${error.name}: ${error.message}` }),
  );
}

export async function report() {
  const outcomes = { unlisted: await outcomeOf(unlisted), models: {} };
  for (const name of Object.keys(MODELS)) {
    outcomes.models[name] = {
      auto: await outcomeOf(MODELS[name]),
      thread: await outcomeOf(MODELS[name], { backend: 'thread' }),
      plain: await outcomeOf(MODELS[name], { backend: 'sequential', compile: false }),
      plainOnThread: await outcomeOf(MODELS[name], { backend: 'thread', compile: false }),
    };
  }
  return outcomes;
}
