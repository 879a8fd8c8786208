// The tornado and the sweep of the user's own model.
import * as analysis from 'ulam/analysis';
import { withValue } from '../parameters.js';
import { loadModel } from './load-model.js';
import { type ModelRequest, modelOptions } from './model.js';
import type { TaskContext } from './protocol.js';
import { type RunFacts, factsOf } from './runs.js';

export interface AnalysisRequest extends ModelRequest {
  /** The timestamp of the model's run that this follows. */
  after: string;
}

interface SweepRequest extends AnalysisRequest {
  /** Of the parameter. */
  path: string[];
  values: number[];
}

export interface Analysed {
  facts: RunFacts;
  /** For a report. */
  json: string;
}

interface SensitivityRun extends Analysed, Pick<analysis.Sensitivity, 'inputs' | 'groups' | 'noise'> {
  /** With every input free. */
  mean: number;
}

function analysed(result: analysis.Analysis): Analysed {
  const { metadata, nEvaluations, executionTime } = result;
  return {
    facts: factsOf({ metadata, nSimulations: nEvaluations, executionTime }),
    json: JSON.stringify(result),
  };
}

export async function sensitivity(request: AnalysisRequest, { stage }: TaskContext): Promise<SensitivityRun> {
  const { code, simulations, output } = request;
  const simulation = await loadModel(code);
  const options = { ...modelOptions(simulation, request), ...stage('Finding what drives it'), output };
  const found = await analysis.sensitivity(simulation, simulations, options);
  const { inputs, groups, noise, mean } = found;
  return {
    ...analysed(found),
    inputs,
    groups,
    noise,
    mean,
  };
}

export async function sweep(
  request: SweepRequest,
  { stage }: TaskContext,
): Promise<Analysed & Pick<analysis.Sweep, 'rows'>> {
  const { code, simulations, output, path, values } = request;
  const simulation = await loadModel(code);
  const over = { [path[0]]: values.map((value) => withValue({}, path, value)[path[0]]) };
  const options = { ...modelOptions(simulation, request), ...stage('Sweeping'), output, over };
  const found = await analysis.sweep(simulation, simulations, options);
  return { ...analysed(found), rows: found.rows };
}
