// What went into a run: all that it takes to repeat it.
import { type RunMetadata, forJson } from '../core/result/result.js';
import { formatSeconds } from '../support/text.js';
import { type Content, type Fact, factList, grid, remark } from './html.js';
import { figure } from './numbers.js';

interface Origin {
  metadata: Partial<RunMetadata>;
  nSimulations?: number;
  executionTime?: number;
}

const MAX_VALUE_LENGTH = 600;

/** Numbers keep every digit, so that the run can be repeated from the page. */
export function writeValue(value: unknown): string {
  const text = typeof value === 'object' ? JSON.stringify(forJson(value)) : String(value);
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}… (cut short)` : text;
}

export const factsOf = (values: object = {}): Fact[] =>
  Object.entries(values).map(([name, value]) => [name, writeValue(value)]);

function runFacts({ metadata, nSimulations, executionTime }: Origin): Fact[] {
  const { simulationName, seed, sampling, control, backend, nWorkers, kernel, timestamp, streamVersion } =
    metadata;
  const facts = {
    Model: simulationName,
    Samples: nSimulations && figure(nSimulations),
    Seed: seed?.entropy,
    'Spawn key': seed && seed.spawnKey.join() !== '0' && `[${seed.spawnKey.join(', ')}]`,
    'Stream version': streamVersion,
    Sampling: sampling,
    Control: control && `${control.output}, with the known mean ${control.mean}`,
    Backend: backend && `${backend}${nWorkers && nWorkers > 1 ? ` × ${nWorkers}` : ''}, ${kernel}`,
    Started: timestamp?.replace('T', ' ').replace(/\.\d+Z$/, ' UTC'),
    Time: executionTime !== undefined && formatSeconds(executionTime),
  };
  return Object.entries(facts).flatMap(([name, value]) => (value ? [[name, String(value)] as const] : []));
}

export function inputLists(origin: Origin, others: Fact[] = []): Content {
  const { params, reason } = origin.metadata;
  return [
    grid(factList([...factsOf(params), ...others]), factList(runFacts(origin))),
    reason && remark(reason),
  ];
}
