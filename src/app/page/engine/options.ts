// Simulated prices and Greeks of calls and puts.
import { BlackScholesSimulation, type Estimated, type Greeks, blackScholesGreeks } from 'ulam';
import { OPTION_TYPES, type OptionType, type Terms } from '../terms.js';
import { keep } from './kept.js';
import type { TaskContext } from './protocol.js';
import {
  type AnyResult,
  type RunFacts,
  type RunRequest,
  factsOf,
  runOptions,
  samplingOptions,
} from './runs.js';

type ExerciseType = 'european' | 'american';

interface OptionsRequest extends RunRequest {
  terms: Terms;
  greeks: boolean;
  /** Undefined leaves out the American options. */
  exerciseDates: number | undefined;
}

export interface Contract {
  name: string;
  optionType: OptionType;
  exerciseType: ExerciseType;
  price: Estimated & { low: number; high: number };
  greeks?: Greeks<Estimated>;
  /** The Greeks' own `metadata` is lost on the way to the page. */
  greekWarnings?: string[];
  /** Of the European option, even for an American. */
  closedForm: Greeks;
  boundary?: { times: number[]; prices: number[] };
}

interface Options {
  facts: RunFacts;
  contracts: Contract[];
}

const QUOTE_SAMPLES = 65_536;

async function priceContract(
  request: OptionsRequest,
  exerciseType: ExerciseType,
  optionType: OptionType,
  { stage, signal }: TaskContext,
): Promise<[Contract, AnyResult]> {
  const { terms, simulations, exerciseDates, seed } = request;
  const isAmerican = exerciseType === 'american';
  const name = `${isAmerican ? 'American' : 'European'} ${optionType}`;
  const nSteps = isAmerican ? exerciseDates : 1;
  const simulation = new BlackScholesSimulation({ ...terms, optionType, exerciseType, nSteps });
  const result = await simulation.run(simulations, { ...runOptions(request), ...stage(name) });
  const { low, high } = result.stats.ciMean;
  const contract: Contract = {
    name,
    optionType,
    exerciseType,
    price: { value: result.mean, stdError: result.stdError, low, high },
    closedForm: blackScholesGreeks({ ...terms, optionType }),
  };
  if (request.greeks) {
    const options = { ...samplingOptions(request), ...stage(`${name}: Greeks`) };
    const greeks = await simulation.calculateGreeks(simulations, options);
    contract.greeks = greeks;
    contract.greekWarnings = greeks.metadata.warnings;
  }
  if (isAmerican) {
    const { times, prices } = await simulation.exerciseBoundary({ seed, signal });
    contract.boundary = { times: [...times], prices: [...prices] };
  }
  return [contract, result];
}

export async function options(request: OptionsRequest, context: TaskContext): Promise<Options> {
  const styles: ExerciseType[] = request.exerciseDates ? ['european', 'american'] : ['european'];
  const priced: [Contract, AnyResult][] = [];
  for (const style of styles)
    for (const type of OPTION_TYPES) priced.push(await priceContract(request, style, type, context));
  context.signal.throwIfAborted();
  keep('options', Object.fromEntries(priced.map(([{ name }, result]) => [name, result])));
  const warnings = priced.flatMap(([{ name }, { metadata }]) =>
    (metadata.warnings ?? []).map((warning) => `${name}: ${warning}`),
  );
  return {
    facts: { ...factsOf(priced[priced.length - 1][1]), warnings },
    contracts: priced.map(([contract]) => contract),
  };
}

/** European prices, quickly enough to follow a slider. */
export async function quote(
  { terms, seed }: { terms: Terms; seed: number },
  { signal }: TaskContext,
): Promise<Record<OptionType, Estimated>> {
  const price = async (optionType: OptionType): Promise<Estimated> => {
    const simulation = new BlackScholesSimulation({ ...terms, optionType, nSteps: 1 });
    const how = { seed, signal, backend: 'sequential', computeStats: false } as const;
    const { mean, stdError } = await simulation.run(QUOTE_SAMPLES, how);
    return { value: mean, stdError };
  };
  return { call: await price('call'), put: await price('put') };
}
