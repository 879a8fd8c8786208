// What the plots share.
import type { Axis } from '../../charts/scale.js';
import { COLOURS, type Series } from '../../charts/series.js';
import { checkKeys, checkNumber, checkType, describe } from '../../support/check.js';

/** The options of {@link plotLevels} and {@link plotBootstrap}. */
export interface PlotOptions {
  /** The plot's title. By default it says what is plotted. */
  title?: string;
}

export const LEVEL_AXIS: Axis = { kind: 'index', label: 'Level' };

export function checkPlotOptions(options: PlotOptions, others: readonly string[] = []): void {
  checkKeys("the plot's options", options, ['title', ...others]);
  if (options.title !== undefined) checkType('title', options.title, 'string');
}

/** By its fields, since a summary may have been stored and read back. */
export function checkFields(name: string, value: unknown, fields: readonly string[]): void {
  if (typeof value === 'object' && value !== null && fields.every((field) => field in value)) return;
  throw new TypeError(`${name} must have the fields ${fields.join(', ')}; got ${describe(value)}.`);
}

export function zeroNote(valuesOnLogAxes: readonly number[]): string[] {
  return valuesOnLogAxes.includes(0) ? ['A hollow triangle marks a 0, which a log axis cannot show.'] : [];
}

/** Okabe and Ito's, without the yellow, which is faint on white. */
const PALETTE = [COLOURS.blue, COLOURS.orange, COLOURS.green, '#cc79a7', '#e69f00', '#56b4e9'];

/** For the curves of an overlay, in turn. */
export function styleOf(index: number): Pick<Series, 'colour' | 'line'> {
  return { colour: PALETTE[index % PALETTE.length], line: index < PALETTE.length ? 'solid' : 'dashed' };
}

/** The parts of an overlay, of which there may be as many as there are styles. */
export function namedEntries<Part>(parts: Readonly<Record<string, Part>>): [string, Part][] {
  const entries = Object.entries(parts);
  checkNumber('The number of curves to overlay', entries.length, {
    integer: true,
    min: 1,
    max: 2 * PALETTE.length,
  });
  return entries;
}
