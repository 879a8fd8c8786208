// The chance of a rare event.
import type { TailProbability } from '../../analysis/index.js';
import { figure } from '../numbers.js';
import { type Answer, intervalName, nameOfOutput } from './answer.js';

export function tailAnswer(analysis: TailProbability): Answer {
  const { value, stdError, low, high, below, above } = analysis;
  const event = below === undefined ? `above ${figure(above)}` : `below ${figure(below)}`;
  // Enough to tell the ends of the interval apart.
  const digits = Math.min(15, Math.max(3, String(Math.round(value / stdError) || 0).length + 1));
  return {
    heading: `The chance that ${nameOfOutput(analysis)} is ${event}`,
    figures: [
      ['Probability', figure(value, digits)],
      value > 0 && value < 0.5 && ['About', `1 in ${figure(Number((1 / value).toPrecision(3)))}`],
      // With no event, an error of 0 would mislead.
      value > 0 && ['Standard error', figure(stdError, 3)],
      [intervalName(analysis), `${figure(low, digits)} to ${figure(high, digits)}`],
    ],
    method:
      'By adaptive importance sampling. A search found where among the inputs the event occurs. Fresh samples were then ' +
      'drawn there, and weighted so that the estimate stays unbiased.',
  };
}
