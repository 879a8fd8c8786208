// Runs the user's own model, and compares backends on it.
import type { OutputResult, OutputSummary, RunOptions, TracePoint } from 'ulam';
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
  /** The names of those that are 0 or 1. */
  probabilities: string[];
  /** The first output that has numbers, if any does. */
  first: Described | undefined;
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

function firstNumeric<Metrics>({
  columns,
  nSimulations,
}: {
  columns: OutputResult<Metrics>[];
  nSimulations: number;
}): OutputResult<Metrics> | undefined {
  return columns.find(({ categories, nullCount }) => categories.length === 0 && nullCount < nSimulations);
}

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
      trials.push({ label, facts: factsOf(result), mean: firstNumeric(result)?.mean ?? NaN });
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
  const first = firstNumeric(result);
  const outcome: ModelRun = {
    name: metadata.simulationName,
    facts: factsOf(result),
    outputs: columns.slice(0, MAX_OUTPUTS_SHOWN).map((column) => column.toJSON()),
    outputCount: columns.length,
    probabilities: metadata.probabilities ?? [],
    first: first && describe(first),
    trace: first ? traceOf(first) : [],
    trials: request.compare ? await compareBackends(simulation, request, context) : [],
  };
  keep('model', { [outcome.name]: result });
  return outcome;
}
