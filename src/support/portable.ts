// Library functions that the compiler may read. The build marks each function of a file that starts with
// "@portable", recording its source as a string, which no user's bundler rewrites.

interface PortableSource {
  text: string;
  /** The values of the outer names in the text. */
  scope(): Record<string, unknown>;
}

const sources = /* @__PURE__ */ new WeakMap<object, PortableSource>();

export function markPortable(fn: object, text: string, scope: PortableSource['scope']): void {
  sources.set(fn, { text, scope });
}

/** The build makes this the body of each function in a file marked "@portable text-only". */
export function throwTextOnly(): never {
  throw new Error('A function that only the compiler reads was called. This is a bug in ulam.');
}

export function portableSource(fn: object): PortableSource | undefined {
  return sources.get(fn);
}
