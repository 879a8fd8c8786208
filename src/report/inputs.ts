// What went into a run: all that it takes to repeat it.
import type { OutputSummary } from '../core/result/output-result.js';
import type { RunMetadata } from '../core/result/result.js';
import { formatSeconds } from '../support/text.js';
import { type Content, type Fact, factList, grid, remark, table, tag } from './html.js';
import { figure, percent, within } from './numbers.js';
import { SPREAD_HEADER, spreadCells } from './statistics.js';
import { hasFields } from './subject.js';
import { writeValue } from './write-value.js';

interface Origin {
  metadata: Partial<RunMetadata>;
  nSimulations?: number;
  nEvaluations?: number;
  inputs?: Record<string, OutputSummary<unknown>>;
  executionTime?: number;
}

/** A live result draws its inputs again, up to two million of each, when they are read. */
const [MAX_DRAWS, MAX_DRAWS_EACH] = [4e7, 2e6];

export const factsOf = (values: object = {}): Fact[] =>
  Object.entries(values).flatMap(([name, value]): Fact[] =>
    value === undefined ? [] : [[name, writeValue(value)]],
  );

function runFacts({ metadata, nSimulations, nEvaluations, executionTime }: Origin): Fact[] {
  const { simulationName, seed, sampling, control, backend, nWorkers, kernel, timestamp, streamVersion } =
    metadata;
  const facts = {
    Model: simulationName,
    Samples: nSimulations && figure(nSimulations),
    Condition: metadata.condition && writeValue(metadata.condition.text),
    'Samples tried': metadata.condition && figure(metadata.condition.of),
    Evaluations: nEvaluations && figure(nEvaluations),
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

/** For a result of `where`, whose numbers would mislead without it. */
export function conditionNotice({ condition }: RunMetadata, name?: string): Content {
  if (!condition) return false;
  const { text, of, share, low, high } = condition;
  return tag(
    'p class="condition"',
    tag('strong', `${name === undefined ? 'Only' : `${name} has only`} the samples that meet `),
    tag('code', writeValue(text)),
    `. They are ${percent(share, 3)} of ${figure(of)}, with an interval of ${percent(low, 3)} to ${percent(high, 3)}.`,
  );
}

/** What the uncertain inputs came to in these samples. */
function drawsTable(origin: Origin): Content {
  const { inputs = {}, nSimulations = 0 } = origin;
  const isLive = hasFields(origin, 'where');
  if (isLive && Object.keys(inputs).length * Math.min(nSimulations, MAX_DRAWS_EACH) > MAX_DRAWS)
    return remark('The draws of the uncertain inputs are too many to describe here.');
  return table(
    ['Input, as drawn', 'Mean', ...SPREAD_HEADER],
    Object.entries(inputs).map(([name, input]) => [
      name,
      within(input.mean, input.std),
      ...spreadCells(input),
    ]),
  );
}

/** The parameters, then each uncertain input's distribution. */
export function modelFacts({ params, inputs = {}, correlations = [] }: Partial<RunMetadata>): Fact[] {
  return [
    ...factsOf(params).filter(([name]) => !Object.hasOwn(inputs, name)),
    ...factsOf(inputs),
    ...correlations.map(([a, b, value]): Fact => [`Rank correlation of ${a} and ${b}`, String(value)]),
  ];
}

export function inputLists(origin: Origin, others: Fact[] = []): Content {
  const { metadata } = origin;
  return [
    grid(factList([...modelFacts(metadata), ...others]), factList(runFacts(origin))),
    drawsTable(origin),
    metadata.reason && remark(metadata.reason),
  ];
}
