import { columnNames } from '../support/layout.js';
import { type Steps, finishPaced } from '../support/steps.js';
import { type Samples, collectSamples } from './collect.js';
import { type Described, summarise } from './output-result.js';
import { SimulationResult } from './result.js';
import { type Plan, sample } from './sample.js';

function* describeColumns(samples: Samples, { seed, settings }: Plan): Steps<Described<unknown>[]> {
  const context = { ...settings.context, seed };
  const described = [];
  for (const [column, name] of columnNames(samples.layout).entries()) {
    const data = yield* samples.dataset(column, context.nanPolicy);
    const summary = yield* summarise(name, { data, context, column }, settings.engine);
    described.push({ data, summary, results: samples.columns?.[column] ?? new Float64Array(0) });
  }
  return described;
}

export async function runPlan(plan: Plan): Promise<SimulationResult<object, unknown, unknown>> {
  const { n, settings } = plan;
  const { collected, metadata, executionTime } = await sample(plan, (sampler) =>
    collectSamples(sampler, n, settings.keepResults, settings.signal),
  );
  const columns = await finishPaced(describeColumns(collected, plan), settings.signal);
  return new SimulationResult(collected.layout, columns, n, executionTime, metadata);
}
