// What the reports of all analyses share.
import type { AnalysisFacts, Estimate } from '../../analysis/index.js';
import type { Content, Fact } from '../html.js';
import { figure, percent, span, within } from '../numbers.js';
import type { Run } from '../subject.js';

export interface Answer {
  heading: string;
  /** The headline numbers. */
  figures?: (Fact | false)[];
  body?: Content;
  /** How the numbers were found, in a few sentences. */
  method: string;
  /** An ordinary run that came with the analysis, and the heading of its charts. */
  run?: { heading: string; result: Run };
}

export const nameOfOutput = ({ output }: AnalysisFacts): string =>
  output === 'value' ? 'the output' : output;

export const capitalised = (text: string): string => text.replace(/^./, (letter) => letter.toUpperCase());

export const intervalName = ({ confidence }: AnalysisFacts): string => `${percent(confidence)} interval`;

/** The value, its standard error and its interval. */
export function estimateCells(estimate: Estimate): [string, string, string] {
  const { value, stdError } = estimate;
  return [within(value, stdError), figure(stdError, 3), span(estimate, stdError)];
}

/** JSON stores NaN and infinities as null, which arithmetic would take for 0. */
export function drawable({ value, low, high }: Estimate): Omit<Estimate, 'stdError'> {
  return { value: value ?? NaN, low: low ?? NaN, high: high ?? NaN };
}
