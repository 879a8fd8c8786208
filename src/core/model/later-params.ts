/**
 * Parameters that built-in models gained after the first release, each with the value that gives the samples of
 * before. A saved result or a store that lacks one was made with that value.
 */
export const LATER_PARAMS: Record<string, unknown> = {
  rebate: 0,
  pastFixings: [],
  pastExtreme: null,
};
