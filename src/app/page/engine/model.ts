// Runs the user's own model, and compares backends on it.
import type { OutputResult, OutputSummary, RunOptions, TracePoint } from 'ulam';
import { type ExceedanceCurve, type PathBands, exceedanceCurve, pathBands } from 'ulam/report';
import { type Changes, type Parameter, overridesOf, parametersOf } from '../parameters.js';
import { keep } from './kept.js';
import { type Model, loadModel } from './load-model.js';
import { type TaskContext, messageOf } from './protocol.js';
import {
  type Described,
  type RunFacts,
  type RunRequest,
  describe,
  factsOf,
  runOptions,
  traceOf,
} from './runs.js';

export interface ModelRequest extends RunRequest {
  code: string;
  changes: Changes;
  /** The one to chart. If the model has none of this name, the first that has numbers. */
  output: string;
  compare?: boolean;
}

export type Trial = { label: string } & ({ facts: RunFacts; mean: number } | { problem: string });

export interface ModelRun {
  name: string;
  facts: RunFacts;
  outputs: OutputSummary[];
  outputCount: number;
  /** The names of those that are 0 or 1. */
  probabilities: string[];
  /** The names of those that have numbers. */
  chartable: string[];
  parameters: Parameter[];
  hasInputs: boolean;
  /** The output that is charted, if any has numbers. */
  charted: Described | undefined;
  exceedance: ExceedanceCurve | undefined;
  paths: PathBands[];
  trace: TracePoint[];
  trials: Trial[];
}

const CONTENDERS: Record<string, Pick<RunOptions<object>, 'backend' | 'compile'>> = {
  JavaScript: { backend: 'sequential', compile: false },
  WebAssembly: { backend: 'sequential', compile: true },
  Threads: { backend: 'thread' },
  WebGPU: { backend: 'webgpu' },
};
const MAX_OUTPUTS_SHOWN = 200;
const MAX_CHOICES = 1000;
const WARM_UP_SAMPLES = 4096;

function numericOutputs<Metrics>({
  columns,
  nSimulations,
}: {
  columns: OutputResult<Metrics>[];
  nSimulations: number;
}): OutputResult<Metrics>[] {
  return columns.filter(({ categories, nullCount }) => categories.length === 0 && nullCount < nSimulations);
}

/** The options of a run of this model, with the parameters that the user has changed. */
export function modelOptions(simulation: Model, request: ModelRequest): RunOptions<object> {
  return { ...runOptions(request), params: overridesOf(parametersOf(simulation.defaults), request.changes) };
}

async function compareBackends(
  simulation: Model,
  request: ModelRequest,
  { stage }: TaskContext,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const [label, how] of Object.entries(CONTENDERS)) {
    const options = { ...modelOptions(simulation, request), ...how, computeStats: false, percentiles: [] };
    try {
      // Compiling and starting workers are not what is being compared.
      await simulation.run(Math.min(WARM_UP_SAMPLES, request.simulations), options);
      const result = await simulation.run(request.simulations, { ...options, ...stage(label) });
      trials.push({ label, facts: factsOf(result), mean: numericOutputs(result)[0]?.mean ?? NaN });
    } catch (error) {
      trials.push({ label, problem: messageOf(error) });
    }
  }
  return trials;
}

export async function model(request: ModelRequest, context: TaskContext): Promise<ModelRun> {
  context.stage('Loading the model');
  const simulation = await loadModel(request.code);
  const options = { ...modelOptions(simulation, request), ...context.stage('Running the model') };
  const result = await simulation.run(request.simulations, options);
  const { columns, metadata } = result;
  const numeric = numericOutputs(result);
  const charted = numeric.find(({ name }) => name === request.output) ?? numeric.at(0);
  const probabilities = metadata.probabilities ?? [];
  const outcome: ModelRun = {
    name: metadata.simulationName,
    facts: factsOf(result),
    outputs: columns.slice(0, MAX_OUTPUTS_SHOWN).map((column) => column.toJSON()),
    outputCount: columns.length,
    probabilities,
    chartable: numeric.filter((each, i) => i < MAX_CHOICES || each === charted).map(({ name }) => name),
    parameters: parametersOf(simulation.defaults),
    hasInputs: Object.keys(metadata.inputs ?? {}).length > 0,
    charted: charted && describe(charted),
    exceedance: charted && !probabilities.includes(charted.name) ? exceedanceCurve(charted) : undefined,
    paths: pathBands(result).filter(({ times }) => times.length > 1),
    trace: charted ? traceOf(charted) : [],
    trials: request.compare ? await compareBackends(simulation, request, context) : [],
  };
  keep('model', { [outcome.name]: result });
  return outcome;
}
