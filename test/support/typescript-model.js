/** A file whose samples are all 7. Dates do not compile, so workers must import it. */
export const TYPESCRIPT_MODEL = `enum Side { Heads = 7 }
  export default {
    module: { url: import.meta.url },
    sample: (rng: { random(): number }): number => Side.Heads + new Date(rng.random()).getTime(),
  };`;
