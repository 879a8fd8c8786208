import { warningsAboutCode } from '../support/warnings.js';

/** How each model ran, as plain data. */
export async function report(models) {
  const outcomes = {};
  for (const [name, model] of Object.entries(models)) {
    const run = (options) => model.run(12, { seed: 1, nWorkers: 1, computeStats: false, ...options });
    const samplesOf = ({ columns }) => columns.map(({ results }) => results.join()).join(';');
    const result = await run({ backend: 'sequential' });
    const plain = samplesOf(await run({ backend: 'sequential', compile: false }));
    const onWorker = await run({ backend: 'thread', compile: false }).then(samplesOf, (error) => error);
    const { kernel, reason } = result.metadata;
    const warnings = warningsAboutCode(result) ?? [];
    const isSameOnWorkers = onWorker instanceof Error ? onWorker.message : onWorker === plain;
    outcomes[name] = { kernel, reason, warnings, samples: samplesOf(result), isSameOnWorkers };
  }
  return outcomes;
}
