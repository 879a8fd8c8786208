// Runs the user's own model, and compares backends on it.
import type { OutputSummary, RunOptions, TracePoint } from 'ulam';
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

interface ModelRequest extends RunRequest {
  code: string;
  compare?: boolean;
}

export type Trial = { label: string } & ({ facts: RunFacts; mean: number } | { problem: string });

export interface ModelRun {
  name: string;
  facts: RunFacts;
  outputs: OutputSummary[];
  outputCount: number;
  first: Described;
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
const WARM_UP_SAMPLES = 4096;

async function compareBackends(
  simulation: Model,
  request: ModelRequest,
  { stage }: TaskContext,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const [label, how] of Object.entries(CONTENDERS)) {
    const options = { ...runOptions(request), ...how, computeStats: false, percentiles: [] };
    try {
      // Compiling and starting workers are not what is being compared.
      await simulation.run(Math.min(WARM_UP_SAMPLES, request.simulations), options);
      const result = await simulation.run(request.simulations, { ...options, ...stage(label) });
      trials.push({ label, facts: factsOf(result), mean: result.mean });
    } catch (error) {
      trials.push({ label, problem: messageOf(error) });
    }
  }
  return trials;
}

export async function model(request: ModelRequest, context: TaskContext): Promise<ModelRun> {
  context.stage('Loading the model');
  const simulation = await loadModel(request.code);
  const options = { ...runOptions(request), ...context.stage('Running the model') };
  const result = await simulation.run(request.simulations, options);
  const { columns, metadata } = result;
  const outcome: ModelRun = {
    name: metadata.simulationName,
    facts: factsOf(result),
    outputs: columns.slice(0, MAX_OUTPUTS_SHOWN).map((column) => column.toJSON()),
    outputCount: columns.length,
    first: describe(result.columns[0]),
    trace: traceOf(result),
    trials: request.compare ? await compareBackends(simulation, request, context) : [],
  };
  keep('model', { [outcome.name]: result });
  return outcome;
}
