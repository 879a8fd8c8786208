// Builds random source text.
import fc from 'fast-check';

export const words = (text) => fc.constantFrom(...text.trim().split(/\s*\n\s*| {2,}/));

/** Fills each `#` of one of the templates from the arbitraries, in order. */
export const shaped = (templates, ...parts) =>
  fc
    .tuple(words(templates), ...parts)
    .map(([template, ...texts]) => template.replace(/#/g, () => texts.shift()));

export const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
