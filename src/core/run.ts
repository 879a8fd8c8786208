import { columnNames } from '../support/layout.js';
import { type Steps, finishPaced } from '../support/steps.js';
import { type Samples, collectSamples } from './collect.js';
import { type Described, summarise } from './output-result.js';
import { Recorder } from './profile/recorder.js';
import { SimulationResult } from './result.js';
import { isHarmful, roundingWarning } from './rounding.js';
import { load, sample } from './sample.js';
import type { Plan } from './variants.js';

function* describeColumns(samples: Samples, { seed, settings }: Plan): Steps<Described<unknown>[]> {
  const context = { ...settings.context, seed };
  const described = [];
  for (const [column, name] of columnNames(samples.layout).entries()) {
    const data = yield* samples.dataset(column, context.nanPolicy);
    const input = { data, context, column, reduction: samples.monitor?.reductionOf(column, samples.columns) };
    const summary = yield* summarise(name, input, settings.engine);
    described.push({ input, summary, results: samples.columns?.[column] ?? new Float64Array(0) });
  }
  return described;
}

export async function runPlan(plan: Plan): Promise<SimulationResult<object, unknown, unknown>> {
  const { n, settings } = plan;
  const recorder = settings.profile && new Recorder();
  const {
    collected,
    metadata,
    executionTime,
    rounding = [],
    countWork,
  } = await sample(plan, await load(plan, recorder), (sampler) => collectSamples(sampler, n, settings));
  const { layout, count, monitor } = collected;
  if (count < n) settings.onProgress?.(count, count);
  const columns = await finishPaced(describeColumns(collected, plan), settings.signal);
  const warnings = rounding.flatMap(({ bias }, column) => {
    const { name, stdError } = columns[column].summary;
    return isHarmful(bias, stdError) ? [roundingWarning(name, bias)] : [];
  });
  if (warnings.length > 0) metadata.warnings = warnings;
  return new SimulationResult(
    layout,
    columns,
    {
      nSimulations: count,
      executionTime,
      metadata,
      ...monitor?.stop,
    },
    recorder?.finish(count, countWork),
  );
}
