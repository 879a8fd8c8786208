import type { AnalysisFacts } from '../analysis/index.js';
import type { Surface } from '../charts/surface.js';
import type { PriceHistory } from '../market/price-history.js';
import type { Density } from '../mlmc/density/density.js';
import type { Estimated, Greeks } from '../simulations/options/greeks.js';
import { checkKeys, checkNumber, checkType, describe, isList, isRecord } from '../support/check.js';
import type { Bands } from './fan-chart.js';
import { hasFields, isAnalysis } from './subject.js';

/** The options of {@link htmlReport}. Most add a section to the report. */
export interface ReportOptions {
  /** The report's heading. Default: the simulation's name. */
  title?: string;
  /** Paragraphs under the title. */
  notes?: readonly string[];
  /** Further names and values, to list after the model's parameters. */
  inputs?: Readonly<Record<string, string | number>>;
  /** Results of `ulam/analysis`, each shown in a section of its own. */
  analyses?: readonly AnalysisFacts[];
  /** An option's simulated Greeks, from `calculateGreeks`. */
  greeks?: Greeks<Estimated>;
  /** An option's exact Greeks, from `blackScholesGreeks`, to show beside the simulated ones. */
  closedForm?: Greeks;
  /** Grids of numbers to draw as 3D surfaces. */
  surfaces?: readonly Surface[];
  /** Percentiles over time, from `percentileBands`, to show as a fan chart and a table. */
  bands?: Bands & {
    /** What they are percentiles of. Default `'Wealth'`. */
    name?: string;
  };
  /** A price history to draw, from `parsePriceHistory`. */
  history?: Pick<PriceHistory, 'dates' | 'closes'> &
    Partial<PriceHistory> & {
      /** A name for it, such as a ticker or a file name. */
      name?: string;
    };
  /** A density to draw, from `fitDensity` of `ulam/mlmc`. */
  density?: Density;
}

const GREEK_NAMES = ['price', 'delta', 'gamma', 'vega', 'theta', 'rho'] as const;

function checkShape(name: string, value: unknown, source: string, isRight: boolean): void {
  if (!isRight) throw new TypeError(`${name} must be ${source}; got ${describe(value)}.`);
}

function checkNumbers(name: string, values: unknown, length?: number): void {
  const areNumbers = isList(values) && [...values].every((value) => typeof value === 'number');
  checkShape(name, values, 'an array of numbers', areNumbers);
  const { length: found } = values as number[];
  if (length !== undefined && found !== length)
    throw new RangeError(`${name} must have ${length} numbers; got ${found}.`);
}

function checkSurface(name: string, surface: Surface): void {
  checkShape(name, surface, 'an object with title, x, y and z', hasFields(surface, 'title', 'x', 'y', 'z'));
  checkType(`${name}.title`, surface.title, 'string');
  for (const axis of ['x', 'y', 'z'] as const)
    checkType(`${name}.${axis}.label`, surface[axis]?.label, 'string');
  for (const axis of ['x', 'y'] as const) {
    const { values } = surface[axis];
    checkNumbers(`${name}.${axis}.values`, values);
    checkNumber(`The length of ${name}.${axis}.values`, values.length, { integer: true, min: 2 });
    Array.from(values).forEach((value, i) => checkNumber(`${name}.${axis}.values[${i}]`, value));
  }
  const { x, y, z } = surface;
  const hasRows = Array.isArray(z.values) && z.values.length === y.values.length;
  checkShape(`${name}.z.values`, z.values, `${y.values.length} rows, one for each y`, hasRows);
  Array.from(z.values).forEach((row, j) => checkNumbers(`${name}.z.values[${j}]`, row, x.values.length));
}

function checkHistory(history: NonNullable<ReportOptions['history']>): void {
  // As `isIsoDate` of ulam/market, which a report should not have to load.
  const isDate = (date: string): boolean =>
    /^\d{4}-\d\d-\d\d$/.test(date) && new Date(date).toJSON()?.startsWith(date) === true;
  const dates = history?.dates;
  const isOrdered =
    Array.isArray(dates) &&
    dates.length > 0 &&
    dates.every((date, i) => isDate(date) && !(date < dates[i - 1]));
  checkShape('history.dates', dates, 'dates such as "2024-01-02", oldest first', isOrdered);
  checkNumbers('history.closes', history.closes, dates.length);
  if (history.name !== undefined) checkType('history.name', history.name, 'string');
}

function checkBands(bands: NonNullable<ReportOptions['bands']>): void {
  checkShape('bands', bands, 'what percentileBands gives', hasFields(bands, 'times', 'mean', 'percentiles'));
  if (bands.name !== undefined) checkType('bands.name', bands.name, 'string');
  checkNumbers('bands.times', bands.times);
  checkNumbers('bands.mean', bands.mean, bands.times.length);
  for (const [percent, values] of Object.entries(bands.percentiles))
    checkNumbers(`bands.percentiles[${percent}]`, values, bands.times.length);
}

export function checkReportOptions(options: ReportOptions): void {
  checkKeys("the report's options", options, [
    'title',
    'notes',
    'inputs',
    'analyses',
    'greeks',
    'closedForm',
    'surfaces',
    'bands',
    'history',
    'density',
  ]);
  const {
    analyses = [],
    title = '',
    notes = [],
    inputs = {},
    greeks,
    closedForm,
    surfaces = [],
    bands,
    history,
    density,
  } = options;
  checkType('title', title, 'string');
  checkShape('notes', notes, 'an array of strings', Array.isArray(notes));
  notes.forEach((note, i) => checkType(`notes[${i}]`, note, 'string'));
  checkShape('inputs', inputs, 'a plain object', isRecord(inputs));
  for (const [name, value] of Object.entries(inputs))
    checkShape(
      `inputs[${describe(name)}]`,
      value,
      'a string or a number',
      ['string', 'number'].includes(typeof value),
    );
  if (greeks !== undefined)
    checkShape(
      'greeks',
      greeks,
      'what calculateGreeks gives',
      GREEK_NAMES.every((name) => hasFields(greeks?.[name], 'value', 'stdError')),
    );
  if (closedForm !== undefined)
    checkShape(
      'closedForm',
      closedForm,
      'what blackScholesGreeks gives',
      GREEK_NAMES.every((name) => typeof closedForm?.[name] === 'number'),
    );
  checkShape('analyses', analyses, 'an array', Array.isArray(analyses));
  analyses.forEach((each, i) =>
    checkShape(`analyses[${i}]`, each, 'a result of ulam/analysis', isAnalysis(each)),
  );
  checkShape('surfaces', surfaces, 'an array', Array.isArray(surfaces));
  surfaces.forEach((surface, i) => checkSurface(`surfaces[${i}]`, surface));
  if (bands !== undefined) checkBands(bands);
  if (history !== undefined) checkHistory(history);
  if (density !== undefined)
    checkShape(
      'density',
      density,
      'what fitDensity gives',
      hasFields(density, 'converged', 'quantile', 'basis'),
    );
}
