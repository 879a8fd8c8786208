import { finishPaced } from '../support/steps.js';
import { collectSamples } from './collect/collect.js';
import { describeOutputs } from './result/describe-outputs.js';
import { Recorder } from './profile/recorder.js';
import { SimulationResult } from './result/result.js';
import { isHarmful, roundingWarning } from './execute/rounding.js';
import { load, sample } from './execute/sample.js';
import type { Plan } from './place/variants.js';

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
  const columns = await finishPaced(describeOutputs(collected, plan), settings.signal);
  const warnings = rounding.flatMap(({ bias }, column) => {
    const { name, stdError } = columns[column].summary;
    return isHarmful(bias, stdError) ? [roundingWarning(name, bias)] : [];
  });
  warnings.push(...(monitor?.warnings() ?? []));
  if (warnings.length > 0) metadata.warnings = [...(metadata.warnings ?? []), ...warnings];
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
