// From a run's samples to the statistics of each output.
import { Categories } from '../../stats/categories.js';
import { Dataset } from '../../stats/dataset.js';
import type { MetricInput } from '../../stats/metric-input.js';
import { datasetWithoutNulls } from '../../stats/nulls.js';
import { samplesAt } from '../../support/columns.js';
import { type Layout, UNNAMED, placesOf } from '../../support/layout.js';
import { portableSource } from '../../support/portable.js';
import { type Steps, finish, inChunks } from '../../support/steps.js';
import type { Samples } from '../collect/collect.js';
import { Monitor } from '../collect/monitor.js';
import { OutputTally } from '../collect/output-tally.js';
import { EVENTS } from '../model/model.js';
import { type Described, OutputResult, summarise } from './output-result.js';
import type { Plan } from '../plan/plan.js';

const NO_VALUES = /* @__PURE__ */ new Float64Array(0);

/** `known` has the true means, by name. */
export function* describeOutputs(
  samples: Samples,
  { model, params, inputs, seed, settings, blend }: Plan,
  known: Map<string, number>,
): Steps<Described<unknown>[]> {
  const { layout, count, columns, monitor, tally } = samples;
  const { nanPolicy, confidence, ess } = settings.context;
  const events = new Map(Object.entries(model[EVENTS]?.(inputs?.typical ?? params) ?? {}));
  // A built-in model declares all its events. Its other outputs, and Greeks, are amounts even if every sample is 0.
  const knowsKinds = blend !== undefined || portableSource(model.singleSimulation) !== undefined;
  const described: Described<unknown>[] = [];
  // Only outputs with numbers take a bootstrap stream. A compiled kernel knows the fields of a record that was
  // always null, where a plain function shows one output.
  let column = 0;
  for (const place of placesOf(layout)) {
    const { numberCount, textCount, texts } = tally.of(place);
    const nullCount = count - numberCount - textCount;
    const kept = columns && samplesAt(place, columns);
    const data = yield* numberCount > 0
      ? samples.dataset(place, nullCount, nanPolicy)
      : Dataset.of(NO_VALUES, nanPolicy);
    const context = { ...settings.context, seed };
    if (ess !== undefined && nullCount > 0) context.ess = Math.max(1, (ess * numberCount) / count);
    const input: MetricInput = { data, context, column };
    const exactMean = known.get(place.name) ?? (described.length === 0 ? known.get(UNNAMED) : undefined);
    if (exactMean !== undefined) input.exactMean = exactMean;
    if (knowsKinds || events.has(place.name)) input.isEvent = events.has(place.name);
    if (events.get(place.name) === false && data.moments.max === 0 && !inputs) input.exactMean = 0;
    if (numberCount > 0) {
      column++;
      input.reduction = monitor?.reductionOf(place, data, columns);
      if (nullCount > 0) input.nulls = { count: nullCount, among: kept };
    }
    const categories =
      numberCount > 0
        ? undefined
        : new Categories(texts ?? new Map(), confidence, monitor?.spreadOf(place) ?? (ess ?? count) / count);
    const summary = {
      ...(yield* summarise(place.name, input, texts ? undefined : settings.engine)),
      ...(texts && { percentiles: {}, categories: categories?.all() }),
      ...(nullCount > 0 && { nullCount }),
      // Counts are exact, with or without the samples.
      ...(numberCount === 0 && { approximate: false }),
    };
    const { values = NO_VALUES, tags } = kept ?? {};
    if (tags && numberCount < count)
      yield* inChunks(count, (start, end) => {
        for (let i = start; i < end; i++) if (tags[i] !== 0) values[i] = NaN;
      });
    described.push({ input, summary, categories, samples: kept });
  }
  return described;
}

/** `describeOutputs` for columns that are already in memory, with no known means and no control. */
export function* describeColumns(
  layout: Layout,
  columns: Float64Array[],
  plan: Plan,
): Steps<Described<unknown>[]> {
  const settings = { ...plan.settings, control: undefined, tolerance: undefined };
  const [tally, count] = [new OutputTally(), columns[0].length];
  tally.add({ start: 0, end: count, layout, columns });
  const monitor = Monitor.isNeeded(settings) ? new Monitor(settings, count, tally) : undefined;
  if (monitor) yield* monitor.add(layout, columns);
  const dataset: Samples['dataset'] = (place, ...rest) =>
    datasetWithoutNulls(samplesAt(place, columns), ...rest);
  return yield* describeOutputs({ layout, count, columns, monitor, tally, dataset }, plan, new Map());
}

/** A result for each name, which is made when it is first read. */
export function lazyInputs(
  names: readonly string[],
  valuesOf: (name: string) => Float64Array,
  plan: Plan,
): Record<string, OutputResult<unknown>> {
  const results = {};
  for (const name of names) {
    let result: OutputResult<unknown> | undefined;
    const make = (): OutputResult<unknown> => {
      const [described] = finish(describeColumns([{ name }], [valuesOf(name)], plan));
      return new OutputResult(plan.settings.keepResults ? described : { ...described, samples: undefined });
    };
    Object.defineProperty(results, name, { get: () => (result ??= make()), enumerable: true });
  }
  return results;
}
