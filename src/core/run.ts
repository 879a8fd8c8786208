// A run from its plan to its result. Each step is a folder here; docs/architecture.md follows them.
import { isProbability } from '../stats/events.js';
import { placesOf } from '../support/layout.js';
import { finishPaced } from '../support/steps.js';
import { collectSamples } from './collect/collect.js';
import { isHarmful, roundingWarning } from './execute/rounding.js';
import { sample } from './execute/sample.js';
import { DOUBTS } from './model/model.js';
import { workOfSample } from './place/choose-kernel.js';
import { load } from './place/variants.js';
import { type Plan, STREAM_VERSION } from './plan/plan.js';
import { knownMeans } from './plan/reduction.js';
import { Recorder } from './profile/recorder.js';
import { describeOutputs } from './result/describe-outputs.js';
import { whereaboutsOf } from './result/reason.js';
import { type RunMetadata, SimulationResult } from './result/result.js';
import { checkOutputs } from './result/warnings.js';

export async function runPlan(plan: Plan): Promise<SimulationResult<object, unknown, unknown>> {
  const { model, n, params, inputs, seed, settings } = plan;
  const { sampling, control } = settings;
  const recorder = settings.profile && new Recorder();
  const [timestamp, started] = [new Date().toISOString(), performance.now()];
  const loaded = await load(plan, recorder);
  const sampled = await sample(plan, loaded, (sampler) => collectSamples(sampler, n, settings));
  const executionTime = (performance.now() - started) / 1000;

  const { collected, rounding = [], warnings } = sampled;
  const { layout, count, monitor } = collected;
  if (count < n) settings.onProgress?.(count, count);
  warnings.push(...(model[DOUBTS]?.(inputs?.typical ?? params) ?? []));
  const known = knownMeans(plan, control, warnings);
  const columns = await finishPaced(describeOutputs(collected, plan, known), settings.signal);
  const [variant] = loaded.variants;
  const fixed = placesOf(layout).map(
    ({ key }) => !plan.blend && !!variant.compilation?.fixedOutputs.has(key),
  );
  const checks = checkOutputs(columns, plan, { count, isSingle: rounding.length > 0, fixed });
  const doubts = plan.hasNoErrorBars ? [] : await finishPaced(checks, settings.signal);
  warnings.push(...doubts);
  const probabilities = columns.flatMap(({ input, summary }, i) =>
    isProbability(input) && !fixed[i] && !plan.hasNoErrorBars ? [summary.name] : [],
  );
  rounding.forEach(({ bias }, column) => {
    const { name, stdError } = columns[column].summary;
    if (isHarmful(bias, stdError)) warnings.push(roundingWarning(name, bias));
  });
  warnings.push(...(monitor?.warnings() ?? []));
  const metadata: RunMetadata<object> = {
    simulationName: model.name,
    timestamp,
    params,
    ...inputs?.facts,
    seed,
    streamVersion: STREAM_VERSION,
    sampling,
    ...(control && { control }),
    ...whereaboutsOf(sampled, variant),
    ...(probabilities.length > 0 && { probabilities }),
    ...(warnings.length > 0 && { warnings }),
  };
  return new SimulationResult(
    {
      plan,
      layout,
      fixed,
      warnings: warnings.filter((each) => !doubts.includes(each)),
      columns: collected.columns,
      inputs: inputs?.resultsOf(plan, count) ?? {},
    },
    columns,
    { nSimulations: count, executionTime, metadata, ...monitor?.stop },
    recorder?.finish(count, () => workOfSample(variant.request)),
  );
}
