// What the plots share.
import type { Axis } from '../../charts/scale.js';
import { checkKeys, checkType, describe } from '../../support/check.js';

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
