/** A run's warnings, but for doubts about error bars, which a few samples always leave. Undefined if there are none. */
export function warningsAboutCode({ columns, metadata: { warnings = [] } }) {
  const others = warnings.filter(
    (warning) => !columns.some(({ doubt }) => doubt && warning.startsWith(doubt)),
  );
  return others.length > 0 ? others : undefined;
}
